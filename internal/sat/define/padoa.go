package define

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/interpolate"
)

// Padoa is Padoa's test. Some clauses define a variable by others if two copies of the clauses that agree on these
// cannot differ on it. The interpolant of that refutation is the definition. See Slivovsky, "Interpolation-Based
// Semantic Gate Extraction and Its Applications to QBF Preprocessing" (CAV 2020).
type Padoa struct {
	meter  *work.Meter
	solver *sat.Solver
	proof  *sat.Antecedents
	// copies has each variable's literals in the parts A and B, and agree one that makes them equal, or NoLit.
	copies [2]solverLits
	agree  solverLits
	// owners and sources are by variable of the solver.
	owners  []sat.Part
	sources []logic.Var
	clause  []logic.Lit
}

// solverLits maps each variable of the clauses to a literal of the SAT solver.
type solverLits = logic.Translation[logic.Lit, logic.Lit]

// NewPadoa returns the test for some number of variables. Definition needs interpolates to be set.
func NewPadoa(vars int, interpolates bool, meter *work.Meter) *Padoa {
	p := &Padoa{meter: meter, solver: sat.New(meter), proof: &sat.Antecedents{}, agree: slices.Repeat(solverLits{logic.NoLit}, vars)}
	p.copies = [2]solverLits{make(solverLits, vars), make(solverLits, vars)}
	if interpolates {
		p.proof = p.solver.KeepAntecedents()
	}
	p.proof.AssumedIn = func(l logic.Lit) sat.Part { return p.owners[l.Var()] }
	return p
}

func (p *Padoa) newLit(source logic.Var, owner sat.Part) logic.Lit {
	p.owners = append(p.owners, owner)
	p.sources = append(p.sources, source)
	return p.solver.NewVar().Pos()
}

// Declare makes a variable known before its clauses. The copies always agree on a shared one.
func (p *Padoa) Declare(v logic.Var, shared bool) {
	if shared {
		p.copies[0][v] = p.newLit(v, interpolate.Root)
		p.copies[1][v] = p.copies[0][v]
		return
	}
	p.copies[0][v], p.copies[1][v] = p.newLit(v, interpolate.A), p.newLit(v, interpolate.B)
	p.solver.Prefer(p.copies[1][v])
}

// Add adds a clause to both copies.
func (p *Padoa) Add(clause ...logic.Lit) {
	for i, image := range p.copies {
		if i == 0 || slices.ContainsFunc(clause, func(l logic.Lit) bool { return image.Of(l) != p.copies[0].Of(l) }) {
			p.proof.Part, p.clause = interpolate.A+sat.Part(i), image.Append(p.clause[:0], clause)
			p.solver.Add(p.clause...)
		}
	}
}

// Share makes the copies agree on a variable from now on.
func (p *Padoa) Share(v logic.Var) {
	p.owners[p.copies[0][v].Var()] = interpolate.Root
	p.equate(v)
}

func (p *Padoa) equate(v logic.Var, unless ...logic.Lit) {
	a := p.copies[0][v]
	b := p.copies[1][v]
	p.proof.Part = interpolate.B
	p.solver.Add(append(unless, a.Not(), b)...)
	p.solver.Add(append(unless, a, b.Not())...)
}

// Defines reports whether the shared variables and some given ones define v. It is Open if the meter runs out.
func (p *Padoa) Defines(v logic.Var, given ...logic.Var) logic.Value {
	var assumptions []logic.Lit
	for _, x := range given {
		if p.agree[x] == logic.NoLit {
			p.agree[x] = p.newLit(x, interpolate.B)
			p.equate(x, p.agree[x].Not())
		}
		assumptions = append(assumptions, p.agree[x])
	}
	// The copies are alike, so one way to differ is enough.
	return -p.solver.Solve(append(assumptions, p.copies[0][v], p.copies[1][v].Not())...)
}

// Differs reports whether the copies differed on a variable, after Defines returned False. It is not defined either.
func (p *Padoa) Differs(v logic.Var) bool {
	return p.solver.Value(p.copies[0][v]) != p.solver.Value(p.copies[1][v])
}

// Definition builds the one that Defines has just found, over the variables' literals in a graph. It returns NoLit if
// that is too large.
func (p *Padoa) Definition(g *circuit.Graph, litOf func(logic.Var) circuit.Lit) circuit.Lit {
	before := g.Len()
	definition := interpolate.Interpolant(p.proof, g, func(x logic.Var) sat.Part {
		if _, agreed := slices.BinarySearch(p.solver.Core(), p.agree[p.sources[x]]); agreed && p.owners[x] == interpolate.A {
			return interpolate.Root
		}
		return p.owners[x]
	}, func(x logic.Var) circuit.Lit { return litOf(p.sources[x]) }, p.meter)
	if g.Len()-before > tuning.MaxDefinition {
		return circuit.NoLit
	}
	return definition
}
