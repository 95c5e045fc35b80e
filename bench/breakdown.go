package bench

// This file computes the tables that count the fixed variables by formula, by family of formulas,
// by time and by quantifier block.

import (
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"qprep/preprocess"
)

const starNote = " A star marks a run that decided its formula, and stopped there."

// fillByFormula gives the table one row for each formula and one column for each method.
func (a assignments) fillByFormula(t table, methods []string, figure func(*methodRun) cell) table {
	t.header = slices.Concat(words("formula", "variables"), names(methods))
	t.note += starNote
	t.textColumns = 1
	t.starsDecided = true
	t.long = true
	for _, formula := range a.formulas() {
		variables := dash
		var figures []cell
		for _, method := range methods {
			run := a.run(formula, method)
			if run == nil {
				figures = append(figures, dash)
				continue
			}
			variables = integer(run.Stats.Before.Variables)
			figures = append(figures, run.starred(figure(run)))
		}
		if variables != dash {
			t.add(slices.Concat([]cell{name(formula), variables}, figures)...)
		}
	}
	return t
}

func (a assignments) formulaTable() table {
	t := table{
		id:     "fixed-by-formula",
		title:  "Fixed assignments by formula",
		note:   "The number of variables that each method fixed.",
		hasCSV: true,
	}
	return a.fillByFormula(t, a.methods, func(run *methodRun) cell { return decimal(run.fixed(), 0) })
}

func (a assignments) gainTable() table {
	t := table{
		id:     "gain-by-formula",
		title:  "Gain over QBCP by formula",
		note:   "The number of variables that each method fixed, minus the number that QBCP alone fixed.",
		hasCSV: true,
	}
	if a.baseline == "" {
		return t
	}
	gain := func(run *methodRun) cell { return decimal(run.gain, 0) }
	return a.fillByFormula(t, a.exceptBaseline(a.methods), gain)
}

func (a assignments) probeTable() table {
	t := table{
		id:    "probes-by-formula",
		title: "Probes and propagation by formula",
		note:  "Each cell gives the assignments that probes found + the assignments that QBCP then added.",
	}
	methods := filter(a.methods, func(method string) bool {
		return len(sampleOf(a.runsOf(method), (*methodRun).thenPropagated)) > 0
	})
	return a.fillByFormula(t, methods, func(run *methodRun) cell {
		if !run.canProbe() || !run.separatesPropagation() {
			return dash
		}
		return word(decimal(run.foundByProbes(), 0).text + "+" + decimal(run.thenPropagated(), 0).text)
	})
}

// runTable returns a table with a row for each run and a column for each statistic. The table is
// written as CSV, for users who analyse the data further.
func (a assignments) runTable() table {
	t := table{
		id: "fixed-by-run",
		header: words("formula", "family", "method", "variables", "fixed", "% of variables",
			"found by probes", "added by propagation", "gain over QBCP", "unique", "seconds", "stopped",
			"decided by"),
	}
	for _, run := range a.runs {
		t.add(name(run.Formula), name(run.family()), name(run.Config),
			integer(run.Stats.Before.Variables), decimal(run.fixed(), 0),
			decimal(run.percent(run.fixed()), 2),
			decimal(run.foundByProbes(), 0), decimal(run.thenPropagated(), 0),
			decimal(run.gain, 0), decimal(run.unique, 0), decimal(run.seconds(), 3),
			name(string(run.Stats.Stopped)), run.decider())
	}
	return t
}

// decider names the technique or engine that decided the formula.
func (m *methodRun) decider() cell {
	if m.Stats.DecidedBy == "" {
		return dash
	}
	return name(m.Stats.DecidedBy)
}

