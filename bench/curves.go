package bench

// This file draws curves and scattered points.

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// look is the index of a curve's style, which is a combination of a colour, a dash pattern and a
// marker. Curves differ in all three, so a plot is also readable in black and white.
type look int

// curveColours stay distinct under the common kinds of colour blindness.
var curveColours = []uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0x000000, 0xe69f00, 0x56b4e9, 0x777777}

var curveDashes = [][]vg.Length{nil, {5, 2}, {1, 2}, {6, 2, 1, 2}, {9, 4}, {3, 3}, {6, 2, 1, 2, 1, 2}}

// markerShapes lists the shapes of the markers that are drawn on curves. Each shape is a polygon,
// given by its corners around the origin.
var markerShapes = [][]vg.Point{
	{{X: -2, Y: -2}, {X: 2, Y: -2}, {X: 2, Y: 2}, {X: -2, Y: 2}},         // square
	{{Y: 3}, {X: 2.7, Y: -2}, {X: -2.7, Y: -2}},                          // triangle
	{{Y: -3}, {X: 3}, {Y: 3}, {X: -3}},                                   // diamond
	{{Y: -3}, {X: 2.7, Y: 2}, {X: -2.7, Y: 2}},                           // inverted triangle
	{{X: -2, Y: -2}, {X: 2, Y: 2}, {X: -2, Y: 2}, {X: 2, Y: -2}},         // hourglass
	{{X: 3}, {X: -2, Y: 2.7}, {X: -2, Y: -2.7}},                          // arrowhead
	{{X: -2.5, Y: -2}, {X: 2.5, Y: 2}, {X: 2.5, Y: -2}, {X: -2.5, Y: 2}}, // bow tie
}

func (l look) lineStyle() draw.LineStyle {
	return draw.LineStyle{
		Color:  rgb(curveColours[int(l)%len(curveColours)]),
		Width:  0.9,
		Dashes: curveDashes[int(l)%len(curveDashes)],
	}
}

func (l look) drawMarker(c *draw.Canvas, at vg.Point) {
	style := l.lineStyle()
	style.Dashes = nil
	outline := convert(markerShapes[int(l)%len(markerShapes)], at.Add)
	c.StrokeLines(style, append(outline, outline[0]))
}

// Thumbnail draws a short line and a marker in this style, for the legend.
func (l look) Thumbnail(c *draw.Canvas) {
	centre := c.Center()
	c.StrokeLine2(l.lineStyle(), c.Min.X, centre.Y, c.Max.X, centre.Y)
	l.drawMarker(c, centre)
}

// curve is one configuration's points, in ascending order of x.
type curve struct {
	config string
	look   look
	x, y   sample
}

func (c *curve) add(x, y float64) {
	c.x = append(c.x, x)
	c.y = append(c.y, y)
}

// coordinates returns the x and y values of all curves together.
func coordinates(curves []curve) (x, y sample) {
	for _, c := range curves {
		x = append(x, c.x...)
		y = append(y, c.y...)
	}
	return x, y
}

// onCanvas returns the curve's points in the coordinates of the canvas.
func (c curve) onCanvas(canvas *draw.Canvas, p *plot.Plot, x, y axis) []vg.Point {
	toX, toY := p.Transforms(canvas)
	var points []vg.Point
	for i := range c.x {
		points = append(points, vg.Point{X: toX(x.position(c.x[i])), Y: toY(y.position(c.y[i]))})
	}
	return points
}

// curvePlotter draws curves as lines with a few markers.
type curvePlotter struct {
	x, y   axis
	curves []curve
}

func curveChart(x, y axis, curves []curve) chart {
	c := newChart(x, y)
	c.plot.Add(curvePlotter{x: x, y: y, curves: curves})
	for _, curve := range curves {
		c.legend = append(c.legend, legendEntry{label: label(curve.config), symbol: curve.look})
	}
	return c
}

// Plot draws the curves. Each curve has its markers at different horizontal positions, so the
// markers stay apart even where curves coincide, which is common for similar methods.
func (cp curvePlotter) Plot(c draw.Canvas, p *plot.Plot) {
	const markerDistance = 8
	period := markerDistance * vg.Length(max(len(cp.curves), 5))
	for i, curve := range cp.curves {
		points := curve.onCanvas(&c, p, cp.x, cp.y)
		c.StrokeLines(curve.look.lineStyle(), points)
		offset := period * vg.Length(i) / vg.Length(len(cp.curves))
		markers := pointsAlong(points, c.Min.X+offset, period)
		if len(markers) == 0 {
			markers = points[:1]
		}
		for _, at := range markers {
			curve.look.drawMarker(&c, at)
		}
	}
}

// pointsAlong returns points on a polyline at regular horizontal distances. Their x coordinates are
// start, start+period, start+2*period and so on.
func pointsAlong(line []vg.Point, start, period vg.Length) []vg.Point {
	var found []vg.Point
	x := start
	for i := 1; i < len(line); i++ {
		from := line[i-1]
		to := line[i]
		for ; x < to.X; x += period {
			if x >= from.X {
				share := (x - from.X) / (to.X - from.X)
				found = append(found, from.Add(to.Sub(from).Scale(share)))
			}
		}
	}
	return found
}

// scatterPlotter draws unconnected points and the diagonal. Both axes have the same scale.
type scatterPlotter struct {
	scale  axis
	points curve
}

func (sp scatterPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	c.StrokeLine2(draw.LineStyle{Color: rgb(0x777777), Width: 0.6}, c.Min.X, c.Min.Y, c.Max.X, c.Max.Y)
	// Points that coincide, such as the formulas that neither configuration solves, are drawn as
	// one marker that is labelled with the number of points.
	points := sp.points.onCanvas(&c, p, sp.scale, sp.scale)
	multiplicity := map[vg.Point]int{}
	for _, at := range points {
		multiplicity[at]++
	}
	countStyle := textStyle(fontSize)
	countStyle.XAlign = draw.XRight
	for _, at := range points {
		if multiplicity[at] > 0 {
			sp.points.look.drawMarker(&c, at)
		}
		if multiplicity[at] > 1 {
			c.FillText(countStyle, vg.Point{X: at.X - 4, Y: at.Y}, integer(multiplicity[at]).text+"×")
		}
		delete(multiplicity, at)
	}
}
