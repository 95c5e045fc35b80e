package gate

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/formula"
)

// Recovery says which definitions become gates besides those that a Finder knows.
type Recovery struct {
	// OneSided also takes definitions that are a choice and no consequence: if no clause
	// with ¬l has an inner variable, l can be true exactly when these clauses allow it.
	OneSided bool
	// Semantic, if set, returns clauses of a variable that leave it no choice and have
	// no inner variable, or nil.
	Semantic func(logic.Var) []formula.Ref
}

// Recovered is a formula as a circuit of the same truth value. A winning strategy for
// the circuit wins the formula, with the gates as the functions of defined variables.
type Recovered struct {
	circuit.Circuit
	// Lits has the literal for each variable of the formula; False if it does not occur.
	Lits circuit.ByVariable
	// Vars has, by node, the formula's variable for each of the circuit's.
	Vars []logic.Var
}

// definition says that output is true exactly when the clauses with its negation allow it.
type definition struct {
	output  logic.Lit
	clauses []formula.Ref
	// exact tells that the other clauses hold then too, and need not stay.
	exact bool
}

type recoverer struct {
	f           *formula.Formula
	definitions []definition // by variable; without clauses if it has none
	taken       []formula.Ref
	// read has the variables that a two-sided definition reads.
	read []bool
}

// Recover returns the formula as a circuit. Frozen variables stay variables. Once the
// meter is spent it finds no further definition.
func (how Recovery) Recover(f *formula.Formula) Recovered {
	r := &recoverer{f: f, definitions: make([]definition, f.Vars()), read: make([]bool, f.Vars())}
	r.twoSided(how.Semantic)
	if how.OneSided {
		r.oneSided()
	}
	for _, c := range r.taken {
		f.Clear(c, formula.Visited)
	}
	return r.build()
}

// open yields the variables that may still be defined. Encoders number a gate after its
// inputs, so where the clauses could define either, the later one gets them.
func (r *recoverer) open(yield func(logic.Var) bool) {
	for i := r.f.Vars() - 1; i >= 0 && !r.f.Meter.Spent(); i-- {
		if r.definable(logic.Var(i)) && !yield(logic.Var(i)) {
			return
		}
	}
}

func (r *recoverer) definable(v logic.Var) bool {
	return r.definitions[v].clauses == nil && r.f.Occurs(v) && !r.f.Universal(v.Pos()) && !r.f.Frozen(v.Pos())
}

func (r *recoverer) isTaken(c formula.Ref) bool { return r.f.Has(c, formula.Visited) }

func (r *recoverer) define(output logic.Lit, clauses []formula.Ref, exact, twoSided bool) {
	r.definitions[output.Var()] = definition{output, slices.Clone(clauses), exact}
	r.taken = append(r.taken, clauses...)
	for _, c := range clauses {
		r.f.Set(c, formula.Visited)
		for _, l := range r.f.Lits(c) {
			r.read[l.Var()] = r.read[l.Var()] || twoSided
		}
	}
}

func (r *recoverer) twoSided(semantic func(logic.Var) []formula.Ref) {
	f := r.f
	finder := NewFinder(r.f)
	// A conjunction shows which variable is its output; a parity or an equivalence does not.
	for _, plain := range [...]bool{true, false} {
		for v := range r.open {
			found := finder.Find(v, func(g *Gate) bool {
				return (!plain || g.Kind == And && len(g.Inputs) > 1) && f.SeesAll(v.Pos(), g.Inputs) && !slices.ContainsFunc(g.Clauses, r.isTaken)
			})
			if found != nil {
				r.define(found.Output, found.Clauses, true, true)
			}
		}
	}
	if semantic == nil {
		return
	}
	for v := range r.open {
		if clauses := semantic(v); clauses != nil && !slices.ContainsFunc(clauses, r.isTaken) {
			r.define(v.Pos(), clauses, false, true)
		}
	}
}

// oneSided goes from each root to the variables whose uses all lie in definitions.
func (r *recoverer) oneSided() {
	f := r.f
	var queue []logic.Lit
	for v := range r.open {
		for _, l := range v.Lits() {
			if r.mayDefine(l) && !slices.ContainsFunc(f.Occurrences(l.Not()), func(c formula.Ref) bool { return !r.isLast(v, c) }) {
				queue = append(queue, l)
			}
		}
		for ; len(queue) > 0 && !f.Meter.Spent(); queue = queue[1:] {
			l := queue[0]
			if !r.mayDefine(l) {
				continue
			}
			r.define(l, f.Occurrences(l.Not()), true, false)
			for _, c := range f.Occurrences(l.Not()) {
				for _, k := range f.Lits(c) {
					if f.Count(k) <= tuning.MaxUses && !slices.ContainsFunc(f.Occurrences(k), func(d formula.Ref) bool { return !r.isTaken(d) }) {
						queue = append(queue, k)
					}
				}
			}
		}
	}
}

// isLast reports whether no variable of c comes after v, by level and then by number.
func (r *recoverer) isLast(v logic.Var, c formula.Ref) bool {
	return !slices.ContainsFunc(r.f.Lits(c), func(k logic.Lit) bool { return k.Var() > v && r.f.Level(k) == r.f.Level(v.Pos()) })
}

// mayDefine reports whether l can be as true as its clauses allow. That must harm no
// other clause, so no two-sided definition may read it.
func (r *recoverer) mayDefine(l logic.Lit) bool {
	f := r.f
	return r.definable(l.Var()) && !r.read[l.Var()] && f.Count(l.Not()) > 0 && !slices.ContainsFunc(f.Occurrences(l.Not()), func(c formula.Ref) bool {
		f.Meter.Add(f.Size(c))
		return r.isTaken(c) || !f.SeesAll(l, f.Lits(c))
	})
}
