package define

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
)

// Unique finds the existential variables of a circuit that have a unique Skolem function, and
// substitutes these functions for them. It returns the new circuit and the number of variables
// replaced. Variables for which `keep` returns true are not replaced.
//
// Padoa's test asks whether the circuit's output defines a variable by the variables that it may
// depend on. In ∀x ∃y (x ↔ y) ∧ φ, the variable y is defined as x. The substitution is sound
// because any other value of y makes the output false, so every winning strategy follows the
// definition. Each variable costs one SAT call, which gets a fixed share of the meter's budget.
func Unique(f *formula.Formula, c gate.Recovered, keep func(logic.Var) bool) (gate.Recovered, int) {
	u := newUnique(f, c)
	share := f.Meter.Left()/tuning.PadoaShares + 1
	found := 0
	for i, n := range u.order {
		v := c.Vars[n]
		if f.Universal(v.Pos()) || keep(v) || f.Meter.Spent() {
			continue
		}
		f.Meter.Within(share, func() {
			if u.define(n, u.order[:i]) {
				found++
			}
		})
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
	// order lists the variables in the cone of the output. Each comes after the variables that it
	// may depend on.
	order []circuit.Node
	// extended is a graph, separate from the input circuit, in which the definitions of variables
	// are built.
	extended *circuit.Graph
	// inExtended maps each variable in `order` to the corresponding variable of the graph
	// `extended`.
	inExtended circuit.Image
	// definitions maps each defined variable to its definition, which is a literal of the graph
	// `extended`.
	definitions map[circuit.Node]circuit.Lit
}

// newUnique encodes the circuit for Padoa's test.
func newUnique(f *formula.Formula, c gate.Recovered) *unique {
	u := &unique{
		Recovered:   c,
		f:           f,
		test:        NewPadoa(c.Len(), true, f.Meter),
		extended:    circuit.NewGraph(),
		inExtended:  make(circuit.Image, c.Len()),
		definitions: map[circuit.Node]circuit.Lit{},
	}
	// Each conjunct of the output becomes a clause. Only the nodes below these clauses are encoded.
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
			u.order = append(u.order, n)
			u.inExtended[n] = u.extended.Variable(0)
		} else {
			circuit.Define(n.Pos().NotIf(n == 0), slices.Clone(c.Inputs(n)), circuit.Both, u.add)
		}
	}
	for _, l := range conjuncts {
		u.add(c.Clause(nil, l)...)
	}
	slices.SortStableFunc(u.order, func(a, b circuit.Node) int {
		return f.Rank(c.Vars[a].Pos()) - f.Rank(c.Vars[b].Pos())
	})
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

// define looks for a definition of the variable n, and reports whether it found a definition. The
// definition may read a variable x only if x is in `earlier` and n may depend on x.
func (u *unique) define(n circuit.Node, earlier []circuit.Node) bool {
	var dependencies []logic.Var
	for _, m := range earlier {
		if u.f.MayDependOn(u.Vars[n].Pos(), u.Vars[m].Pos()) {
			dependencies = append(dependencies, logic.Var(m))
		}
	}
	if u.test.Defines(logic.Var(n), dependencies...) != logic.True {
		return false
	}
	litOf := func(m logic.Var) circuit.Lit { return u.inExtended[m] }
	definition := u.test.Definition(u.extended, litOf)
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
	// built maps each node of u.extended to its literal in g. The entry is NoLit until the node has
	// been copied to g.
	built := slices.Repeat(circuit.Image{circuit.NoLit}, u.extended.Len())
	built[0] = circuit.False
	for _, n := range u.order {
		if definition, defined := u.definitions[n]; defined {
			image[n] = g.Substitute(u.extended, definition.Node(), built, nil).NotIf(definition.Negative())
		}
		built[u.inExtended[n].Node()] = image[n]
	}
	g.Compose(u.Graph, image)
	out.Circuit = circuit.Circuit{Graph: g, Output: image.Of(u.Output)}
	out.Lits = circuit.ByVariable(image.Append(nil, u.Lits))
	return out
}
