package define

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/gate"
	"qprep/internal/logic"
	"qprep/internal/sat"
	"qprep/internal/sat/interpolate"
	"qprep/internal/sat/tseitin"
	"qprep/internal/tuning"
)

// Unique replaces each existential variable that the output leaves no choice by its definition, as far as the
// meter allows. It returns how many it replaced. Variables for which keep is true stay.
//
// A variable is defined by those that it sees if two copies of the circuit that agree on these, and are both true,
// cannot differ on it. The interpolant of that refutation is the definition. Every winning strategy follows it,
// and whoever plays otherwise makes the output false. See Slivovsky, "Interpolation-Based Semantic Gate Extraction
// and Its Applications to QBF Preprocessing" (CAV 2020).
func Unique(f *formula.Formula, c gate.Recovered, keep func(logic.Var) bool) (gate.Recovered, int) {
	u := newUnique(f, c)
	share, found := f.Meter.Left()/tuning.PadoaShares+1, 0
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
	f      *formula.Formula
	solver *sat.Solver
	proof  *sat.Antecedents
	// order has the variables that the output reads, each after those that it sees.
	order []circuit.Node
	// copies has a variable's literal in the parts A and B, and tied the one that makes them equal.
	copies [2]circuit.Image
	tied   circuit.Image
	// firstOfB is the first variable of the solver that is local to B, and nodes has what those before stand for.
	firstOfB logic.Var
	nodes    circuit.Image
	// extended is the circuit with the definitions, which are by node.
	extended    *circuit.Graph
	inExtended  circuit.Image
	definitions map[circuit.Node]circuit.Lit
}

func newUnique(f *formula.Formula, c gate.Recovered) *unique {
	u := &unique{Recovered: c, f: f, solver: sat.New(f.Meter), tied: make(circuit.Image, c.Len()), definitions: map[circuit.Node]circuit.Lit{}}
	u.proof, u.extended, u.inExtended = u.solver.KeepAntecedents(), circuit.NewGraph(), make(circuit.Image, c.Len())
	for n, fanout := range c.Fanouts() {
		if n := circuit.Node(n); c.IsVariable(n) && fanout > 0 {
			u.order = append(u.order, n)
		}
	}
	slices.SortStableFunc(u.order, func(a, b circuit.Node) int { return f.Rank(c.Vars[a].Pos()) - f.Rank(c.Vars[b].Pos()) })
	for i := range u.copies {
		u.proof.Part, u.copies[i], u.firstOfB = interpolate.A+sat.Part(i), make(circuit.Image, c.Len()), logic.Var(u.solver.Vars())
		encoder := tseitin.New(c.Graph, u.solver)
		encoder.Require(c.Output, circuit.Both)
		for _, n := range u.order {
			u.copies[i][n] = encoder.Lit(n.Pos(), circuit.Both)
		}
		if i == 0 {
			u.nodes = encoder.Nodes()
		}
	}
	for _, n := range u.order {
		a, b := u.copies[0][n], u.copies[1][n]
		u.tied[n], u.inExtended[n] = u.solver.NewVar().Pos(), u.extended.Variable(0)
		u.solver.Add(u.tied[n].Not(), a.Not(), b)
		u.solver.Add(u.tied[n].Not(), a, b.Not())
	}
	u.proof.AssumedIn = func(l logic.Lit) sat.Part {
		if l.Var() < u.firstOfB {
			return interpolate.A
		}
		return interpolate.B
	}
	return u
}

// define looks for a definition of a variable by some earlier ones.
func (u *unique) define(n circuit.Node, earlier []circuit.Node) bool {
	var assumptions []logic.Lit
	for _, m := range earlier {
		if u.f.Sees(u.Vars[n].Pos(), u.Vars[m].Pos()) {
			assumptions = append(assumptions, u.tied[m])
		}
	}
	if u.solver.Solve(append(assumptions, u.copies[0][n], u.copies[1][n].Not())...) != logic.False {
		return false
	}
	before := u.extended.Len()
	definition := interpolate.Interpolant(u.proof, u.extended, func(v logic.Var) sat.Part {
		if v >= u.firstOfB {
			return interpolate.B
		}
		if m := u.nodes[v].Var(); u.IsVariable(m) {
			if _, shared := slices.BinarySearch(u.solver.Core(), u.tied[m]); shared {
				return interpolate.Root
			}
		}
		return interpolate.A
	}, func(v logic.Var) circuit.Lit { return u.inExtended.Of(u.nodes[v]) }, u.f.Meter)
	if definition == logic.NoLit || u.extended.Len()-before > tuning.MaxDefinition {
		return false
	}
	u.definitions[n] = definition
	return true
}

// substitute returns the circuit with the definitions in the place of their variables.
func (u *unique) substitute() gate.Recovered {
	g, image := circuit.NewGraph(), make(circuit.Image, u.Len())
	out := gate.Recovered{Vars: make([]logic.Var, 1)}
	for n := range u.Nodes() {
		if _, defined := u.definitions[n]; u.IsVariable(n) && !defined {
			image[n], out.Vars = g.Variable(u.Level(n.Pos())), append(out.Vars, u.Vars[n])
		}
	}
	built := slices.Repeat(circuit.Image{logic.NoLit}, u.extended.Len())
	built[0] = circuit.False
	for _, n := range u.order {
		if definition, defined := u.definitions[n]; defined {
			image[n] = g.Substitute(u.extended, definition.Var(), built, nil).NotIf(definition.Negative())
		}
		built[u.inExtended[n].Var()] = image[n]
	}
	g.Compose(u.Graph, image)
	out.Circuit, out.Lits = circuit.Circuit{Graph: g, Output: image.Of(u.Output)}, image.Append(nil, u.Lits)
	return out
}
