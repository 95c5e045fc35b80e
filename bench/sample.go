package bench

import (
	"math"
	"slices"
)

// undefined is the value of a statistic that cannot be computed, such as the mean of no values.
// Tables print it as a dash.
var undefined = math.NaN()

// sample is a list of measurements. An empty sample's mean, median and maximum are undefined.
type sample []float64

// sampleOf calls `measure` on each item, and returns the results that are not NaN.
func sampleOf[T any](items []T, measure func(T) float64) sample {
	var s sample
	for _, item := range items {
		if x := measure(item); !math.IsNaN(x) {
			s = append(s, x)
		}
	}
	return s
}

func (s sample) sum() float64 {
	total := 0.0
	for _, x := range s {
		total += x
	}
	return total
}

// total returns the sum of the values. For an empty sample it returns NaN, whereas `sum` returns
// zero.
func (s sample) total() float64 {
	if len(s) == 0 {
		return undefined
	}
	return s.sum()
}

func (s sample) mean() float64 { return ratio(s.sum(), float64(len(s))) }

func (s sample) max() float64 {
	if len(s) == 0 {
		return undefined
	}
	return slices.Max(s)
}

func (s sample) median() float64 {
	if len(s) == 0 {
		return undefined
	}
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}

func (s sample) geometricMean() float64 { return math.Exp(sampleOf(s, math.Log).mean()) }

// ratio returns a/b, which is undefined if b is zero.
func ratio(a, b float64) float64 {
	if b == 0 {
		return undefined
	}
	return a / b
}

// recorded returns x, or NaN if x is zero. The stored results use zero for a time or size that was
// not measured.
func recorded(x float64) float64 {
	if x == 0 {
		return undefined
	}
	return x
}
