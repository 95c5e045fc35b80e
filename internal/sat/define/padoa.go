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

// Padoa is Padoa's test for definability. Clauses define a variable y by the variables X if two
// copies of the clauses that agree on X cannot differ on y. The interpolant of the refutation is
// then a definition of y. For example, (y ∨ x)(¬y ∨ ¬x) defines y by x, with the interpolant ¬x.
//
// Each test is one incremental SAT call on twice the clauses. See Slivovsky, "Interpolation-Based
// Semantic Gate Extraction and Its Applications to QBF Preprocessing" (CAV 2020).
type Padoa struct {
	meter  *work.Meter
	solver *sat.Solver
	proof  *sat.Antecedents
	// inA and inB map each variable to its SAT literal in the first and in the second copy of the
	// clauses.
	inA, inB solverLits
	// agree maps each variable to a selector literal. If the selector is true, the variable has the
	// same value in both copies of the clauses. The entry is NoLit until the selector is first
	// needed.
	agree solverLits
	// owners maps each variable of the SAT solver to the side of the interpolation problem in which
	// it occurs: copy A of the clauses, copy B, or both.
	owners []sat.Part
	// sources maps each variable of the SAT solver back to a variable v of the caller. The solver's
	// variable is either one of the two copies of v, or the selector that makes these copies equal.
	sources []logic.Var
	clause  []logic.Lit // the scratch space of addCopy
}

// solverLits maps each variable of the clauses to a literal of the SAT solver.
type solverLits = logic.Translation[logic.Lit, logic.Lit]

// NewPadoa returns a definability test for clauses whose variables are less than `vars`.
// [Padoa.Definition] may be called only if `interpolates` is true.
func NewPadoa(vars int, interpolates bool, meter *work.Meter) *Padoa {
	p := &Padoa{
		meter:  meter,
		solver: sat.New(meter),
		proof:  &sat.Antecedents{},
		inA:    make(solverLits, vars),
		inB:    make(solverLits, vars),
		agree:  slices.Repeat(solverLits{logic.NoLit}, vars),
	}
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

// Declare must be called on each variable before it is used in a clause. Padoa's test works on two
// copies of the clauses. If `shared` is true, v always has the same value in both copies.
func (p *Padoa) Declare(v logic.Var, shared bool) {
	if shared {
		p.inA[v] = p.newLit(v, interpolate.Root)
		p.inB[v] = p.inA[v]
		return
	}
	p.inA[v] = p.newLit(v, interpolate.A)
	p.inB[v] = p.newLit(v, interpolate.B)
	// The SAT solver is made to prefer opposite values for the two copies of v. The copies of many
	// variables then tend to differ in a model, and such a model shows that none of these variables
	// is defined.
	p.solver.Prefer(p.inB[v])
}

// Add adds a clause to both copies of the formula that Padoa's test compares. A clause that has
// only variables shared by the two copies is added once.
func (p *Padoa) Add(clause ...logic.Lit) {
	p.addCopy(interpolate.A, p.inA, clause)
	unshared := func(l logic.Lit) bool { return p.inA.Of(l) != p.inB.Of(l) }
	if slices.ContainsFunc(clause, unshared) {
		p.addCopy(interpolate.B, p.inB, clause)
	}
}

func (p *Padoa) addCopy(part sat.Part, lits solverLits, clause []logic.Lit) {
	p.proof.Part = part
	p.clause = lits.Append(p.clause[:0], clause)
	p.solver.Add(p.clause...)
}

// Share makes v have the same value in both copies of the clauses, in all later tests.
func (p *Padoa) Share(v logic.Var) {
	p.owners[p.inA[v].Var()] = interpolate.Root
	p.equate(v)
}

// equate adds the clauses of (vA ↔ vB) ∨ u1 ∨ … ∨ un. Here vA and vB stand for v in the two copies
// of the formula, and u1 to un are the literals in `unless`.
func (p *Padoa) equate(v logic.Var, unless ...logic.Lit) {
	p.proof.Part = interpolate.B
	p.solver.Add(append([]logic.Lit{p.inA[v].Not(), p.inB[v]}, unless...)...)
	p.solver.Add(append([]logic.Lit{p.inA[v], p.inB[v].Not()}, unless...)...)
}

// Defines returns True if the shared variables together with the given variables define v, and
// False if they do not. It returns Open if the meter runs out.
func (p *Padoa) Defines(v logic.Var, given ...logic.Var) logic.Value {
	var assumptions []logic.Lit
	for _, x := range given {
		if p.agree[x] == logic.NoLit {
			p.agree[x] = p.newLit(x, interpolate.B)
			p.equate(x, p.agree[x].Not())
		}
		assumptions = append(assumptions, p.agree[x])
	}
	// v is defined unless its two copies, A and B, can differ. The two copies of the clauses are
	// symmetric, so it is enough to test whether v can be true in A and false in B.
	assumptions = append(assumptions, p.inA[v], p.inB[v].Not())
	return -p.solver.Solve(assumptions...)
}

// Differs may be called after Defines has returned False. The SAT solver then has a model of two
// copies of the clauses, and Differs reports whether v has different values in the two copies. If
// so, the variables that failed to define the tested variable do not define v either.
func (p *Padoa) Differs(v logic.Var) bool {
	return p.solver.Value(p.inA[v]) != p.solver.Value(p.inB[v])
}

// Definition may be called after Defines has returned True for a variable. It builds that
// variable's definition in g. litOf gives the literal in g of each defining variable. Definition
// returns NoLit if the definition has too many gates or the work budget runs out.
func (p *Padoa) Definition(g *circuit.Graph, litOf func(logic.Var) circuit.Lit) circuit.Lit {
	before := g.Len()
	value := func(x logic.Var) circuit.Lit { return litOf(p.sources[x]) }
	definition := interpolate.Interpolant(p.proof, g, p.ownerInRefutation, value, p.meter)
	if g.Len()-before > tuning.MaxDefinition {
		return circuit.NoLit
	}
	return definition
}

// ownerInRefutation returns where the SAT variable x belongs for interpolation: to copy A of the
// clauses, to copy B, or to both copies (Root). A variable of copy A counts as belonging to both if
// the latest refutation needed the assumption that the variable equals its counterpart in copy B.
func (p *Padoa) ownerInRefutation(x logic.Var) sat.Part {
	_, agreed := slices.BinarySearch(p.solver.Core(), p.agree[p.sources[x]])
	if agreed && p.owners[x] == interpolate.A {
		return interpolate.Root
	}
	return p.owners[x]
}
