package bench

// This file sets up gonum/plot: the page, the font, the legend and the two output formats.

import (
	"image/color"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// These lengths are in points. A chart is as wide as the text block of a LaTeX document of class
// "article".
const (
	chartWidth     vg.Length = 345
	chartHeight    vg.Length = 230
	chartMargin    vg.Length = 5
	fontSize       vg.Length = 8
	legendHeight   vg.Length = 11
	maxLabelLength           = 28
)

func rgb(hex uint32) color.Color {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   color.Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		YAlign:  draw.YCenter,
		Handler: plot.DefaultTextHandler,
	}
}

// label returns a user-supplied name in a form that a chart can show. The PDF fonts have only the
// characters of Windows-1252, so all other characters are escaped.
func label(name string) string {
	escaped := escapeUnless(printable(name), func(r rune) bool {
		_, encodable := charmap.Windows1252.EncodeRune(r)
		return encodable
	})
	return shorten(escaped, maxLabelLength)
}

// chart is a plot with a legend. The legend is drawn above the plot, so that it covers no data.
type chart struct {
	plot   *plot.Plot
	height vg.Length
	legend []legendEntry
}

type legendEntry struct {
	label  string
	symbol plot.Thumbnailer
}

func newChart(x, y axis) chart {
	p := plot.New()
	p.BackgroundColor = nil
	x.configure(&p.X)
	y.configure(&p.Y)
	p.Add(grid{x: x, y: y})
	return chart{plot: p, height: chartHeight}
}

// legendRows returns the number of rows and columns of the legend. The legend has three columns, or
// two if a label is long.
func (c chart) legendRows() (rows, columns int) {
	const longLabel = 20
	columns = 3
	for _, entry := range c.legend {
		if len(entry.label) > longLabel {
			columns = 2
		}
	}
	return (len(c.legend) + columns - 1) / columns, columns
}

func (c chart) totalHeight() vg.Length {
	rows, _ := c.legendRows()
	return c.height + vg.Length(rows)*legendHeight
}

func (c chart) draw(canvas vg.CanvasSizer) {
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, chartMargin, -chartMargin, chartMargin, -chartMargin)
	rows, columns := c.legendRows()
	for i, entry := range c.legend {
		const symbolWidth = 24
		left := page.Min.X + vg.Length(i%columns)*page.Size().X/vg.Length(columns)
		top := page.Max.Y - vg.Length(i/columns)*legendHeight
		symbol := page
		symbol.Min = vg.Point{X: left, Y: top - fontSize}
		symbol.Max = vg.Point{X: left + symbolWidth, Y: top}
		entry.symbol.Thumbnail(&symbol)
		page.FillText(textStyle(fontSize), vg.Point{X: symbol.Max.X + 4, Y: symbol.Center().Y}, entry.label)
	}
	c.plot.Draw(draw.Crop(page, 0, 0, 0, -vg.Length(rows)*legendHeight-chartMargin))
}

func (c chart) writeSVG(w io.Writer) error {
	canvas := vgsvg.New(chartWidth, c.totalHeight())
	c.draw(canvas)
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// An SVG file names its font and does not embed it. Arial is added as a fallback, because it
	// has the same character widths as Liberation Sans and is installed on more computers.
	const family = `style="font-family:Liberation Sans`
	_, err := io.WriteString(w, strings.ReplaceAll(svg.String(), family, family+",Arial,sans-serif"))
	return err
}

func (c chart) writePDF(w io.Writer) error {
	canvas := pdfCanvas{vgpdf.New(chartWidth, c.totalHeight())}
	c.draw(canvas)
	_, err := canvas.WriteTo(w)
	return err
}

// pdfCanvas is a PDF canvas that converts each text to Windows-1252 before drawing it. The
// conversion is needed because package vgpdf embeds its fonts in that encoding, but writes the
// bytes of a string unchanged.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	var encoded []byte
	for _, r := range text {
		b, _ := charmap.Windows1252.EncodeRune(r)
		encoded = append(encoded, b)
	}
	c.Canvas.FillString(face, at, string(encoded))
}

// grid draws a light line at each tick.
type grid struct{ x, y axis }

func (g grid) Plot(c draw.Canvas, p *plot.Plot) {
	style := draw.LineStyle{Color: rgb(0xe4e4e4), Width: 0.5}
	toX, toY := p.Transforms(&c)
	for _, tick := range g.x.ticks {
		c.StrokeLine2(style, toX(tick.Value), c.Min.Y, toX(tick.Value), c.Max.Y)
	}
	if g.y.isCategorical {
		return
	}
	for _, tick := range g.y.ticks {
		c.StrokeLine2(style, c.Min.X, toY(tick.Value), c.Max.X, toY(tick.Value))
	}
}
