package bench

// This file chooses the report's figures, and their data.

import (
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
)

// maxBars is the number of bars that fit on a page. A figure with more values shows a curve of the
// sorted values for each method, and no bars.
const maxBars = 84

// figure is a chart of the report, together with its file name and its caption.
type figure struct {
	// id is the name of the figure's files, without a suffix.
	id      string
	caption string
	chart
}

// figureID joins names into a file name that is safe on every system. If characters have to be
// replaced or cut off, a checksum of the original names is appended, so that different figures keep
// different file names.
func figureID(parts ...string) string {
	const (
		maxLength = 100
		allowed   = "abcdefghijklmnopqrstuvwxyz0123456789+-"
	)
	joined := strings.Join(filter(parts, isNotEmpty), "-")
	safe := strings.Map(func(r rune) rune {
		if strings.ContainsRune(allowed, r) {
			return r
		}
		return '_'
	}, joined)
	if safe == joined && len(safe) <= maxLength {
		return safe
	}
	return fmt.Sprintf("%.*s-%08x", maxLength, safe, crc32.ChecksumIEEE([]byte(joined)))
}

// gallery collects figures. A figure that would have nothing to show is left out.
type gallery struct {
	*Results
	figures []figure
}

// figures returns all figures of the report. If solvers ran, the figures about the solvers come
// first, which matches the order of the report's summary.
func (r *Results) figures() []figure {
	g := &gallery{Results: r}
	solvers := r.solvers()
	for _, solver := range solvers {
		g.addSolving(solver)
	}
	g.addAssignments(r.assignments())
	if len(solvers) == 0 {
		g.addSolving(noSolver)
	}
	return g.figures
}

func (g *gallery) add(id, caption string, c chart) {
	g.figures = append(g.figures, figure{id: id, caption: caption, chart: c})
}

// curves creates a curve for each configuration, and calls `fill` to add the curve's points. It
// returns the curves that are not empty. A configuration has the same line style in every figure.
func (g *gallery) curves(fill func(*curve)) []curve {
	var curves []curve
	for i, config := range g.configs {
		c := curve{config: config, look: look(i)}
		fill(&c)
		if len(c.x) > 0 {
			curves = append(curves, c)
		}
	}
	return curves
}

// breakdown describes a figure with one value for each method and each formula or family.
type breakdown struct {
	id, caption string
	// valueLabel and groupLabel are the labels of the two axes. `places` is the number of decimal
	// places with which the values are printed.
	valueLabel, groupLabel string
	places                 int
	bars                   []bar
}

func (g *gallery) addAssignments(a assignments) {
	g.addBreakdown(breakdown{
		id:         "fixed-by-formula",
		caption:    "The share of each formula's variables that each method fixes.",
		valueLabel: "% of the variables fixed",
		groupLabel: "formulas",
		places:     1,
		bars:       a.formulaBars(a.methods, (*methodRun).sourceSegments),
	})
	if a.baseline != "" {
		g.addBreakdown(breakdown{
			id:         "gain-by-formula",
			caption:    "The variables that each method fixes in addition to QBCP alone.",
			valueLabel: "gain over QBCP, % of the variables",
			groupLabel: "formulas",
			places:     1,
			bars:       a.formulaBars(a.exceptBaseline(a.methods), (*methodRun).gainSegments),
		})
	}
	g.addBreakdown(breakdown{
		id:         "fixed-by-one-method",
		caption:    "The assignments that only one method finds. " + a.uniqueNote(),
		valueLabel: "variables that no other method fixes",
		groupLabel: "formulas",
		bars:       a.formulaBars(a.rivals, func(run *methodRun) []segment { return plainBar(run.unique) }),
	})
	g.addBreakdown(breakdown{
		id:         "fixed-by-family",
		caption:    "The mean share of the variables fixed in each family. A decided formula counts as 100%.",
		valueLabel: "% of the variables fixed or decided",
		groupLabel: "families",
		places:     1,
		bars:       a.familyBars(),
	})
	times := a.times()
	g.addCumulative("fixed-over-time",
		"The assignments on all formulas together, if each run had been stopped at a given time.",
		"seconds", times, times.roundMoments())
	blocks := a.blocks()
	g.addCumulative("fixed-by-block",
		"The assignments on all formulas together, from the outermost block up to a given block.",
		"quantifier block", blocks, blocks.distinct())
}

// plainBar returns the segments of a bar with a single value, or nil if the value is undefined.
func plainBar(value float64) []segment {
	if math.IsNaN(value) {
		return nil
	}
	return []segment{{shade: plainShade, length: value}}
}

// sourceSegments returns the segments of the run's bar in a stacked bar chart. Each segment shows
// the percentage of variables that were fixed in one way. The four ways are initial QBCP, failed
// literal detection, other techniques, and later QBCP.
func (m *methodRun) sourceSegments() []segment {
	if m.Stats.Before.Variables == 0 {
		return nil
	}
	qbcpShade := initialShade
	if !m.separatesPropagation() {
		qbcpShade = anyQBCPShade
	}
	return []segment{
		{shade: qbcpShade, length: m.percent(m.sources.initial)},
		{shade: probedShade, length: m.percent(m.sources.probed)},
		{shade: otherShade, length: m.percent(m.sources.other)},
		{shade: propagatedShade, length: m.percent(m.sources.propagated)},
	}
}

