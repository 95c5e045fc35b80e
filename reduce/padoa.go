package reduce

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/sat/define"
	"qprep/qbcp"
)

// Padoa moves variables out of the innermost block that the matrix defines by outer ones, so that an expansion need
// not copy them. Every winning strategy gives such a variable the value of its definition, which can as well be chosen
// earlier.
type Padoa struct{ f *formula.Formula }

// NewPadoa returns the technique for the propagator's formula.
func NewPadoa(propagator *qbcp.Propagator) *Padoa { return &Padoa{f: propagator.F} }

// Run works within the budget and reports whether it reached its fixed point.
func (p *Padoa) Run() bool {
	f := p.f
	innermost := p.f.Deepest()
	if !f.Linear() || innermost < f.OutermostFor()+2 {
		return true
	}
	test, candidates := p.load(innermost)
	if test == nil {
		return false
	}
	var defined []logic.Var
	share := f.Meter.Left()/tuning.PadoaShares + 1
	complete := true
	for len(candidates) > 0 && !f.Meter.Spent() {
		v := candidates[0]
		result := logic.Open
		candidates = candidates[1:]
		f.Tally.Probes++
		f.Meter.Within(share, func() { result = test.Defines(v) })
		switch {
		case result == logic.False:
			candidates = slices.DeleteFunc(candidates, test.Differs)
			f.Meter.Add(len(candidates))
		case result == logic.True && (!f.Needs(evidence.Herbrand) || p.record(v, test)):
			defined = append(defined, v)
			test.Share(v)
		default:
			complete = false
		}
	}
	for _, v := range defined {
		f.MoveOutward(v, innermost-2)
	}
	return complete && len(candidates)+len(defined) == 0
}

// load returns the test in which all but the last two blocks are shared, and the variables of the last. The test is
// nil if memory or work runs out.
func (p *Padoa) load(innermost logic.Level) (test *define.Padoa, candidates []logic.Var) {
	const perLiteral = 120
	f := p.f
	if !f.Memory.Affords(int64(f.NumLiterals()) * perLiteral) {
		return nil, nil
	}
	test = define.NewPadoa(f.Vars(), f.Needs(evidence.Herbrand), f.Meter)
	for v := range logic.Var(f.Vars()) {
		if !f.Occurs(v) {
			continue
		}
		test.Declare(v, f.Level(v.Pos())+2 <= innermost)
		if f.Level(v.Pos()) == innermost {
			candidates = append(candidates, v)
		}
	}
	for c := range f.Clauses() {
		if f.Meter.Spent() {
			return nil, nil
		}
		test.Add(f.Lits(c)...)
	}
	return test, candidates
}

// record puts the definition that the test has just found on the witness stack. It reports whether that is small enough.
func (p *Padoa) record(v logic.Var, test *define.Padoa) bool {
	f := p.f
	g := circuit.NewGraph()
	nodes := map[logic.Var]circuit.Lit{}
	lits := map[circuit.Node]logic.Lit{}
	output := test.Definition(g, func(x logic.Var) circuit.Lit {
		if nodes[x] == circuit.False {
			nodes[x] = g.Variable(0)
			lits[nodes[x].Node()] = x.Pos()
		}
		return nodes[x]
	})
	if output == circuit.NoLit {
		return false
	}
	output = g.Gate([]circuit.Lit{output})
	var inputs []logic.Lit
	for i, fanout := range (circuit.Circuit{Graph: g, Output: output}).Fanouts() {
		if n := circuit.Node(i); fanout > 0 && !g.IsVariable(n) {
			lits[n] = v.Pos()
			inputs = inputs[:0]
			for _, l := range g.Inputs(n) {
				inputs = append(inputs, lits[l.Node()].NotIf(l.Negative()))
			}
			if n != output.Node() {
				lits[n] = f.Auxiliary(v).Pos()
			}
			// The constant false is the negation of an empty conjunction.
			f.DefineAnd(lits[n].NotIf(n == 0), inputs)
		}
	}
	return true
}
