package cofactor

import (
	"container/heap"
	"math"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
)

// order is a priority queue that finds the variable of a block with the smallest fanout cone.
// Measuring a cone takes time in proportion to the cone's size. So the queue keeps an estimate for
// each variable, and measures only the cones with the lowest estimates.
type order struct {
	matrix *matrix
	// variables is a min-heap of variables, ordered by the estimated size of each variable's fanout
	// cone.
	variables []circuit.Node
	// estimates gives, for each variable, the estimated size of the variable's fanout cone.
	// `places` gives, for each variable, 1 plus its index in the heap, or zero if it is not in the
	// heap.
	estimates []int
	places    []int
}

func newOrder(m *matrix, block []circuit.Node, variables int) *order {
	o := &order{matrix: m, estimates: make([]int, variables+1), places: make([]int, variables+1)}
	for _, x := range block {
		heap.Push(o, x)
	}
	return o
}

// cheapest returns a variable that still occurs in the circuit and has a small fanout cone. It also
// returns the number of edges in that cone. The variable is zero if no variable of the block occurs
// any more, or if the meter runs out before a cone has been measured.
func (o *order) cheapest() (best circuit.Node, bestCost int) {
	m := o.matrix
	o.lowerChanged()
	bestCost = math.MaxInt / tuning.CofactorMeasurements
	spent := 0
	for len(o.variables) > 0 && spent <= tuning.CofactorMeasurements*bestCost && !m.meter.Spent() {
		x := o.variables[0]
		if !m.isLive(x) {
			heap.Pop(o)
			continue
		}
		if o.estimates[x] >= bestCost {
			break
		}
		// The measurement of a cone stops at a limit, which is about twice the variable's previous
		// estimate. So little time is spent on a large cone while another variable may still have a
		// small cone.
		const leastLimit = 16
		limit := min(2*o.estimates[x]+leastLimit, bestCost)
		cost := m.findCone(x, limit)
		if cost <= limit && cost < bestCost {
			best = x
			bestCost = cost
			spent = 0
		}
		spent += cost
		o.estimates[x] = cost
		heap.Fix(o, 0)
	}
	return best, bestCost
}

// lowerChanged halves the estimated cone size of each variable whose fanout has shrunk. The
// variable then moves toward the top of the heap, where its cone is measured again.
func (o *order) lowerChanged() {
	m := o.matrix
	slices.Sort(m.changed)
	for _, x := range slices.Compact(m.changed) {
		if o.places[x] > 0 {
			o.estimates[x] /= 2
			heap.Fix(o, o.places[x]-1)
		}
	}
	m.changed = m.changed[:0]
}

// Len implements heap.Interface.
func (o *order) Len() int { return len(o.variables) }

// Less implements heap.Interface.
func (o *order) Less(i, j int) bool {
	o.matrix.meter.Add(1)
	x := o.variables[i]
	y := o.variables[j]
	if o.estimates[x] != o.estimates[y] {
		return o.estimates[x] < o.estimates[y]
	}
	return x < y
}

// Swap implements heap.Interface.
func (o *order) Swap(i, j int) {
	o.variables[i], o.variables[j] = o.variables[j], o.variables[i]
	o.places[o.variables[i]] = i + 1
	o.places[o.variables[j]] = j + 1
}

// Push implements heap.Interface.
func (o *order) Push(variable any) {
	x := variable.(circuit.Node)
	o.variables = append(o.variables, x)
	o.places[x] = len(o.variables)
}

// Pop implements heap.Interface.
func (o *order) Pop() any {
	x := o.variables[len(o.variables)-1]
	o.variables = o.variables[:len(o.variables)-1]
	o.places[x] = 0
	return x
}
