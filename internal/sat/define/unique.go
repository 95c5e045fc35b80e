package define

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
)

// Unique replaces each existential variable that the output leaves no choice by its definition, as far as the
// meter allows. It returns how many it replaced. Variables for which keep is true stay.
//
// Padoa's test asks whether the variables that one sees define it. Every winning strategy follows the definition,
// and whoever plays otherwise makes the output false.
func Unique(f *formula.Formula, c gate.Recovered, keep func(logic.Var) bool) (gate.Recovered, int) {
	u := newUnique(f, c)
	share := f.Meter.Left()/tuning.PadoaShares + 1
	found := 0
	for i, n := range u.order {
		if v := c.Vars[n]; !f.Universal(v.Pos()) && !keep(v) && !f.Meter.Spent() {
			f.Meter.Within(share, func() {
				if u.define(n, u.order[:i]) {
					found++
				}
			})
		}
	}
	if found == 0 {
		return c, 0
	}
	return u.substitute(), found
}

type unique struct {
	gate.Recovered
	f    *formula.Formula
	test *Padoa
	// order has the variables that the output reads, each after those that it sees.
	order []circuit.Node
	// extended is the circuit with the definitions, which are by node.
	extended    *circuit.Graph
	inExtended  circuit.Image
	definitions map[circuit.Node]circuit.Lit
}

func newUnique(f *formula.Formula, c gate.Recovered) *unique {
	u := &unique{Recovered: c, f: f, test: NewPadoa(c.Len(), true, f.Meter), definitions: map[circuit.Node]circuit.Lit{}}
	u.extended, u.inExtended = circuit.NewGraph(), make(circuit.Image, c.Len())
	// The gates at the top become clauses, and only what these read needs a variable.
	conjuncts, _ := c.Conjuncts(c.Output)
	read := c.ReadBy(conjuncts)
	for _, l := range conjuncts {
		read[l.Node()] = read[l.Node()] || c.IsVariable(l.Node())
	}
	for n := range circuit.Node(c.Len()) {
		if !read[n] {
			continue
		}
		u.test.Declare(logic.Var(n), false)
		if c.IsVariable(n) {
			u.order, u.inExtended[n] = append(u.order, n), u.extended.Variable(0)
		} else {
			circuit.Define(n.Pos().NotIf(n == 0), slices.Clone(c.Inputs(n)), circuit.Both, u.add)
		}
	}
	for _, l := range conjuncts {
		u.add(c.Clause(nil, l)...)
	}
	slices.SortStableFunc(u.order, func(a, b circuit.Node) int { return f.Rank(c.Vars[a].Pos()) - f.Rank(c.Vars[b].Pos()) })
	return u
}

// add gives a clause over nodes to Padoa's test, whose variables are numbered like the nodes.
func (u *unique) add(nodes ...circuit.Lit) {
	clause := make([]logic.Lit, len(nodes))
	for i, l := range nodes {
		clause[i] = logic.Lit(l)
	}
	u.test.Add(clause...)
}

// define looks for a definition of a variable by some earlier ones.
func (u *unique) define(n circuit.Node, earlier []circuit.Node) bool {
	var seen []logic.Var
	for _, m := range earlier {
		if u.f.Sees(u.Vars[n].Pos(), u.Vars[m].Pos()) {
			seen = append(seen, logic.Var(m))
		}
	}
	if u.test.Defines(logic.Var(n), seen...) != logic.True {
		return false
	}
	definition := u.test.Definition(u.extended, func(m logic.Var) circuit.Lit { return u.inExtended[m] })
	if definition != circuit.NoLit {
		u.definitions[n] = definition
	}
	return definition != circuit.NoLit
}

// substitute returns the circuit with the definitions in the place of their variables.
func (u *unique) substitute() gate.Recovered {
	g := circuit.NewGraph()
	image := make(circuit.Image, u.Len())
	out := gate.Recovered{Vars: make([]logic.Var, 1)}
	for n := range u.Nodes() {
		if _, defined := u.definitions[n]; u.IsVariable(n) && !defined {
			image[n] = g.Variable(u.Level(n.Pos()))
			out.Vars = append(out.Vars, u.Vars[n])
		}
	}
	built := slices.Repeat(circuit.Image{circuit.NoLit}, u.extended.Len())
	built[0] = circuit.False
	for _, n := range u.order {
		if definition, defined := u.definitions[n]; defined {
			image[n] = g.Substitute(u.extended, definition.Node(), built, nil).NotIf(definition.Negative())
		}
		built[u.inExtended[n].Node()] = image[n]
	}
	g.Compose(u.Graph, image)
	out.Circuit, out.Lits = circuit.Circuit{Graph: g, Output: image.Of(u.Output)}, circuit.ByVariable(image.Append(nil, u.Lits))
	return out
}
