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

// Root is the root of the tree in which the parts (groups of clauses) of a refutation are arranged.
// The variables that all parts share belong to Root.
const Root sat.Part = 0

// Branch gives the position of one part (a group of clauses) in a Tree.
type Branch struct {
	Parent sat.Part
	// Level is the quantifier level at which the extracted circuits choose one of the children of
	// Parent. All children of a part have the same level, which is greater than the level of that
	// part.
	Level logic.Level
}

// Variable says where a SAT variable belongs in a Tree, which arranges the clauses of a refutation
// in groups.
type Variable struct {
	// Owner is a node of the Tree such that all clauses that contain the variable are in the node's
	// subtree.
	Owner sat.Part
	// Level is the quantifier level at which the variable gets its value. It is greater than the
	// level of Owner, and less than the level of Owner's children.
	Level logic.Level
}

// Tree arranges the parts of a refutation in a tree. A part is a label for a group of the refuted
// clauses. Only the leaves of the tree have clauses.
type Tree struct {
	// Branches gives the parent and the level of each node of the tree, and is indexed by sat.Part.
	// A parent has a smaller index than its children.
	Branches []Branch
	Variable func(logic.Var) Variable
	// Value returns the literal that stands for a SAT variable in the graph in which the circuits
	// are built.
	Value func(logic.Var) circuit.Lit
}

// A and B are the two parts of a Craig interpolation problem.
const (
	A sat.Part = 1 + iota
	B
)

// Interpolant builds a Craig interpolant in g. The clauses of A imply the interpolant, and the
// clauses of B contradict it. The interpolant reads only shared variables. A variable v is shared
// if `owner(v)` is Root, and its literal in g is `value(v)`. Interpolant returns NoLit if the work
// budget runs out.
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

// chooser builds circuits that choose a path through a Tree, to a leaf whose clauses are
// unsatisfiable. The choices are made at the quantifier levels of the tree's branches, and each
// such level takes one pass over the refutation.
//
// A pass gives each clause a label, which is one of the branches at that level. The label says that
// the clause follows from the input clauses below that branch, once the variables of outer levels
// have their values. An input clause is labelled with its own branch. A resolvent takes the label
// of one of its two antecedents; `resolve` decides which. The label of the empty clause is the
// branch to choose.
type chooser struct {
	Tree
	proof *sat.Antecedents
	graph *circuit.Graph
	meter *work.Meter
	core  []resolution.ID // the clauses in the derivation of the empty clause
	// place maps each node of the Tree to its number among its siblings. If the refutation uses no
	// clause in the node's subtree, the entry is `unused`.
	place []int
	// settled has one entry for each resolution step of the refutation, in order. The refutation is
	// traversed once for each quantifier level, and a traversal may choose one of a step's two
	// antecedents. The entry holds the conditions under which an earlier traversal has already
	// chosen an antecedent.
	settled []settlement
}

const unused = -1

// label identifies a node of the Tree by the node's number among its siblings. The number is in
// binary, lowest bit first, and each bit is the output of a circuit.
type label []circuit.Lit

// settlement records which antecedent of one resolution step has already been chosen. The
// refutation is traversed once for each quantifier level, and a traversal may choose one of the two
// antecedents. `first` is the condition under which an earlier traversal chose the first
// antecedent, and `second` is the condition for the second antecedent.
type settlement struct{ first, second circuit.Lit }

// pass describes one traversal of the refutation. The traversal builds the circuits that choose
// among the children at one level of the Tree.
type pass struct {
	level logic.Level
	width int  // the number of bits in a label
	last  bool // true for the innermost level, which is traversed last
}

// Choose builds in g a condition for each part, that is, for each node of the tree. Under any
// values of the variables, the parts whose conditions hold form a path from the root to a leaf. The
// clauses of that leaf are unsatisfiable under these values. A part's condition reads only
// variables whose level is less than the part's level. Choose returns nil if the meter runs out.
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

// placeParts numbers the children of each node of the Tree, and stores the numbers in c.place. It
// skips subtrees whose clauses the refutation does not use. It returns, for each level, how many
// bits the numbers need.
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

// ancestor walks from the given node of the Tree towards the root, and returns the first node that
// has the given level. It returns Root if there is no such node.
func (c *chooser) ancestor(part sat.Part, level logic.Level) sat.Part {
	for part != Root && c.Branches[part].Level != level {
		part = c.Branches[part].Parent
	}
	return part
}

// equals returns a literal that is true if `number`, read as a binary number, equals `place`.
func (c *chooser) equals(number label, place int) circuit.Lit {
	equal := circuit.True
	for i, bit := range number {
		equal = c.graph.And(equal, bit.NotIf(place>>i&1 == 0))
	}
	return equal
}

// labelPart returns the label that the clauses of a leaf of the Tree start with. Let n be the
// leaf's ancestor at level p.level. The label is the position of n among its siblings, as a binary
// constant.
func (c *chooser) labelPart(leaf sat.Part, p pass) label {
	place := max(c.place[c.ancestor(leaf, p.level)], 0)
	number := make(label, p.width)
	for i := range number {
		number[i] = circuit.True.NotIf(place>>i&1 == 0)
	}
	return number
}

// labelRefutation gives each clause of the refutation a label, which is a binary number whose bits
// are circuits. The label names the child of the Tree to choose at level p.level. labelRefutation
// returns the label of the empty clause.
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

// resolve computes the label of a resolvent. A label says which child in the Tree to choose at the
// current level. `first` and `second` are the labels of the two antecedents, and the second
// antecedent contains `pivot`. The result overwrites `first`.
//
// The resolvent takes the label of one antecedent, by two rules. If the pivot gets its value before
// this level, resolve takes the antecedent whose pivot literal is false. If the pivot occurs only
// below one child k, resolve prefers an antecedent whose label is not k, because the pivot does not
// matter below the other children.
//
// `settled` holds the conditions under which an antecedent was already chosen for an earlier level.
// Such a choice overrides both rules.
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
