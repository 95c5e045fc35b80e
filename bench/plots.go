package bench

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"qprep/qdimacs"
)

// shortest is where the logarithmic time axes begin, in seconds.
const shortest = 0.005

// figure is a plot as an image that needs no other file.
type figure struct {
	Caption string
	Source  template.URL
}

func render(p *plot.Plot, caption string) (figure, error) {
	canvas := vgsvg.New(13*vg.Centimeter, 11*vg.Centimeter)
	p.Draw(draw.Crop(draw.New(canvas), 0, -3*vg.Millimeter, 0, -3*vg.Millimeter))
	var svg bytes.Buffer
	_, err := canvas.WriteTo(&svg)
	return figure{caption, template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes()))}, err
}

func logAxis(axis *plot.Axis, label string, longest float64) {
	axis.Label.Text, axis.Scale, axis.Tick.Marker = label, plot.LogScale{}, plot.LogTicks{Prec: -1}
	axis.Min, axis.Max = shortest, longest
}

// unsolvedAt is where scatter plots put what was not solved: past every time.
func (r *Results) unsolvedAt(solver string) float64 {
	longest := 1.0
	for _, row := range r.rows {
		_, seconds := row.after(solver)
		longest = max(longest, seconds)
	}
	return 2 * longest
}

// figures returns a cactus plot for each solver, and scatter plots of each
// configuration against the first.
func (r *Results) figures() ([]figure, error) {
	var figures []figure
	solvers := r.solvers()
	if len(solvers) == 0 {
		solvers = []string{""}
	}
	for _, solver := range solvers {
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
	return figures, nil
}

func with(solver string) string {
	if solver == "" {
		return "without a solver"
	}
	return "with " + solver
}

func (r *Results) cactus(solver string) (figure, error) {
	p := plot.New()
	p.X.Label.Text, p.Legend.Top, p.Legend.Left = "formulas solved", true, true
	p.Add(plotter.NewGrid())
	for i, config := range r.configs {
		var times []float64
		for _, row := range r.of(config) {
			if truth, seconds := row.after(solver); truth != qdimacs.Unknown {
				times = append(times, max(seconds, shortest))
			}
		}
		if len(times) == 0 {
			continue
		}
		slices.Sort(times)
		points := make(plotter.XYs, len(times))
		for j, seconds := range times {
			points[j] = plotter.XY{X: float64(j + 1), Y: seconds}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return figure{}, err
		}
		line.Color, marks.Color, marks.Shape, marks.Radius = plotutil.DarkColors[i%len(plotutil.DarkColors)], plotutil.DarkColors[i%len(plotutil.DarkColors)], plotutil.Shape(i), 2
		p.Add(line, marks)
		p.Legend.Add(config, line, marks)
	}
	p.X.Min, p.X.Max = 0, max(p.X.Max, 1)
	logAxis(&p.Y, "seconds", r.unsolvedAt(solver))
	return render(p, "Cactus plot, "+with(solver)+": lower and further right is better.")
}

func (r *Results) scatter(solver, a, b string) (figure, error) {
	unsolved := r.unsolvedAt(solver)
	place := func(row Row) float64 {
		if truth, seconds := row.after(solver); truth != qdimacs.Unknown {
			return max(seconds, shortest)
		}
		return unsolved
	}
	var points plotter.XYs
	for _, row := range r.of(a) {
		if other, ran := r.rows[rowKey{row.Formula, b}]; ran {
			points = append(points, plotter.XY{X: place(row), Y: place(other)})
		}
	}
	marks, err := plotter.NewScatter(points)
	if err != nil {
		return figure{}, err
	}
	marks.Color = plotutil.DarkColors[2]
	p, diagonal := plot.New(), plotter.NewFunction(func(x float64) float64 { return x })
	diagonal.Color = color.Gray{Y: 128}
	p.Add(plotter.NewGrid(), diagonal, marks)
	logAxis(&p.X, a+", seconds", unsolved)
	logAxis(&p.Y, b+", seconds", unsolved)
	return render(p, "Scatter plot, "+with(solver)+": above the line "+a+" is faster than "+b+". Unsolved formulas lie on the far edges.")
}
