package bench

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/go-analyze/charts/chartdraw"

	"qprep/qdimacs"
)

// figure is a plot as an image that needs no other file.
type figure struct {
	Caption, File string
	SVG           []byte
}

// fileName joins some of a user's names into one that is safe on every system.
func fileName(parts ...string) string {
	name := strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "-")
	safe := regexp.MustCompile(`[^a-z0-9+-]`).ReplaceAllString(name, "_")
	const longest = 100
	if safe != name || len(safe) > longest {
		safe = fmt.Sprintf("%.*s-%08x", longest, safe, crc32.ChecksumIEEE([]byte(name)))
	}
	return safe + ".svg"
}

// gallery collects the figures that have something to show.
type gallery struct {
	*Results
	figures []figure
	err     error
}

func (r *Results) figures() ([]figure, error) {
	g := &gallery{Results: r}
	a := r.assignments()
	share := func(g group) float64 { return g.shares.mean() }
	formula := func(run methodRun) string { return run.Formula }
	const shareLabel = "% of the variables fixed"
	g.groups("fixed-by-formula", "The share of each formula's variables that each method fixes.", a, a.methods, "formulas", formula, shareLabel, share)
	g.groups("fixed-by-family", "The mean share of the variables that each method fixes in each family.", a, a.methods, "families", methodRun.family, shareLabel, share)
	moments, counts := a.growth()
	g.counts("fixed-over-time", "The assignments on all formulas together, had each run been stopped at some time.", "seconds", moments, counts, false)
	blocks, counts := a.blocks()
	g.counts("fixed-by-block", "The assignments in each quantifier block, on all formulas together.", "block, from the outermost", blocks, counts, true)
	g.groups("fixed-by-one-method", "The assignments that only one of the methods finds.", a, a.compared, "formulas", formula, "variables that no other method fixes",
		func(g group) float64 { return float64(g.only) })
	for _, solver := range r.solversOrNone() {
		g.cactus(solver)
		for i := 1; i < len(r.configs); i++ {
			g.scatter(solver, r.configs[0], r.configs[i])
		}
	}
	return g.figures, g.err
}

func (g *gallery) add(file, caption string, x, y axis, curves []curve) {
	svg, err := chart(x, y, curves)
	g.figures, g.err = append(g.figures, figure{caption, file, svg}), cmp.Or(g.err, err)
}

// curveOf returns an empty curve with a configuration's look, which is the same in all plots.
func (g *gallery) curveOf(config string) curve {
	return curve{name: config, look: look(slices.Index(g.configs, config))}
}

// coordinates returns those of all points, and whether they are more than a single dot or a row of zeros.
func coordinates(curves []curve) (x, y sample, telling bool) {
	for _, c := range curves {
		x = append(x, c.x...)
		y = append(y, c.y...)
	}
	return x, y, len(y) > 1 && x.sum() > 0 && y.sum() > 0
}

// groups plots a value for each group of formulas and each method: by name if the groups are few, and else sorted.
func (g *gallery) groups(file, caption string, a assignments, methods []string, kind string, nameOf func(methodRun) string, label string, value func(group) float64) {
	const mostNames = 30
	names, groups := a.groups(nameOf)
	var curves []curve
	for m, method := range methods {
		c := g.curveOf(method)
		for i, name := range names {
			if group, ran := groups[[2]string{name, method}]; ran {
				// Each method stands a little lower in the name's line, so that equal values stay visible.
				c.x, c.y = append(c.x, float64(i)+0.6*(float64(m)+0.5)/float64(len(methods))-0.3), append(c.y, value(group))
			}
		}
		c.loose = len(names) <= mostNames
		if c.loose {
			c.x, c.y = c.y, c.x
		} else {
			c.y = slices.DeleteFunc(c.y, func(y float64) bool { return y == 0 })
			slices.SortFunc(c.y, func(a, b float64) int { return cmp.Compare(b, a) })
			c.x = ranks(len(c.y))
		}
		if len(c.x) > 0 {
			curves = append(curves, c)
		}
	}
	switch x, y, telling := coordinates(curves); {
	case len(names) > mostNames && telling:
		g.add(fileName(file), caption+" Each curve is sorted, and ends with the last value above zero.", countAxis(kind, x), axisFor(label, y), curves)
	case len(names) <= mostNames && len(x) > 1 && x.sum() > 0:
		g.add(fileName(file), caption, axisFor(label, x), namesAxis(names), curves)
	}
}

func ranks(n int) (all sample) {
	for i := range n {
		all = append(all, float64(i+1))
	}
	return all
}

// counts plots each method's assignments at some keys.
func (g *gallery) counts(file, caption, label string, keys sample, counts map[string]sample, loose bool) {
	var curves []curve
	for _, config := range g.configs {
		c := g.curveOf(config)
		for i, count := range counts[config] {
			if count > 0 {
				c.x = append(c.x, keys[i])
				c.y = append(c.y, count)
			}
		}
		c.loose = loose
		if c.x != nil {
			curves = append(curves, c)
		}
	}
	if x, y, _ := coordinates(curves); len(y) > 1 {
		g.add(fileName(file), caption, axisFor(label, x), axisFor("assignments fixed", y), curves)
	}
}

func with(solver string) string {
	if solver == "" {
		return "without a solver"
	}
	return "with " + solver
}

func (g *gallery) cactus(solver string) {
	var curves []curve
	for _, config := range g.configs {
		c := g.curveOf(config)
		for _, row := range g.of(config) {
			if truth, seconds := row.after(solver); truth != qdimacs.Unknown {
				c.y = append(c.y, seconds)
			}
		}
		slices.Sort(c.y)
		if c.y != nil {
			c.x = ranks(len(c.y))
			curves = append(curves, c)
		}
	}
	if x, y, telling := coordinates(curves); telling && slices.Max(x) > 1 {
		g.add(fileName("cactus", solver), "Cactus plot, "+with(solver)+": lower and further right is better.",
			countAxis("formulas solved", x), axisFor("seconds, "+plain(with(solver)), y), curves)
	}
}

func (g *gallery) scatter(solver, a, b string) {
	points := curve{loose: true}
	solved := sample{}
	place := func(row Row) float64 {
		truth, seconds := row.after(solver)
		if truth == qdimacs.Unknown {
			return math.Inf(1)
		}
		solved = append(solved, seconds)
		return seconds
	}
	for _, row := range g.of(a) {
		if other, ran := g.rows[rowKey{row.Formula, b}]; ran {
			points.x, points.y = append(points.x, place(row)), append(points.y, place(other))
		}
	}
	// Unless both solve something, all points lie on one edge.
	if len(points.x) < 2 || math.IsInf(slices.Min(points.x), 1) || math.IsInf(slices.Min(points.y), 1) {
		return
	}
	x := axisFor(plain(a)+", seconds", solved)
	first := x.ticks[0].Value
	last := x.ticks[len(x.ticks)-1].Value
	finite := x.place
	edge := last + (last-first)/6
	x.ticks, x.place = append(x.ticks, chartdraw.Tick{Value: edge, Label: "open"}), func(seconds float64) float64 { return max(min(finite(seconds), edge), first) }
	y := axis{plain(b) + ", seconds", x.ticks, x.place}
	ends := sample{0, math.Inf(1)}
	g.add(fileName("scatter", solver, a, b), "Scatter plot, "+with(solver)+": "+a+" across, "+b+" up. Above the line "+a+" is faster.",
		x, y, []curve{{look: 7, x: ends, y: ends, unmarked: true}, points})
}