func (a assignments) familyTable() table {
	t := table{
		id:    "fixed-by-family",
		title: "Fixed assignments by family",
		note: "A family is a folder. The percentage is the mean share of a formula's variables that were " +
			"fixed, where a decided formula counts as 100.",
		header: words("family", "method", "formulas", "decided", "with any fixed", "fixed",
			"% fixed or decided", "gain over QBCP", "unique"),
		textColumns: 2,
		hasCSV:      true,
	}
	if len(a.rivals) > 1 {
		t.note += " " + a.uniqueNote()
	}
	for _, g := range a.groups(a.methods, (*methodRun).family) {
		t.add(name(g.name), name(g.method), integer(len(g.runs)),
			integer(count(g.runs, (*methodRun).decided)),
			integer(count(g.runs, func(run *methodRun) bool { return run.fixed() > 0 })),
			decimal(sampleOf(g.runs, (*methodRun).fixed).sum(), 0),
			decimal(sampleOf(g.runs, (*methodRun).settledPercent).mean(), 2),
			decimal(sampleOf(g.runs, (*methodRun).gained).total(), 0),
			decimal(sampleOf(g.runs, (*methodRun).uniquelyFixed).total(), 0))
	}
	return t
}

func (a assignments) uniqueNote() string {
	return "A variable is unique if exactly one of the methods " + printable(strings.Join(a.rivals, ", ")) +
		" fixed it, and the others did not decide the formula."
}

// distribution maps each method to a sorted list of measurements. The list has one value for each
// variable that the method fixed, such as the time at which the variable was fixed.
type distribution map[string]sample

// distributionOf calls `value` for every variable that a run fixed, and collects the results by the
// run's method. It leaves out results of zero, because zero means that nothing was recorded.
func (a assignments) distributionOf(value func(preprocess.Fixed) float64) distribution {
	d := distribution{}
	for _, run := range a.runs {
		values := sampleOf(run.Stats.Fixed, func(f preprocess.Fixed) float64 { return recorded(value(f)) })
		d[run.Config] = append(d[run.Config], values...)
	}
	for _, values := range d {
		slices.Sort(values)
	}
	return d
}

func (a assignments) times() distribution {
	return a.distributionOf(func(fixed preprocess.Fixed) float64 { return fixed.Seconds })
}

func (a assignments) blocks() distribution {
	return a.distributionOf(func(fixed preprocess.Fixed) float64 { return float64(fixed.Block) })
}

// upTo returns how many of the values that d holds for the method are at most `limit`.
func (d distribution) upTo(method string, limit float64) int {
	values := d[method]
	return sort.Search(len(values), func(i int) bool { return values[i] > limit })
}

// distinct returns the values that occur for any method, in ascending order.
func (d distribution) distinct() sample {
	var all sample
	for _, values := range d {
		all = append(all, values...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// roundMoments returns round times, in seconds, from the series 0.0001, 0.0002, 0.0005, 0.001 and
// so on. The times run from the distribution's smallest value to its largest, both rounded up.
func (d distribution) roundMoments() sample {
	values := d.distinct()
	if len(values) == 0 {
		return nil
	}
	var moments sample
	for power := 0; ; power++ {
		for _, digit := range []float64{1, 2, 5} {
			moment := digit * math.Pow10(power) / 1e4
			if moment >= values[0] {
				moments = append(moments, moment)
			}
			if moment >= values[len(values)-1] {
				return moments
			}
		}
	}
}

func (a assignments) timeTable() table {
	t := table{
		id:     "fixed-over-time",
		title:  "Fixed assignments over time",
		note:   "The assignments on all formulas together, if each run had been stopped at this time.",
		header: slices.Concat(words("seconds"), names(a.methods)),
		hasCSV: true,
	}
	times := a.times()
	for _, moment := range times.roundMoments() {
		row := words(strconv.FormatFloat(moment, 'f', -1, 64))
		for _, method := range a.methods {
			row = append(row, integer(times.upTo(method, moment)))
		}
		t.add(row...)
	}
	return t
}

func (a assignments) blockTable() table {
	const maxTerminalRows = 20
	t := table{
		id:     "fixed-by-block",
		title:  "Fixed assignments by block",
		note:   "The assignments on all formulas together. Block 1 is the outermost quantifier block.",
		header: slices.Concat(words("block"), names(a.methods)),
		hasCSV: true,
	}
	blocks := a.blocks()
	for _, block := range blocks.distinct() {
		row := []cell{decimal(block, 0)}
		for _, method := range a.methods {
			row = append(row, integer(blocks.upTo(method, block)-blocks.upTo(method, block-1)))
		}
		t.add(row...)
	}
	t.long = len(t.rows) > maxTerminalRows
	return t
}
