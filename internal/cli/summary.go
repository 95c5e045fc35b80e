package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"qprep/internal/driver/schedule"
	"qprep/qdimacs"
)

// summarize returns the lines of the summary that -v prints after a run. They give the formula's
// size before and after, the outcome, the techniques that removed the most, the reason for any
// growth, and a table of all techniques that had an effect. mustLinearize is true if the input is a
// DQBF and the output must be a QBF.
func summarize(stats schedule.Stats, mustLinearize bool) []string {
	var lines []string
	// The sizes are left out if the statistics are empty, which means that the run ended before the
	// formula was loaded.
	if len(stats.Techniques) > 0 || stats.Before != (schedule.Size{}) {
		lines = append(lines, "before: "+describeSize(stats.Before), "after:  "+describeSize(stats.After))
	}
	lines = append(lines, describeOutcome(stats))
	active := activeTechniques(stats)
	if leaders := describeLeaders(active); leaders != "" {
		lines = append(lines, leaders)
	}
	lines = append(lines, explainGrowth(stats, active, mustLinearize)...)
	return append(lines, techniqueTable(stats, active)...)
}

func describeSize(size schedule.Size) string {
	return fmt.Sprintf("%s (%d universal), %s, %s, %s", counted(size.Variables, "variable"), size.Universals,
		counted(size.Blocks, "block"), counted(size.Clauses, "clause"), counted(size.Literals, "literal"))
}

// stopReasons maps each reason for ending without a verdict to its explanation in the summary of
// -v.
var stopReasons = map[schedule.Stop]string{
	schedule.StopFixpoint: "it reached a fixpoint, where no technique changes the formula",
	schedule.StopBudget:   "the work budget is spent; a higher --effort goes further",
	schedule.StopTimeout:  "the time limit ended the run",
	schedule.StopMemory:   "the memory limit held techniques back; a higher --memory goes further",
	schedule.StopSignal:   "a signal ended the run",
}

func describeOutcome(stats schedule.Stats) string {
	if stats.Status == qdimacs.Unknown {
		return fmt.Sprintf("undecided after %.2f s: %s", stats.Seconds, stopReasons[stats.Stopped])
	}
	verdict := fmt.Sprintf("the formula is %v after %.2f s", stats.Status, stats.Seconds)
	switch stats.DecidedBy {
	case "":
		return verdict
	case schedule.ByInput:
		return verdict + ": universal reduction and the removal of tautologies decided it"
	default:
		return verdict + ": decided by " + stats.DecidedBy
	}
}

// namedStats is the statistics of one technique, with its name.
type namedStats struct {
	name schedule.Technique
	schedule.TechniqueStats
}

// removals returns the total number of variables, clauses and literals that the technique fixed or
// removed. The summary ranks the techniques by this number.
func (a namedStats) removals() int64 {
	return a.Fixed + a.VariablesRemoved + a.ClausesRemoved + a.LiteralsRemoved
}

// activeTechniques returns the techniques that changed or decided the formula. They are in the
// order in which --help lists the techniques.
func activeTechniques(stats schedule.Stats) []namedStats {
	var active []namedStats
	for _, name := range schedule.Techniques() {
		t, ran := stats.Techniques[name]
		a := namedStats{name, t}
		changed := a.removals()+a.ClausesAdded+a.VariablesMoved > 0
		if ran && (changed || string(name) == stats.DecidedBy) {
			active = append(active, a)
		}
	}
	return active
}

// leading returns the three techniques for which `measure` is largest, in descending order.
// Techniques for which `measure` is not positive are left out.
func leading(active []namedStats, measure func(namedStats) int64) []namedStats {
	var ranked []namedStats
	for _, a := range active {
		if measure(a) > 0 {
			ranked = append(ranked, a)
		}
	}
	slices.SortStableFunc(ranked, func(a, b namedStats) int { return cmp.Compare(measure(b), measure(a)) })
	return ranked[:min(len(ranked), 3)]
}