func (m *methodRun) gainSegments() []segment { return plainBar(m.percent(m.gain)) }

// formulaBars returns one stacked bar for each run of the given methods. It calls segmentsOf to get
// the segments of a run's bar. A run without segments gets no bar.
func (a assignments) formulaBars(methods []string, segmentsOf func(*methodRun) []segment) []bar {
	var bars []bar
	for _, run := range a.runs {
		segments := segmentsOf(run)
		if slices.Contains(methods, run.Config) && len(segments) > 0 {
			b := bar{group: run.Formula, method: run.Config, segments: segments, decided: run.decided()}
			bars = append(bars, b)
		}
	}
	return bars
}

func (a assignments) familyBars() []bar {
	return convert(a.groups(a.methods, (*methodRun).family), func(g runGroup) bar {
		mean := sampleOf(g.runs, (*methodRun).settledPercent).mean()
		return bar{group: g.name, method: g.method, segments: plainBar(mean)}
	})
}

func (g *gallery) addBreakdown(b breakdown) {
	if len(b.bars) < 2 || sampleOf(b.bars, bar.value).max() <= 0 {
		return
	}
	if len(b.bars) <= maxBars {
		g.add(b.id, b.caption, barChart(b.valueLabel, b.places, b.bars))
		return
	}
	curves := g.curves(func(c *curve) {
		own := filter(b.bars, func(b bar) bool { return b.method == c.config && b.value() > 0 })
		values := sampleOf(own, bar.value)
		slices.Sort(values)
		slices.Reverse(values)
		c.addRanked(values)
	})
	x, y := coordinates(curves)
	valueAxis := axisWithDecided(b.valueLabel, y)
	caption := b.caption + " Each curve is sorted, and ends at its last value above zero."
	g.add(b.id, caption, curveChart(linearAxis(b.groupLabel, x), valueAxis, curves))
}

// addRanked adds a point to the curve for each value. The values are the y coordinates, and the x
// coordinates are 1, 2, 3 and so on.
func (c *curve) addRanked(values sample) {
	for i, value := range values {
		c.add(float64(i+1), value)
	}
}

// addCumulative adds a figure with a cumulative distribution for each method. d holds each method's
// values, such as the times of its assignments. For each x in `limits`, a method's curve shows how
// many of its values are at most x.
func (g *gallery) addCumulative(id, caption, limitLabel string, d distribution, limits sample) {
	if len(limits) < 2 {
		return
	}
	curves := g.curves(func(c *curve) {
		if len(d[c.config]) == 0 {
			return
		}
		for _, limit := range limits {
			c.add(limit, float64(d.upTo(c.config, limit)))
		}
	})
	x, y := coordinates(curves)
	g.add(id, caption, curveChart(fittedAxis(limitLabel, x), linearAxis("assignments fixed", y), curves))
}

func describeSolver(solver string) string {
	if solver == noSolver {
		return "without a solver"
	}
	return "with " + label(solver)
}

// addSolving adds the plots of solving times with a solver: one cactus plot, and scatter plots that
// compare the first configuration with each other configuration.
func (g *gallery) addSolving(solver string) {
	g.addCactus(solver)
	for i := 1; i < len(g.configs); i++ {
		g.addScatter(solver, g.configs[0], g.configs[i])
	}
}

// solvingTime returns the wall time until the formula was solved. If the formula was not solved, it
// returns `beyond`, which is infinity.
func (r Row) solvingTime(solver string) float64 {
	if !r.solvedWith(solver) {
		return beyond
	}
	return r.secondsWith(solver)
}

func (g *gallery) addCactus(solver string) {
	curves := g.curves(func(c *curve) {
		times := sampleOf(g.rowsOf(c.config), func(row Row) float64 { return row.solvingTime(solver) })
		slices.Sort(times)
		c.addRanked(filter(times, isFinite))
	})
	x, y := coordinates(curves)
	if len(x) == 0 || x.max() < 2 {
		return
	}
	caption := "Cactus plot, " + describeSolver(solver) + ". Lower and further right is better."
	timeAxis := fittedAxis("seconds, "+describeSolver(solver), y)
	g.add(figureID("cactus", solver), caption, curveChart(linearAxis("formulas solved", x), timeAxis, curves))
}

func (g *gallery) addScatter(solver, configA, configB string) {
	var points curve
	for _, pair := range g.pairs(configA, configB, solver) {
		points.add(pair.a.solvingTime(solver), pair.b.solvingTime(solver))
	}
	// The plot is left out if one of the configurations solves nothing, because all points would
	// then lie on one edge of the plot.
	bothSolve := slices.ContainsFunc(points.x, isFinite) && slices.ContainsFunc(points.y, isFinite)
	if len(points.x) < 2 || !bothSolve {
		return
	}
	x := fittedAxis(label(configA)+", seconds", slices.Concat(points.x, points.y)).withBeyond("unsolved")
	y := x
	y.label = label(configB) + ", seconds"
	c := newChart(x, y)
	c.height = 300
	c.plot.Add(scatterPlotter{scale: x, points: points})
	caption := fmt.Sprintf("Scatter plot of %s against %s, %s. Above the diagonal, %[2]s is faster.",
		label(configB), label(configA), describeSolver(solver))
	g.add(figureID("scatter", solver, configA, configB), caption, c)
}
