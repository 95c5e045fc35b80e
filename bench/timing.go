package bench

// This file compares preprocessor configurations by their numbers of solved formulas and by their
// running times.

import (
	"slices"

	"qprep/qdimacs"
)

func solverCell(solver string) cell {
	if solver == noSolver {
		return dash
	}
	return name(solver)
}

// solvedTable returns Table 1 of Lonsing and Biere's paper on failed literal detection, which shows
// how many formulas are solved with each configuration.
func (r *Results) solvedTable() table {
	t := table{
		id:    "solved",
		title: "Table 1: solved formulas",
		note: "Times are means in seconds, and include preprocessing and time-outs. A formula is lost " +
			"if the solver solves it without preprocessing, but not after this configuration.",
		header: words("config", "solver", "solved", "true", "false", "wall", "CPU", "preproc.",
			"lost", "timed out", "failed"),
		textColumns: 2,
	}
	for _, solver := range r.solversOrNone() {
		for _, config := range r.configs {
			rows := filter(r.rowsOf(config), func(row Row) bool { return row.includes(solver) })
			if len(rows) > 0 {
				t.add(r.solvedRow(config, solver, rows)...)
			}
		}
	}
	return t
}

func (r *Results) solvedRow(config, solver string, rows []Row) []cell {
	truths := map[qdimacs.Truth]int{}
	endings := map[Ending]int{}
	var wall, cpu, preprocessing sample
	for _, row := range rows {
		truths[row.truthWith(solver)]++
		endings[row.endingWith(solver)]++
		wall = append(wall, row.secondsWith(solver))
		cpu = append(cpu, row.CPUSeconds+row.Solvers[solver].CPUSeconds)
		preprocessing = append(preprocessing, row.Seconds)
	}
	lost := dash
	c := r.compare(config, Unprocessed, solver)
	if solver != noSolver && config != Unprocessed && c.formulas > 0 {
		lost = integer(c.onlyB)
	}
	return []cell{
		name(config), solverCell(solver),
		integer(truths[qdimacs.True] + truths[qdimacs.False]),
		integer(truths[qdimacs.True]), integer(truths[qdimacs.False]),
		decimal(recorded(wall.mean()), 2), decimal(recorded(cpu.mean()), 2),
		decimal(recorded(preprocessing.mean()), 2),
		lost, integer(endings[TimedOut]), integer(endings[Failed]),
	}
}

// costTable returns a table of the time and memory that each preprocessor configuration takes, not
// counting any solver.
func (r *Results) costTable() table {
	t := table{
		id:    "preprocessing",
		title: "Preprocessing",
		note: "Times are wall time in seconds, except for the total CPU time of all cores. " +
			"The last column counts the literals that are left in undecided formulas.",
		header: words("config", "formulas", "decided", "no output", "total", "ratio", "CPU", "median",
			"max", "peak MB", "literals"),
		textColumns: 1,
	}
	references := r.timeReferences(noSolver)
	if len(references) > 0 {
		t.note += " The ratio is the geometric mean of the per-formula ratios of wall time to " +
			printable(references[0]) + "."
	}
	for _, config := range r.configs {
		rows := r.rowsOf(config)
		if len(rows) == 0 {
			continue
		}
		timeRatio := undefined
		if len(references) > 0 {
			timeRatio = r.compare(config, references[0], noSolver).ratios.geometricMean()
		}
		t.add(costRow(config, rows, timeRatio)...)
	}
	return t
}

func costRow(config string, rows []Row, timeRatio float64) []cell {
	wall := sampleOf(rows, func(row Row) float64 { return recorded(row.Seconds) })
	cpu := sampleOf(rows, func(row Row) float64 { return recorded(row.CPUSeconds) })
	peak := sampleOf(rows, func(row Row) float64 { return recorded(row.PeakMB) })
	undecided := filter(rows, func(row Row) bool { return !row.decided() })
	literals := sampleOf(undecided, func(row Row) float64 { return float64(row.Literals) })
	unfinished := count(rows, func(row Row) bool { return row.Ending != Finished })
	return []cell{
		name(config), integer(len(rows)), integer(len(rows) - len(undecided)), integer(unfinished),
		decimal(wall.total(), 1), decimal(timeRatio, 2), decimal(cpu.total(), 1),
		decimal(wall.median(), 2), decimal(wall.max(), 2),
		decimal(peak.max(), 0), decimal(literals.total(), 0),
	}
}