func describeLeaders(active []namedStats) string {
	var leaders []string
	for _, a := range leading(active, namedStats.removals) {
		var removed []string
		if variables := a.Fixed + a.VariablesRemoved; variables > 0 {
			removed = append(removed, counted(variables, "variable"))
		}
		if a.ClausesRemoved > 0 {
			removed = append(removed, counted(a.ClausesRemoved, "clause"))
		}
		if len(removed) == 0 {
			removed = append(removed, counted(a.LiteralsRemoved, "literal"))
		}
		leaders = append(leaders, fmt.Sprintf("%s (%s)", a.name, strings.Join(removed, ", ")))
	}
	if len(leaders) == 0 {
		return ""
	}
	return "removed the most: " + strings.Join(leaders, ", ")
}

// explainGrowth returns log lines for the case that the simplified formula is larger than the
// input. They name the techniques that added the most literals, and the benefit, such as fewer
// universal variables. The last lines say which of these techniques the user can skip.
func explainGrowth(stats schedule.Stats, active []namedStats, mustLinearize bool) []string {
	before := stats.Before
	after := stats.After
	if stats.Status != qdimacs.Unknown || after.Literals <= before.Literals || before.Literals == 0 {
		return nil
	}
	growth := fmt.Sprintf("the formula is larger than the input, with %.2f times its literals",
		float64(after.Literals)/float64(before.Literals))
	var causes, names []string
	for _, a := range leading(active, func(a namedStats) int64 { return a.LiteralGrowth }) {
		causes = append(causes, fmt.Sprintf("%s added %d", a.name, a.LiteralGrowth))
		names = append(names, string(a.name))
	}
	if len(causes) == 0 {
		return []string{growth}
	}
	lines := []string{growth + ": " + inWords(causes)}
	switch {
	case after.Universals == 0 && before.Universals > 0:
		lines = append(lines, "in return no universal variable is left, so a SAT solver can decide it")
	case after.Universals < before.Universals:
		lines = append(lines, fmt.Sprintf("in return it has %d of the %d universal variables, "+
			"which tend to cost a solver more than size does", after.Universals, before.Universals))
	case after.Blocks < before.Blocks:
		lines = append(lines,
			fmt.Sprintf("in return it has %d of the %d blocks", after.Blocks, before.Blocks))
	case after.Variables < before.Variables:
		lines = append(lines,
			fmt.Sprintf("in return it has %d of the %d variables", after.Variables, before.Variables))
	}
	return append(lines, adviseSkipping(names, mustLinearize)...)
}

// adviseSkipping returns the advice to skip the named techniques. It leaves out "expand" if a DQBF
// must become a QBF, because the expansion for that conversion cannot be skipped.
func adviseSkipping(names []string, mustLinearize bool) (lines []string) {
	var skippable []string
	for _, name := range names {
		if mustLinearize && name == "expand" {
			lines = append(lines, "the output must be a QBF, and turning a DQBF into one counts under expand")
		} else {
			skippable = append(skippable, name)
		}
	}
	if len(skippable) > 0 {
		lines = append(lines, "for a smaller output, try --skip="+strings.Join(skippable, ","))
	}
	return lines
}

func techniqueTable(stats schedule.Stats, active []namedStats) []string {
	var lines []string
	const row = "%-11s %8v %8v %10v %9v %9v %9v %10v %12v"
	if len(active) > 0 {
		lines = append(lines,
			fmt.Sprintf(row, "", "", "", "removed or", "clauses", "clauses", "literals", "", ""),
			fmt.Sprintf(row, "technique", "seconds", "fixed", "moved vars", "removed", "added", "removed",
				"probes", "propagations"),
		)
		lines[0] = strings.TrimRight(lines[0], " ")
	}
	var idleSeconds float64
	for _, t := range stats.Techniques {
		idleSeconds += t.Seconds
	}
	for _, a := range active {
		idleSeconds -= a.Seconds
		lines = append(lines, fmt.Sprintf(row, a.name, fmt.Sprintf("%.3f", a.Seconds), a.Fixed,
			a.VariablesRemoved+a.VariablesMoved, a.ClausesRemoved, a.ClausesAdded, a.LiteralsRemoved,
			a.Probes, a.Propagations))
	}
	if idle := len(stats.Techniques) - len(active); idle > 0 {
		lines = append(lines,
			fmt.Sprintf("%s changed nothing, in %.3f s", counted(idle, "technique"), max(idleSeconds, 0)))
	}
	return lines
}
