package bench

import (
	"bytes"
	"cmp"
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"
)

// axis places values, and has its ticks from its first place to its last.
type axis struct {
	label string
	ticks []chartdraw.Tick
	place func(float64) float64
}

// axisFor returns an axis that holds the values. It is logarithmic if they span more than a decade and a half; zero
// then has a place of its own before the first decade.
func axisFor(label string, values sample) axis {
	a := axis{label: label, place: func(x float64) float64 { return x }}
	least := math.Inf(1)
	most := cmp.Or(slices.Max(values), 1)
	for _, x := range values {
		least = min(least, cmp.Or(x, most))
	}
	tick := func(x float64) {
		a.ticks = append(a.ticks, chartdraw.Tick{Value: a.place(x), Label: strconv.FormatFloat(x, 'g', 8, 64)})
	}
	if most > 30*least {
		first := int(math.Floor(math.Log10(least)))
		a.place = func(x float64) float64 { return max(math.Log10(x), float64(first)-0.5) }
		if slices.Contains(values, 0) {
			tick(0)
		}
		for power := first; math.Pow10(power-1) < most; power++ {
			tick(math.Pow10(power))
		}
		return a
	}
	const mostSteps = 8
	step := math.Pow10(int(math.Floor(math.Log10(most / mostSteps))))
	if !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }) {
		step = max(step, 1)
	}
	for i := 0; most > mostSteps*step; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	for i := 0.0; (i-1)*step < most; i++ {
		tick(i * step)
	}
	return a
}

// countAxis is linear up to the largest of the counts.
func countAxis(label string, counts sample) axis { return axisFor(label, sample{slices.Max(counts)}) }

// namesAxis has a place for each name, counted from the top.
func namesAxis(names []string) axis {
	const longest = 28
	a := axis{ticks: []chartdraw.Tick{{Value: 0.6}}, place: func(i float64) float64 { return -i }}
	for i, name := range names {
		label := []rune(plain(name))
		if len(label) > longest {
			label = slices.Concat(label[:longest/2], []rune("…"), label[len(label)-longest/2:])
		}
		a.ticks = append(a.ticks, chartdraw.Tick{Value: -float64(i), Label: string(label) + "\u00a0\u00a0"})
	}
	a.ticks = append(a.ticks, chartdraw.Tick{Value: 0.4 - float64(len(names))})
	return a
}

// look tells curves apart by colour, dashes and marker. The colours stay distinct with the common kinds of colour
// blindness.
type look int

