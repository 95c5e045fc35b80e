package reduce

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/evidence"
	"qprep/internal/formula"
	"qprep/internal/logic"
	"qprep/internal/sat"
	"qprep/internal/sat/interpolate"
	"qprep/internal/tuning"
	"qprep/qbcp"
)

// Padoa moves variables out of the innermost block that the matrix defines by outer
// ones, so that an expansion need not copy them. A variable is defined by some others
// if two copies of the matrix that share only these cannot differ on it. Every winning
// strategy then gives it that value, which can as well be chosen earlier.
//
// See Slivovsky, "Interpolation-Based Semantic Gate Extraction and Its Applications to QBF
// Preprocessing" (CAV 2020).
type Padoa struct {
	f *formula.Formula
	// definitions is set if functions are kept.
	definitions *definitions
}

// definitions is what interpolation needs.
type definitions struct {
	proof *sat.Antecedents
	// owners and vars are by variable of the solver.
	owners []sat.Part
	vars   []logic.Var
}

// define records the definition that the solver has just proved, if functions are kept. It reports
// whether that is small enough.
func (p *Padoa) define(v logic.Var, copies [2]circuit.Image) bool {
	d, f := p.definitions, p.f
	if d == nil {
		return true
	}
	g, nodes := circuit.NewGraph(), map[logic.Var]circuit.Lit{}
	lits := map[circuit.Node]logic.Lit{}
	output := interpolate.Interpolant(d.proof, g, func(x logic.Var) sat.Part { return d.owners[x] }, func(x logic.Var) circuit.Lit {
		if nodes[d.vars[x]] == circuit.False {
			nodes[d.vars[x]] = g.Variable(0)
			lits[nodes[d.vars[x]].Var()] = d.vars[x].Pos()
		}
		return nodes[d.vars[x]]
	}, f.Meter)
	if output == logic.NoLit || g.Len() > tuning.MaxDefinition {
		return false
	}
	output = g.Gate([]circuit.Lit{output})
	var inputs []logic.Lit
	for i, fanout := range (circuit.Circuit{Graph: g, Output: output}).Fanouts() {
		if n := circuit.Node(i); fanout > 0 && !g.IsVariable(n) {
			lits[n], inputs = v.Pos(), inputs[:0]
			for _, l := range g.Inputs(n) {
				inputs = append(inputs, lits[l.Var()].NotIf(l.Negative()))
			}
			if n != output.Var() {
				lits[n] = f.Auxiliary(v).Pos()
			}
			// The constant false is the negation of an empty conjunction.
			f.DefineAnd(lits[n].NotIf(n == 0), inputs)
		}
	}
	// The two copies of v are tied from now on, and B reads the first.
	d.owners[copies[0][v].Var()] = interpolate.Root
	return true
}

// NewPadoa returns the technique for the propagator's formula.
func NewPadoa(propagator *qbcp.Propagator) *Padoa { return &Padoa{f: propagator.F} }

// Run works within the budget and reports whether it reached its fixed point.
func (p *Padoa) Run() bool {
	f, innermost := p.f, p.f.Deepest()
	if !f.Linear() || innermost < f.OutermostFor()+2 {
		return true
	}
	p.definitions = nil
	solver, copies, candidates := p.load(innermost)
	if solver == nil {
		return false
	}
	var defined []logic.Var
	share, complete := f.Meter.Left()/tuning.PadoaShares+1, true
	for len(candidates) > 0 && !f.Meter.Spent() {
		v, result := candidates[0], logic.Open
		a, b := copies[0][v], copies[1][v]
		candidates = candidates[1:]
		f.Tally.Probes++
		// The copies are alike, so one way to differ is enough.
		f.Meter.Within(share, func() { result = solver.Solve(a, b.Not()) })
		switch result {
		case logic.False:
			if !p.define(v, copies) {
				complete = false
				continue
			}
			defined = append(defined, v)
			solver.Add(a.Not(), b)
			solver.Add(a, b.Not())
		case logic.True:
			candidates = slices.DeleteFunc(candidates, func(v logic.Var) bool { return solver.Value(copies[0][v]) != solver.Value(copies[1][v]) })
			f.Meter.Add(len(candidates))
		case logic.Open:
			complete = false
		}
	}
	for _, v := range defined {
		f.MoveOutward(v, innermost-2)
	}
	return complete && len(candidates)+len(defined) == 0
}

// load returns two copies of the matrix that share all but the last two blocks, and the
// variables of the last. The solver is nil if memory or work runs out.
func (p *Padoa) load(innermost logic.Level) (solver *sat.Solver, copies [2]circuit.Image, candidates []logic.Var) {
	const perLiteral = 120
	f := p.f
	if !f.Memory.Affords(int64(f.NumLiterals()) * perLiteral) {
		return nil, copies, nil
	}
	solver, copies = sat.New(f.Meter), [2]circuit.Image{make(circuit.Image, f.Vars()), make(circuit.Image, f.Vars())}
	d := &definitions{proof: &sat.Antecedents{}}
	if f.Needs(evidence.Herbrand) {
		d.proof, p.definitions = solver.KeepAntecedents(), d
		d.proof.AssumedIn = func(l logic.Lit) sat.Part { return d.owners[l.Var()] }
	}
	for v := range logic.Var(f.Vars()) {
		if !f.Occurs(v) {
			continue
		}
		copies[0][v] = solver.NewVar().Pos()
		copies[1][v] = copies[0][v]
		if f.Level(v.Pos())+2 > innermost {
			copies[1][v] = solver.NewVar().Pos()
			solver.Prefer(copies[1][v])
			d.owners, d.vars = append(d.owners, interpolate.A, interpolate.B), append(d.vars, v, v)
		} else {
			d.owners, d.vars = append(d.owners, interpolate.Root), append(d.vars, v)
		}
		if f.Level(v.Pos()) == innermost {
			candidates = append(candidates, v)
		}
	}
	var clause []logic.Lit
	for c := range f.Clauses() {
		if f.Meter.Spent() {
			return nil, copies, nil
		}
		d.proof.Part = interpolate.A
		solver.Add(copies[0].Append(clause[:0], f.Lits(c))...)
		d.proof.Part = interpolate.B
		if f.InnermostOf(f.Lits(c)) == innermost {
			clause = copies[1].Append(clause[:0], f.Lits(c))
			solver.Add(clause...)
		}
	}
	return solver, copies, candidates
}
