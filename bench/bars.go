package bench

// This file draws horizontal bar charts. Every bar has a line of its own and is labelled with its
// method and its value, so no bar hides another and close values can be told apart.

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	barHeight   vg.Length = 7.5
	barFontSize vg.Length = 6.5
	// groupGap is the space between two groups of bars, as a share of barHeight.
	groupGap = 0.8
)

// shade is a fill colour for bars, with the text that explains the colour in the legend. A shade
// without such a text is left out of the legend.
type shade struct {
	colour  uint32
	meaning string
}

var (
	plainShade      = shade{colour: 0x0072b2}
	initialShade    = shade{colour: 0xb8b8b8, meaning: "QBCP on the input"}
	anyQBCPShade    = shade{colour: 0x888888, meaning: "QBCP at any time"}
	probedShade     = shade{colour: 0x003f66, meaning: "found by probes"}
	propagatedShade = shade{colour: 0x56b4e9, meaning: "added by propagation"}
	otherShade      = shade{colour: 0xd55e00, meaning: "other techniques"}
	decidedShade    = shade{colour: 0xc6ecd9, meaning: "formula decided"}
)

func (s shade) fill(c *draw.Canvas, area vg.Rectangle) {
	c.SetColor(rgb(s.colour))
	c.Fill(area.Path())
}

// Thumbnail draws a patch of the fill colour for the legend.
func (s shade) Thumbnail(c *draw.Canvas) { s.fill(c, c.Rectangle) }

type segment struct {
	shade  shade
	length float64
}

// bar is one bar of a bar chart. It shows one method's value on one formula or family of formulas.
// The value is the total length of the bar's segments.
type bar struct {
	group, method string
	segments      []segment
	// decided is true if the method decided the formula. The bar then spans the whole axis.
	decided bool
}

func (b bar) value() float64 {
	if b.decided {
		return beyond
	}
	return sampleOf(b.segments, func(s segment) float64 { return s.length }).sum()
}

// barPlotter draws bars from the top down.
type barPlotter struct {
	bars []bar
	x    axis
	// y has the vertical position of each bar.
	y sample
	// places is the number of decimal places in the labels.
	places int
}

// barChart draws the bars in order. The bars of a group must be adjacent.
func barChart(axisLabel string, places int, bars []bar) chart {
	x := axisWithDecided(axisLabel, sampleOf(bars, bar.value))
	y, positions := groupAxis(bars)
	c := newChart(x, y)
	c.plot.Add(barPlotter{bars: bars, x: x, y: positions, places: places})
	const axisHeight = 42
	c.height = vg.Length(y.last-y.first)*barHeight + axisHeight
	for _, s := range shadesOf(bars) {
		c.legend = append(c.legend, legendEntry{label: s.meaning, symbol: s})
	}
	return c
}

// groupAxis returns the vertical axis of a bar chart, and the position of each bar on that axis.
// The axis has a tick at the middle of each group of bars.
func groupAxis(bars []bar) (axis, sample) {
	a := axis{isCategorical: true, last: groupGap}
	var positions sample
	next := 0.0
	groupTop := next
	for i, b := range bars {
		positions = append(positions, next)
		a.first = next - groupGap
		if endsGroup := i+1 == len(bars) || bars[i+1].group != b.group; endsGroup {
			a.ticks = append(a.ticks, plot.Tick{Value: (groupTop + next) / 2, Label: label(b.group)})
			next -= groupGap
			groupTop = next - 1
		}
		next--
	}
	return a, positions
}

// shadesOf returns the fill colours that the legend must explain for these bars.
func shadesOf(bars []bar) []shade {
	all := []shade{initialShade, anyQBCPShade, probedShade, otherShade, propagatedShade, decidedShade}
	return filter(all, func(s shade) bool {
		return slices.ContainsFunc(bars, func(b bar) bool { return b.uses(s) })
	})
}

func (b bar) uses(s shade) bool {
	if b.decided {
		return s == decidedShade
	}
	return slices.ContainsFunc(b.segments, func(part segment) bool {
		return part.shade == s && part.length > 0
	})
}

// barLabel is the text at the end of a bar.
type barLabel struct {
	text  string
	style text.Style
	// shift is the horizontal distance from the end of the bar to the label.
	shift vg.Length
}

// labelOf puts a label to the right of its bar, or inside the bar if the bar spans the axis.
func (bp barPlotter) labelOf(b bar) barLabel {
	style := textStyle(barFontSize)
	if b.decided {
		style.XAlign = draw.XRight
		return barLabel{text: label(b.method) + ": decided", style: style, shift: -2}
	}
	return barLabel{text: label(b.method) + ": " + decimal(b.value(), bp.places).text, style: style, shift: 2}
}

func (bp barPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	const halfThickness = 0.42 * barHeight
	toX, toY := p.Transforms(&c)
	for i, b := range bp.bars {
		y := toY(bp.y[i])
		segments := b.segments
		if b.decided {
			segments = []segment{{shade: decidedShade, length: beyond}}
		}
		end := vg.Point{X: toX(0), Y: y}
		total := 0.0
		for _, s := range segments {
			start := end.X
			total += s.length
			end.X = toX(bp.x.position(total))
			s.shade.fill(&c, vg.Rectangle{
				Min: vg.Point{X: start, Y: y - halfThickness},
				Max: vg.Point{X: end.X, Y: y + halfThickness},
			})
		}
		l := bp.labelOf(b)
		c.FillText(l.style, vg.Point{X: end.X + l.shift, Y: y}, l.text)
	}
}

// GlyphBoxes makes the plot leave room for the label to the right of each bar.
func (bp barPlotter) GlyphBoxes(p *plot.Plot) []plot.GlyphBox {
	var boxes []plot.GlyphBox
	for i, b := range bp.bars {
		l := bp.labelOf(b)
		boxes = append(boxes, plot.GlyphBox{
			X:         p.X.Norm(bp.x.position(b.value())),
			Y:         p.Y.Norm(bp.y[i]),
			Rectangle: l.style.Rectangle(l.text),
		})
	}
	return boxes
}
