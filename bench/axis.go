package bench

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// beyond is a special value that is plotted past the largest number of an axis. It stands for the
// solving time of an unsolved formula, and for the number of assignments of a run that decided its
// formula.
var beyond = math.Inf(1)

// axis maps data values to positions on a plot's axis, and gonum/plot draws the positions on a
// linear scale. The logarithmic scale of gonum/plot is not used, because it cannot show zero or
// infinity.
type axis struct {
	label string
	// ticks lists the tick marks of the axis. A tick's Value is a position on the axis, and not a
	// data value. `first` and `last` are the positions of the two ends of the axis.
	ticks       []plot.Tick
	first, last float64
	// logarithmic is true if a value's position is its decimal logarithm.
	logarithmic bool
	// isCategorical is true if the ticks are labelled with names and not with numbers.
	isCategorical bool
}

// position returns a value's position. A value outside the axis is placed at the nearer end.
func (a axis) position(value float64) float64 {
	if a.logarithmic {
		value = math.Log10(value)
	}
	return min(max(value, a.first), a.last)
}

func (a *axis) addTick(position, value float64) {
	a.ticks = append(a.ticks, plot.Tick{Value: position, Label: strconv.FormatFloat(value, 'g', 8, 64)})
	a.last = position
}

func isFinite(x float64) bool { return !math.IsInf(x, 0) }

// fittedAxis returns an axis for the values. It is logarithmic if the positive values span more
// than a factor of 30.
func fittedAxis(label string, values sample) axis {
	positive := filter(values, func(x float64) bool { return x > 0 && isFinite(x) })
	if len(positive) == 0 || slices.Max(positive) <= 30*slices.Min(positive) {
		return linearAxis(label, values)
	}
	a := axis{label: label, logarithmic: true}
	firstPower := int(math.Floor(math.Log10(slices.Min(positive))))
	a.first = float64(firstPower)
	if slices.Contains(values, 0) {
		a.first -= 0.5
		a.addTick(a.first, 0)
	}
	for power := firstPower; math.Pow10(power-1) < slices.Max(positive); power++ {
		a.addTick(float64(power), math.Pow10(power))
	}
	return a
}

// linearAxis returns a linear axis that starts at zero. It ends at a round number that is at least
// as large as every finite value.
func linearAxis(label string, values sample) axis {
	const maxSteps = 6
	largest := 1.0
	if finite := sample(filter(values, isFinite)); finite.max() > 0 {
		largest = finite.max()
	}
	step := math.Pow10(int(math.Floor(math.Log10(largest / maxSteps))))
	isFraction := func(x float64) bool { return x != math.Trunc(x) }
	if !slices.ContainsFunc(values, isFraction) {
		step = max(step, 1)
	}
	// `step`, the distance between ticks, starts as a power of ten, such as 10. While the axis
	// would have too many ticks, the loop enlarges it: from 10 to 20, then to 50, then to 100.
	for _, factor := range []float64{2, 2.5, 2} {
		if largest > maxSteps*step {
			step *= factor
		}
	}
	a := axis{label: label}
	for i := 0.0; (i-1)*step < largest; i++ {
		a.addTick(i*step, i*step)
	}
	return a
}

// withBeyond returns the axis with one more tick at its end, which has the given label. Infinite
// values are plotted at this tick.
func (a axis) withBeyond(label string) axis {
	a.last += (a.last - a.first) / 5
	a.ticks = slices.Concat(a.ticks, []plot.Tick{{Value: a.last, Label: label}})
	return a
}

// axisWithDecided returns a linear axis for the values. An infinite value stands for a run that
// decided its formula. If there is such a value, the axis gets a last tick labelled "decided".
func axisWithDecided(label string, values sample) axis {
	a := linearAxis(label, values)
	if slices.Contains(values, beyond) {
		return a.withBeyond("decided")
	}
	return a
}

func (a axis) configure(target *plot.Axis) {
	target.Min = a.first
	target.Max = a.last
	target.Label.Text = a.label
	target.Label.Padding = 3
	target.Label.TextStyle.Font = textStyle(fontSize).Font
	target.Tick.Label.Font = textStyle(fontSize).Font
	target.Tick.Marker = plot.ConstantTicks(a.ticks)
	target.Tick.Length = 3
}