// comparison compares the configurations A and B, each followed by the same solver, on the
// formulas that both ran on.
type comparison struct {
	configA, configB, solver string
	formulas                 int
	solvedA, solvedB         int
	// onlyA counts the formulas that were solved with configuration A and not with configuration B.
	// onlyB counts the formulas that were solved with B and not with A.
	onlyA, onlyB int
	// secondsA and secondsB are the total wall times with the configurations A and B. `ratios`
	// holds A's time divided by B's time for each formula. All three fields leave out the formulas
	// on which a process failed, because a crash would look like a fast run.
	secondsA, secondsB float64
	ratios             sample
}

func (r *Results) compare(configA, configB, solver string) comparison {
	c := comparison{configA: configA, configB: configB, solver: solver}
	for _, pair := range r.pairs(configA, configB, solver) {
		c.formulas++
		c.countSolved(pair.a.solvedWith(solver), pair.b.solvedWith(solver))
		if pair.a.isTimed(solver) && pair.b.isTimed(solver) {
			c.secondsA += pair.a.secondsWith(solver)
			c.secondsB += pair.b.secondsWith(solver)
			c.ratios = append(c.ratios, pair.a.secondsWith(solver)/pair.b.secondsWith(solver))
		}
	}
	return c
}

func (c *comparison) countSolved(byA, byB bool) {
	if byA {
		c.solvedA++
	}
	if byB {
		c.solvedB++
	}
	if byA && !byB {
		c.onlyA++
	}
	if byB && !byA {
		c.onlyB++
	}
}

func (c comparison) totalRatio() cell { return decimal(ratio(c.secondsA, c.secondsB), 2) }

func (c comparison) typicalRatio() cell { return decimal(c.ratios.geometricMean(), 2) }

// isTimed reports whether the row has a wall time that can be compared.
func (r Row) isTimed(solver string) bool {
	return r.secondsWith(solver) > 0 && r.Ending != Failed && r.endingWith(solver) != Failed
}

// timeReferences returns the configurations that serve as baselines when running times are
// compared. The baselines are the preprocessors other than qprep. If a solver runs afterwards, the
// configuration without preprocessing is a baseline too. If none of these configurations has a
// measured time, the only baseline is the first configuration that has a measured time.
func (r *Results) timeReferences(solver string) []string {
	var timed, references []string
	for _, config := range r.configs {
		rows := r.rowsOf(config)
		if !slices.ContainsFunc(rows, func(row Row) bool { return row.isTimed(solver) }) {
			continue
		}
		timed = append(timed, config)
		if r.isExternal(config) {
			references = append(references, config)
		}
	}
	if len(references) == 0 && len(timed) > 0 {
		return timed[:1]
	}
	return references
}

// isExternal reports whether a configuration runs another tool than qprep, or runs no preprocessor.
// Such a configuration is recognised by its lack of statistics, which only qprep writes.
func (r *Results) isExternal(config string) bool {
	return !slices.ContainsFunc(r.rowsOf(config), Row.hasStats)
}

func (r Row) hasStats() bool { return r.Stats != nil }

// timeComparisons compares the running time of each configuration with the running time of each
// baseline configuration. The baselines come from timeReferences. If A and B are both baselines,
// the result has only one of the comparisons A with B and B with A.
func (r *Results) timeComparisons(solver string) []comparison {
	var comparisons []comparison
	references := r.timeReferences(solver)
	for i, reference := range references {
		for _, config := range r.configs {
			if slices.Contains(references[:i+1], config) {
				continue
			}
			if c := r.compare(config, reference, solver); len(c.ratios) > 0 {
				comparisons = append(comparisons, c)
			}
		}
	}
	return comparisons
}

// timeRatioTable returns a table that compares the wall times of pairs of configurations. For each
// pair it gives the ratio of the total times, and the geometric mean of the ratios for single
// formulas. The slowest formulas dominate the first number, whereas the second gives every formula
// the same weight.
func (r *Results) timeRatioTable() table {
	t := table{
		id:    "time-ratios",
		title: "Wall time compared",
		note: "Totals are in seconds, and a ratio below 1 means that A is faster. The geometric mean of " +
			"the per-formula ratios describes a typical formula. A time-out counts with the time that " +
			"it took. Formulas on which a process failed are left out.",
		header: words("A", "B", "solver", "formulas", "total A", "total B", "ratio of totals",
			"geom. mean of ratios"),
		textColumns: 3,
		hasCSV:      true,
	}
	for _, solver := range slices.Concat([]string{noSolver}, r.solvers()) {
		for _, c := range r.timeComparisons(solver) {
			t.add(name(c.configA), name(c.configB), solverCell(solver), integer(len(c.ratios)),
				decimal(c.secondsA, 2), decimal(c.secondsB, 2), c.totalRatio(), c.typicalRatio())
		}
	}
	return t
}
