package bench

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"

	"qprep/qdimacs"
)

// shortest is where the time axes begin, in seconds. They are logarithmic.
const shortest = 0.01

// palette stays distinct with the common kinds of colour blindness.
var palette = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"}

// figure is a plot as an image that needs no other file. The plot library escapes its texts.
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

// axis has its ticks from its first value to its last.
type axis struct {
	label string
	ticks []chartdraw.Tick
}

func onTimeAxis(seconds float64) float64 { return math.Log10(max(seconds, shortest)) }

// timeAxis reaches past all times; its end is where unsolved formulas go.
func (r *Results) timeAxis(solver, label string) (a axis, end float64) {
	for _, row := range r.rows {
		_, seconds := row.after(solver)
		end = max(end, onTimeAxis(seconds))
	}
	for power := onTimeAxis(0); power <= end; power++ {
		a.ticks = append(a.ticks, chartdraw.Tick{Value: power, Label: strconv.FormatFloat(math.Pow(10, power), 'g', 6, 64)})
	}
	end += 0.3
	return axis{label, append(a.ticks, chartdraw.Tick{Value: end})}, end
}

func countAxis(largest int) axis {
	const steps = 8
	a, step := axis{label: "formulas solved"}, largest/steps+1
	for n := 0; n <= largest+step; n += step {
		a.ticks = append(a.ticks, chartdraw.Tick{Value: float64(n), Label: strconv.Itoa(n)})
	}
	return a
}

func (f *figure) draw(x, y axis, series []chartdraw.Series, legend bool) error {
	grid := chartdraw.Style{StrokeColor: drawing.ParseColor("#e4e4e4"), StrokeWidth: 1}
	chart := chartdraw.Chart{
		Width: 540, Height: 440, Series: series, Background: chartdraw.Style{Padding: chartdraw.NewBox(15, 15, 15, 15)},
		XAxis: chartdraw.XAxis{Name: x.label, Ticks: x.ticks, GridMajorStyle: grid, GridMinorStyle: grid},
		YAxis: chartdraw.YAxis{Name: y.label, Ticks: y.ticks, GridMajorStyle: grid, GridMinorStyle: grid},
	}
	chart.YAxisSecondary.Style.Hidden = true
	if legend {
		chart.Elements = []chartdraw.Renderable{chartdraw.Legend(&chart)}
	}
	var svg bytes.Buffer
	err := chart.Render(chartdraw.SVG, &svg)
	f.SVG = svg.Bytes()
	return err
}

func marks(color string, line float64) chartdraw.Style {
	return chartdraw.Style{StrokeColor: drawing.ParseColor(color), StrokeWidth: line, DotColor: drawing.ParseColor(color), DotWidth: 2.5}
}

// figures returns a cactus plot for each solver, and scatter plots of each
// configuration against the first.
func (r *Results) figures() ([]figure, error) {
	var figures []figure
	for _, solver := range r.solversOrNone() {
		f, err := r.cactus(solver)
		figures = append(figures, f)
		for i := 1; i < len(r.configs) && err == nil; i++ {
			f, err = r.scatter(solver, r.configs[0], r.configs[i])
			figures = append(figures, f)
		}
		if err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(figures, func(f figure) bool { return f.SVG == nil }), nil
}

func with(solver string) string {
	if solver == "" {
		return "without a solver"
	}
	return "with " + solver
}

func (r *Results) cactus(solver string) (f figure, err error) {
	f.Caption = "Cactus plot, " + with(solver) + ": lower and further right is better."
	f.File = fileName("cactus", solver)
	var all []chartdraw.Series
	most := 0
	for i, config := range r.configs {
		series := chartdraw.ContinuousSeries{Name: plain(config), Style: marks(palette[i%len(palette)], 1.5)}
		for _, row := range r.of(config) {
			if truth, seconds := row.after(solver); truth != qdimacs.Unknown {
				series.XValues, series.YValues = append(series.XValues, float64(series.Len()+1)), append(series.YValues, onTimeAxis(seconds))
			}
		}
		slices.Sort(series.YValues)
		if series.Len() > 0 {
			all, most = append(all, series), max(most, series.Len())
		}
	}
	if y, _ := r.timeAxis(solver, "seconds, "+plain(with(solver))); len(all) > 0 {
		err = f.draw(countAxis(most), y, all, true)
	}
	return f, err
}

func (r *Results) scatter(solver, a, b string) (f figure, err error) {
	f.Caption = "Scatter plot, " + with(solver) + ": " + a + " across, " + b + " up. Above the line " + a + " is faster. Unsolved formulas lie on the far edges."
	f.File = fileName("scatter", solver, a, b)
	x, unsolved := r.timeAxis(solver, plain(a)+", seconds")
	y := axis{plain(b) + ", seconds", x.ticks}
	place := func(row Row) float64 {
		if truth, seconds := row.after(solver); truth != qdimacs.Unknown {
			return onTimeAxis(seconds)
		}
		return unsolved
	}
	points := chartdraw.ContinuousSeries{Style: marks(palette[0], chartdraw.Disabled)}
	for _, row := range r.of(a) {
		if other, ran := r.rows[rowKey{row.Formula, b}]; ran {
			points.XValues, points.YValues = append(points.XValues, place(row)), append(points.YValues, place(other))
		}
	}
	if ends := []float64{onTimeAxis(0), unsolved}; points.Len() > 0 {
		diagonal := chartdraw.ContinuousSeries{Style: chartdraw.Style{StrokeColor: drawing.ParseColor("#999999"), StrokeWidth: 1}, XValues: ends, YValues: ends}
		err = f.draw(x, y, []chartdraw.Series{diagonal, points}, false)
	}
	return f, err
}
