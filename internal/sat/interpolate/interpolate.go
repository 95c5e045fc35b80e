// Package interpolate turns a refutation into circuits that tell, from the values of shared variables,
// which part of the clauses is contradictory by itself.
//
// With two parts that is the interpolant of Pudlák, "Lower Bounds for Resolution and Cutting Plane Proofs
// and Monotone Computations" (JSL 1997). With a tree of parts it is a winning strategy, as in Beyersdorff,
// Chew and Janota, "On Unification of QBF Resolution-Based Calculi" (MFCS 2014), and Slivovsky, "Strategy
// Extraction by Interpolation" (SAT 2024).
package interpolate

import (
	"maps"
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/resolution"
)

// Root is the part that has what all others share.
const Root sat.Part = 0

// Branch is the place of a part in the tree. It is chosen among its siblings at its level, which is
// theirs too and is later than its parent's.
type Branch struct {
	Parent sat.Part
	Level  logic.Level
}

// Variable says of a variable which part it occurs in or below, and from which level on it has a value.
// That is later than the part's level, and earlier than that of its children.
type Variable struct {
	Owner sat.Part
	Level logic.Level
}

// Tree splits the clauses, which all belong to its leaves.
type Tree struct {
	// Branches is by part; parents come before their children.
	Branches []Branch
	Variable func(logic.Var) Variable
	// Value returns the value of a variable in the graph.
	Value func(logic.Var) circuit.Lit
}

// The parts of a plain interpolation.
const (
	A sat.Part = 1 + iota
	B
)

// Interpolant returns a function of the variables that the Root owns, which A implies and which contradicts B.
// It returns NoLit if the meter runs out.
func Interpolant(proof *sat.Antecedents, g *circuit.Graph, owner func(logic.Var) sat.Part, value func(logic.Var) circuit.Lit, meter *work.Meter) circuit.Lit {
	tree := Tree{Branches: []Branch{{}, A: {Root, 1}, B: {Root, 1}}, Value: value, Variable: func(v logic.Var) Variable {
		return Variable{owner(v), 2 * logic.Level(min(owner(v), 1))}
	}}
	if chosen := tree.Choose(proof, g, meter); chosen != nil {
		return chosen[A].Not()
	}
	return circuit.NoLit
}

// chooser follows, level by level, which part each clause of the refutation can be blamed on. A label is
// the place of that part among its siblings, as the bits of a number.
type chooser struct {
	Tree
	proof *sat.Antecedents
	graph *circuit.Graph
	meter *work.Meter
	core  []resolution.ID
	// place is by part, and negative if the refutation uses none of its clauses.
	place []int
	// settled has, for each step, when earlier levels make it take over its first or its second clause.
	settled [][2]circuit.Lit
}

// Choose returns, by part, when it is on the path to a leaf whose clauses contradict the values. That reads
// only variables from before the part's level. It returns nil if the meter runs out.
func (t Tree) Choose(proof *sat.Antecedents, g *circuit.Graph, meter *work.Meter) []circuit.Lit {
	c := &chooser{Tree: t, proof: proof, graph: g, meter: meter, core: proof.Core(proof.Refutation)}
	widths := c.placeParts()
	chosen := make([]circuit.Lit, len(t.Branches))
	chosen[Root] = circuit.True
	levels := slices.Sorted(maps.Keys(widths))
	for i, level := range levels {
		label := c.labels(level, widths[level], i == len(levels)-1)
		if meter.Spent() {
			return nil
		}
		for part, b := range t.Branches {
			if part > 0 && b.Level == level && c.place[part] >= 0 {
				chosen[part] = g.And(chosen[b.Parent], c.equals(label, c.place[part]))
			}
		}
	}
	return chosen
}

// placeParts numbers the parts in use, and returns the bits that the labels of each level need.
func (c *chooser) placeParts() map[logic.Level]int {
	c.place = slices.Repeat([]int{-1}, len(c.Branches))
	widths := map[logic.Level]int{}
	children := make([]int, len(c.Branches))
	for _, id := range c.core {
		for part, given := sat.PartOf(id); given && part != Root && c.place[part] < 0; part = c.Branches[part].Parent {
			b := c.Branches[part]
			c.place[part], widths[b.Level] = children[b.Parent], max(widths[b.Level], bits.Len(uint(children[b.Parent])))
			children[b.Parent]++
		}
	}
	return widths
}

// ancestor returns the part at or above another that is chosen at a level, or the Root.
func (c *chooser) ancestor(part sat.Part, level logic.Level) sat.Part {
	for part != Root && c.Branches[part].Level != level {
		part = c.Branches[part].Parent
	}
	return part
}

func (c *chooser) equals(label []circuit.Lit, place int) circuit.Lit {
	equal := circuit.True
	for i, bit := range label {
		equal = c.graph.And(equal, bit.NotIf(place>>i&1 == 0))
	}
	return equal
}

// labels returns the label of the empty clause at a level.
func (c *chooser) labels(level logic.Level, width int, last bool) []circuit.Lit {
	labels := make(map[resolution.ID][]circuit.Lit, len(c.core))
	for _, id := range c.core {
		if part, given := sat.PartOf(id); given {
			labels[id] = make([]circuit.Lit, width)
			for i := range width {
				labels[id][i] = circuit.True.NotIf(max(c.place[c.ancestor(part, level)], 0)>>i&1 == 0)
			}
		}
	}
	steps := 0
	for _, id := range c.core {
		chain := c.proof.Chain(id)
		if chain == nil || c.meter.Spent() {
			continue
		}
		label := slices.Clone(labels[chain[0].Antecedent])
		for _, step := range chain[1:] {
			c.settled = logic.Extend(c.settled, steps+1)
			c.resolve(label, labels[step.Antecedent], step.Pivot, level, &c.settled[steps], last)
			steps++
		}
		c.meter.Add(len(chain) * (4 + 12*width))
		labels[id] = label
	}
	return labels[c.proof.Refutation]
}

// resolve gives the resolvent the label of one of its two clauses. A pivot with a value picks the clause in
// which it is false. One without is of no use to a clause that is blamed on another part, so that is picked.
func (c *chooser) resolve(first, second []circuit.Lit, pivot logic.Lit, level logic.Level, settled *[2]circuit.Lit, last bool) {
	g := c.graph
	v := c.Variable(pivot.Var())
	same := slices.Equal(first, second)
	before := *settled
	keepsFirst := circuit.True
	if part := c.ancestor(v.Owner, level); part != Root && c.place[part] >= 0 && (!same || !last) {
		keepsFirst = c.equals(first, c.place[part]).Not()
		if !last {
			settled[0] = g.Or(before[0], g.And(before[1].Not(), keepsFirst))
			settled[1] = g.Or(before[1], g.And(settled[0].Not(), c.equals(second, c.place[part]).Not()))
		}
	} else if v.Level < level && !same {
		keepsFirst = c.Value(pivot.Var()).NotIf(pivot.Negative())
	}
	if !same {
		keepsFirst = g.Or(before[0], g.And(before[1].Not(), keepsFirst))
		for i := range first {
			first[i] = g.Ite(keepsFirst, first[i], second[i])
		}
	}
}