func (l look) style() chartdraw.Style {
	colours := [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9", "#777777"}
	dashes := [...][]float64{nil, {7, 3}, {2, 3}, {9, 3, 2, 3}, {12, 5}, {4, 4}, {9, 3, 2, 3, 2, 3}}
	return chartdraw.Style{StrokeColor: drawing.ParseColor(colours[int(l)%len(colours)]), StrokeWidth: 1.5, StrokeDashArray: dashes[int(l)%len(dashes)]}
}

// mark draws the marker as one path through its corners.
func (l look) mark(r chartdraw.Renderer, x, y int) {
	markers := [...][]image.Point{
		{{-4, -4}, {4, -4}, {4, 4}, {-4, 4}}, {{0, -5}, {5, 4}, {-5, 4}}, {{0, -5}, {5, 0}, {0, 5}, {-5, 0}},
		{{0, 5}, {5, -4}, {-5, -4}}, {{-4, -4}, {4, 4}, {0, 0}, {4, -4}, {-4, 4}, {0, 0}}, {{-5, 0}, {5, 0}, {0, 0}, {0, 5}, {0, -5}, {0, 0}},
	}
	r.ResetStyle()
	r.SetStrokeColor(l.style().StrokeColor)
	r.SetStrokeWidth(l.style().StrokeWidth)
	corners := markers[int(l)%len(markers)]
	r.MoveTo(x+corners[0].X, y+corners[0].Y)
	for _, corner := range corners[1:] {
		r.LineTo(x+corner.X, y+corner.Y)
	}
	r.Close()
	r.Stroke()
}

// curve is some points, joined by a line unless they are loose.
type curve struct {
	name            string
	look            look
	x, y            sample
	loose, unmarked bool
}

// series is a curve with its points placed on the axes.
type series struct {
	chartdraw.ContinuousSeries
	curve curve
}

func (s series) Render(r chartdraw.Renderer, box chartdraw.Box, x, y chartdraw.Range, defaults chartdraw.Style) {
	const markersOnALine = 12
	every := 1
	if !s.curve.loose {
		s.ContinuousSeries.Render(r, box, x, y, defaults)
		every = (s.Len() + markersOnALine - 1) / markersOnALine
	}
	for i := int(s.curve.look) % every; i < s.Len() && !s.curve.unmarked; i += every {
		s.curve.look.mark(r, box.Left+x.Translate(s.XValues[i]), box.Bottom-y.Translate(s.YValues[i]))
	}
}

// The legend stands above the plot, where it covers no point.
const (
	chartWidth, chartHeight = 560, 400
	legendColumns           = 3
	lineHeight              = 18
)

func legend(curves []curve) chartdraw.Renderable {
	return func(r chartdraw.Renderer, _ chartdraw.Box, defaults chartdraw.Style) {
		for i, c := range curves {
			x := 40 + i%legendColumns*(chartWidth-40)/legendColumns
			y := 14 + i/legendColumns*lineHeight
			if !c.loose {
				c.look.style().WriteToRenderer(r)
				r.MoveTo(x, y)
				r.LineTo(x+44, y)
				r.Stroke()
			}
			c.look.mark(r, x+22, y)
			chartdraw.Draw.Text(r, plain(c.name), x+50, y+4, lettering(defaults))
		}
	}
}

func lettering(defaults chartdraw.Style) chartdraw.Style {
	return chartdraw.Style{FontStyle: chartdraw.FontStyle{Font: defaults.Font, FontSize: 10, FontColor: drawing.ParseColor("#333333")}}
}

// sideways centres the label of the left axis, which the library does not.
func sideways(label string) chartdraw.Renderable {
	return func(r chartdraw.Renderer, box chartdraw.Box, defaults chartdraw.Style) {
		style := lettering(defaults)
		width := chartdraw.Draw.MeasureText(r, label, style).Width()
		style.TextRotationDegrees = 270
		chartdraw.Draw.Text(r, label, lineHeight, (box.Top+box.Bottom+width)/2, style)
	}
}

// chart returns the curves as SVG. The plot library escapes the texts.
func chart(x, y axis, curves []curve) ([]byte, error) {
	grid := chartdraw.Style{StrokeColor: drawing.ParseColor("#e4e4e4"), StrokeWidth: 1}
	named := slices.DeleteFunc(slices.Clone(curves), func(c curve) bool { return c.name == "" })
	top := 14 + (len(named)+legendColumns-1)/legendColumns*lineHeight
	c := chartdraw.Chart{
		Width: chartWidth, Height: top + max(chartHeight, (lineHeight+4)*len(y.ticks)), Elements: []chartdraw.Renderable{legend(named), sideways(y.label)},
		Background: chartdraw.Style{Padding: chartdraw.NewBox(top, 34, 14, 10)},
		XAxis:      chartdraw.XAxis{Name: x.label, Ticks: x.ticks, GridMajorStyle: grid, GridMinorStyle: grid},
		// The library's primary axis is on the right.
		YAxis:          chartdraw.YAxis{Style: chartdraw.Hidden(), Ticks: y.ticks},
		YAxisSecondary: chartdraw.YAxis{Ticks: y.ticks, GridMajorStyle: grid, GridMinorStyle: grid},
	}
	for _, curve := range curves {
		s := series{chartdraw.ContinuousSeries{Style: curve.look.style(), YAxis: chartdraw.YAxisSecondary}, curve}
		for i := range curve.x {
			s.XValues, s.YValues = append(s.XValues, x.place(curve.x[i])), append(s.YValues, y.place(curve.y[i]))
		}
		c.Series = append(c.Series, s)
	}
	var svg bytes.Buffer
	err := c.Render(chartdraw.SVG, &svg)
	return svg.Bytes(), err
}
