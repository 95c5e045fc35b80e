// Package interpolate extracts circuits from a resolution refutation.
//
// The refuted clauses are divided into parts. Given values for the variables that the parts share,
// the circuits name a part that is unsatisfiable by itself. For example, take A = {(a), (¬a ∨ s)}
// and B = {(¬s)}. If s is false then A is unsatisfiable, and if s is true then B is. The cost is a
// few gates for each resolution step and each level of the tree of parts.
//
// With two parts the result is the interpolant of Pudlák, "Lower Bounds for Resolution and Cutting
// Plane Proofs and Monotone Computations" (JSL 1997). With the tree of an expansion as the parts,
// the result is a winning strategy. See Beyersdorff, Chew and Janota, "On Unification of QBF
// Resolution-Based Calculi" (MFCS 2014), and Slivovsky, "Strategy Extraction by Interpolation"
// (SAT 2024).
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

// Root is the root of the tree of parts. It owns the variables that all parts share.
const Root sat.Part = 0

// Branch gives the position of a part in the tree.
type Branch struct {
	Parent sat.Part
	// Level is the quantifier level at which one of Parent's children is chosen. Siblings have the
	// same level, and it is greater than their parent's.
	Level logic.Level
}

// Variable gives the position of a SAT variable in the tree.
type Variable struct {
	// Owner is a part whose subtree holds all clauses that contain the variable.
	Owner sat.Part
	// Level is the quantifier level at which the variable gets its value. It is greater than the
	// level of Owner, and less than the level of Owner's children.
	Level logic.Level
}

// Tree arranges the parts of a refutation. Only the leaves of the tree have clauses.
type Tree struct {
	// Branches is indexed by part. A parent comes before its children.
	Branches []Branch
	Variable func(logic.Var) Variable
	// Value returns the literal of the graph that stands for a SAT variable.
	Value func(logic.Var) circuit.Lit
}

// A and B are the two parts of a Craig interpolation problem.
const (
	A sat.Part = 1 + iota
	B
)

// Interpolant builds in g a function that is implied by A and contradicts B. The function reads
// only variables whose owner is Root, and value gives their literals in g. Interpolant returns
// NoLit if the meter runs out.
func Interpolant(
	proof *sat.Antecedents,
	g *circuit.Graph,
	owner func(logic.Var) sat.Part,
	value func(logic.Var) circuit.Lit,
	meter *work.Meter,
) circuit.Lit {
	const (
		sharedLevel logic.Level = iota
		choiceLevel
		localLevel
	)
	leaf := Branch{Parent: Root, Level: choiceLevel}
	tree := Tree{
		Branches: []Branch{Root: {}, A: leaf, B: leaf},
		Value:    value,
		Variable: func(v logic.Var) Variable {
			if part := owner(v); part != Root {
				return Variable{Owner: part, Level: localLevel}
			}
			return Variable{Owner: Root, Level: sharedLevel}
		},
	}
	chosen := tree.Choose(proof, g, meter)
	if chosen == nil {
		return circuit.NoLit
	}
	return chosen[A].Not()
}

// chooser makes one pass over the refutation for each level of the tree. A pass labels each clause
// with the child to choose at that level. The label of the empty clause is the result.
//
// Under given values of the earlier variables, each resolvent follows from just one of its two
// antecedents, as far as the chosen part is concerned. The resolvent takes that antecedent's label.
type chooser struct {
	Tree
	proof *sat.Antecedents
	graph *circuit.Graph
	meter *work.Meter
	core  []resolution.ID // the clauses in the derivation of the empty clause
	// place maps each part to its number among its siblings. The entry is the constant unused if
	// the refutation uses no clause in the part's subtree.
	place []int
	// settled records, for each resolution step of core in order, the conditions under which
	// earlier passes have already chosen one of the step's antecedents.
	settled []settlement
}

const unused = -1

// label identifies a part by its number among its siblings. The number is in binary, with a circuit
// for each bit, lowest bit first.
type label []circuit.Lit

// settlement holds the conditions under which the passes for earlier levels have already decided
// that a resolvent takes the label of its first antecedent, or of its second.
type settlement struct{ first, second circuit.Lit }

// pass describes one pass over the refutation.
type pass struct {
	level logic.Level
	width int  // the number of bits in a label
	last  bool // true for the innermost level, whose settlements no later pass would read
}

