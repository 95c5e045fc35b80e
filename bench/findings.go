package bench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// findings sums up the results in sentences. If solvers ran, the first sentences say whether
// preprocessing helped them.
func (r *Results) findings() []string {
	var sentences []string
	for _, solver := range r.solvers() {
		sentences = append(sentences, r.solverFindings(solver)...)
	}
	a := r.assignments()
	sentences = slices.Concat(sentences, r.decidedFindings(), a.gainFindings(), r.timeFindings())
	for _, failure := range r.Failures() {
		sentences = append(sentences, failure.String())
	}
	return convert(sentences, printable)
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// solverFindings returns sentences that compare a solver's results after each preprocessor
// configuration with the solver's results without preprocessing. The best configuration is
// described first.
func (r *Results) solverFindings(solver string) []string {
	var comparisons []comparison
	for _, config := range r.configs {
		if c := r.compare(config, Unprocessed, solver); config != Unprocessed && c.formulas > 0 {
			comparisons = append(comparisons, c)
		}
	}
	if len(comparisons) == 0 {
		return []string{fmt.Sprintf("To see whether preprocessing helps %s, run --config=%s and "+
			"another configuration.", solver, Unprocessed)}
	}
	slices.SortStableFunc(comparisons, func(a, b comparison) int {
		if a.netGain() != b.netGain() {
			return b.netGain() - a.netGain()
		}
		return cmp.Compare(a.ratios.geometricMean(), b.ratios.geometricMean())
	})
	best := comparisons[0]
	sentences := []string{fmt.Sprintf("Preprocessing %s. With %s, it solved %d of %s, and without "+
		"preprocessing %d (%d gained, %d lost).%s", best.verdict(), best.configA, best.solvedA,
		plural(best.formulas, "formula"), best.solvedB, best.onlyA, best.onlyB, best.timeSentence())}
	if len(comparisons) > 1 {
		others := convert(comparisons[1:], func(c comparison) string {
			return fmt.Sprintf("%d after %s (%d lost)", c.solvedA, c.configA, c.onlyB)
		})
		sentences = append(sentences, fmt.Sprintf("With the other configurations, %s solved %s.",
			solver, strings.Join(others, ", ")))
	}
	return sentences
}

// netGain returns how many more formulas are solved with configuration A than with configuration B.
func (c comparison) netGain() int { return c.solvedA - c.solvedB }

func (c comparison) verdict() string {
	switch {
	case c.netGain() > 0:
		return "helped " + c.solver
	case c.netGain() < 0:
		return "hurt " + c.solver
	default:
		return "did not change how many formulas " + c.solver + " solved"
	}
}

// timeSentence returns a sentence that compares the wall times of the two configurations. The
// sentence starts with a space. The result is "" if no times can be compared.
func (c comparison) timeSentence() string {
	if len(c.ratios) == 0 {
		return ""
	}
	return fmt.Sprintf(" Including preprocessing, it took %s times the wall time in total, and %s times "+
		"on a typical formula (geometric mean).", c.totalRatio(), c.typicalRatio())
}

// decidedFindings says how many formulas each configuration decided on its own.
func (r *Results) decidedFindings() []string {
	var counts []string
	for _, config := range r.configs {
		rows := r.rowsOf(config)
		if decided := count(rows, Row.decided); decided > 0 {
			counts = append(counts, fmt.Sprintf("%s %d of %d", config, decided, len(rows)))
		}
	}
	if len(counts) == 0 {
		return []string{"No configuration decided a formula without a solver."}
	}
	return []string{"Formulas decided without a solver: " + strings.Join(counts, ", ") + "."}
}

// gainFindings returns a sentence for each method that the report compares. The sentence says how
// many more variables and formulas the method fixed or decided than QBCP alone did.
func (a assignments) gainFindings() []string {
	if a.baseline == "" {
		return nil
	}
	var sentences []string
	for _, method := range a.exceptBaseline(a.compared) {
		if sentence := a.gainSentence(method); sentence != "" {
			sentences = append(sentences, sentence)
		}
	}
	return sentences
}

// gainSentence returns a sentence that says how much a method adds to QBCP alone. It returns "" if
// there is no formula on which the two can be compared.
func (a assignments) gainSentence(method string) string {
	runs := filter(a.runsOf(method), func(run *methodRun) bool {
		return a.run(run.Formula, a.baseline) != nil
	})
	if len(runs) == 0 {
		return ""
	}
	newlyDecided := count(runs, func(run *methodRun) bool {
		return run.decided() && !a.run(run.Formula, a.baseline).decided()
	})
	gainers := filter(runs, func(run *methodRun) bool { return !run.decided() && run.gain > 0 })
	if newlyDecided == 0 && len(gainers) == 0 {
		return fmt.Sprintf("%s added nothing to QBCP alone on %s.", method, plural(len(runs), "formula"))
	}
	var gains []string
	if newlyDecided > 0 {
		gains = append(gains, "decided "+plural(newlyDecided, "more formula"))
	}
	if len(gainers) > 0 {
		variables := int(sampleOf(gainers, (*methodRun).gained).sum())
		gain := fmt.Sprintf("fixed %s in %s", plural(variables, "more variable"),
			plural(len(gainers), "undecided formula"))
		probed := sampleOf(gainers, (*methodRun).foundByProbes)
		propagated := sampleOf(gainers, (*methodRun).thenPropagated)
		if len(propagated) == len(gainers) {
			gain += fmt.Sprintf(" (%.0f found by probes, %.0f added by propagation)",
				probed.sum(), propagated.sum())
		}
		gains = append(gains, gain)
	}
	return fmt.Sprintf("Compared with QBCP alone, %s %s.", method, strings.Join(gains, " and "))
}

// timeFindings returns one sentence for each external preprocessor. The sentence compares the
// running times of the other configurations with the running time of that preprocessor.
func (r *Results) timeFindings() []string {
	var sentences []string
	comparisons := r.timeComparisons(noSolver)
	for _, tool := range filter(r.configs, r.isExternal) {
		withTool := filter(comparisons, func(c comparison) bool { return c.configB == tool })
		ratios := convert(withTool, func(c comparison) string {
			return fmt.Sprintf("%s %s (%s)", c.configA, c.totalRatio(), c.typicalRatio())
		})
		if len(ratios) > 0 {
			sentences = append(sentences, fmt.Sprintf("Total wall time relative to %s, with the geometric "+
				"mean of the per-formula ratios in brackets: %s.", tool, strings.Join(ratios, ", ")))
		}
	}
	return sentences
}
