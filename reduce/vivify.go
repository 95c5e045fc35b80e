package reduce

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Vivifier shortens clauses by propagation. It falsifies a clause's literals one
// by one until the others conflict, and keeps the literals that the conflict
// needed. Universal reduction applies only inside the clause's innermost block.
//
// See Piette, Hamadi and Saïs, "Vivifying Propositional Clausal Formulae" (ECAI 2008).
type Vivifier struct {
	propagator    *qbcp.Propagator
	f             *formula.Formula
	p             *qbcp.Prober
	scan          formula.Scan
	topic         formula.Topic
	lits, shorter []logic.Lit
}

// NewVivifier returns the technique for the propagator's formula.
func NewVivifier(propagator *qbcp.Propagator) *Vivifier {
	return &Vivifier{propagator: propagator, f: propagator.F, topic: formula.NewTopic(propagator.F, 0)}
}

// Run works within the budget and reports whether it reached its fixed point.
func (v *Vivifier) Run() bool {
	v.p = v.propagator.Prober()
	if v.p == nil {
		return false
	}
	return v.scan.Clauses(v.f, v.topic, v.vivify)
}

func (v *Vivifier) vivify(c formula.Ref) {
	f := v.f
	p := v.p
	if f.Size(c) < 3 {
		return
	}
	// Universals go last, as the literals most worth losing; frequent literals
	// first, as the likeliest to propagate.
	v.lits = append(v.lits[:0], f.Lits(c)...)
	slices.SortFunc(v.lits, func(a, b logic.Lit) int {
		if f.Universal(a) != f.Universal(b) {
			return int(f.Level(a)&1) - int(f.Level(b)&1)
		}
		return f.Count(b) - f.Count(a)
	})
	f.Meter.Add(2 * len(v.lits))
	p.Begin(p.Sound(f.InnermostOf(v.lits)), c)
	v.shorter = v.shorter[:0]
	for _, l := range p.Causes(v.falsify()) {
		if p.Reason(l) == formula.NoRef {
			v.shorter = append(v.shorter, l.Not())
		}
	}
	if len(v.shorter) < len(v.lits) {
		f.Strengthen(c, v.shorter)
		v.propagator.Propagate()
	}
}

// falsify returns literals that cannot all be as the probe has them: a conflict,
// or the clause itself. A literal of it that comes out true is kept in any case.
func (v *Vivifier) falsify() []logic.Lit {
	p := v.p
	for i, l := range v.lits {
		switch p.Value(l) {
		case logic.True:
			v.shorter = append(v.shorter, l)
			return v.lits[i : i+1]
		case logic.Open:
			p.Assume(l.Not())
			if !p.Propagate() {
				return v.f.Lits(p.Conflict())
			}
		case logic.False:
		}
	}
	return v.lits
}