// Choose builds in g a condition for each part. For any values of the variables, the parts whose
// conditions hold form a path to a leaf whose clauses are unsatisfiable under these values. A part's
// condition reads only variables of levels before the part's. Choose returns nil if the meter runs
// out.
func (t Tree) Choose(proof *sat.Antecedents, g *circuit.Graph, meter *work.Meter) []circuit.Lit {
	c := &chooser{Tree: t, proof: proof, graph: g, meter: meter, core: proof.Core(proof.Refutation)}
	widths := c.placeParts()
	chosen := make([]circuit.Lit, len(t.Branches))
	chosen[Root] = circuit.True
	levels := slices.Sorted(maps.Keys(widths))
	for i, level := range levels {
		choice := c.labelRefutation(pass{level: level, width: widths[level], last: i == len(levels)-1})
		if meter.Spent() {
			return nil
		}
		for part, b := range t.Branches {
			if part > 0 && b.Level == level && c.place[part] != unused {
				chosen[part] = g.And(chosen[b.Parent], c.equals(choice, c.place[part]))
			}
		}
	}
	return chosen
}

// placeParts sets c.place. It returns the number of bits that the labels of each level need.
func (c *chooser) placeParts() map[logic.Level]int {
	c.place = slices.Repeat([]int{unused}, len(c.Branches))
	widths := map[logic.Level]int{}
	children := make([]int, len(c.Branches))
	for _, id := range c.core {
		part, given := sat.PartOf(id)
		for given && part != Root && c.place[part] == unused {
			b := c.Branches[part]
			c.place[part] = children[b.Parent]
			children[b.Parent]++
			widths[b.Level] = max(widths[b.Level], bits.Len(uint(c.place[part])))
			part = b.Parent
		}
	}
	return widths
}

// ancestor returns the part with the given level on the path from part to the root. It returns
// Root if the path has no such part.
func (c *chooser) ancestor(part sat.Part, level logic.Level) sat.Part {
	for part != Root && c.Branches[part].Level != level {
		part = c.Branches[part].Parent
	}
	return part
}

// equals returns the condition under which the bits of number encode the integer place.
func (c *chooser) equals(number label, place int) circuit.Lit {
	equal := circuit.True
	for i, bit := range number {
		equal = c.graph.And(equal, bit.NotIf(place>>i&1 == 0))
	}
	return equal
}

// labelPart returns the constant label of the input clauses of a leaf.
func (c *chooser) labelPart(leaf sat.Part, p pass) label {
	place := max(c.place[c.ancestor(leaf, p.level)], 0)
	number := make(label, p.width)
	for i := range number {
		number[i] = circuit.True.NotIf(place>>i&1 == 0)
	}
	return number
}

// labelRefutation labels every clause of the core, and returns the label of the empty clause.
func (c *chooser) labelRefutation(p pass) label {
	labels := make(map[resolution.ID]label, len(c.core))
	for _, id := range c.core {
		if part, given := sat.PartOf(id); given {
			labels[id] = c.labelPart(part, p)
		}
	}
	steps := 0
	for _, id := range c.core {
		chain := c.proof.Chain(id)
		if chain == nil || c.meter.Spent() {
			continue
		}
		resolvent := slices.Clone(labels[chain[0].Antecedent])
		for _, step := range chain[1:] {
			c.settled = logic.Extend(c.settled, steps+1)
			c.resolve(resolvent, labels[step.Antecedent], step.Pivot, &c.settled[steps], p)
			steps++
		}
		c.meter.Add(len(chain) * (4 + 12*p.width))
		labels[id] = resolvent
	}
	return labels[c.proof.Refutation]
}

// resolve overwrites first with the label of the resolvent. first and second are the labels of the
// two antecedents, and the second antecedent contains pivot.
//
// If the pivot has a value before this level, the antecedent whose pivot literal is false is taken.
// If the pivot is local to one child, an antecedent that is labelled with another child does not
// need its pivot literal, so that antecedent is taken. Where settled says that the pass for an
// earlier level has already chosen an antecedent, that choice overrides both rules.
func (c *chooser) resolve(first, second label, pivot logic.Lit, settled *settlement, p pass) {
	g := c.graph
	v := c.Variable(pivot.Var())
	child := c.ancestor(v.Owner, p.level)
	local := child != Root && c.place[child] != unused
	same := slices.Equal(first, second)
	before := *settled
	keepsFirst := circuit.True
	switch {
	case local && (!same || !p.last):
		keepsFirst = c.equals(first, c.place[child]).Not()
		if !p.last {
			settled.first = g.Or(before.first, g.And(before.second.Not(), keepsFirst))
			keepsSecond := c.equals(second, c.place[child]).Not()
			settled.second = g.Or(before.second, g.And(settled.first.Not(), keepsSecond))
		}
	case v.Level < p.level && !same:
		keepsFirst = c.Value(pivot.Var()).NotIf(pivot.Negative())
	}
	if same {
		return
	}
	keepsFirst = g.Or(before.first, g.And(before.second.Not(), keepsFirst))
	for i := range first {
		first[i] = g.Ite(keepsFirst, first[i], second[i])
	}
}
