package gate

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/formula"
)

// Recovery turns a formula into a circuit by finding the gates among its clauses. The fields are
// options that enable further kinds of definition, beyond the AND, XOR and if-then-else patterns.
type Recovery struct {
	// OneSided also accepts one-sided (Plaisted-Greenbaum) definitions. If no clause with ¬l has a
	// variable inner to l, the existential player may as well make l true whenever those clauses allow it.
	OneSided bool
	// AnyNumbering makes the recovery turn unit clauses into constants, and not rely on gates being
	// numbered after their inputs. It is meant for a formula that has not been simplified, and can
	// double the cost.
	AnyNumbering bool
	// Semantic, if set, returns clauses that determine a variable's value from variables that are
	// not inner to it. It returns nil if it finds none.
	Semantic func(logic.Var) []formula.Ref
}

// Recovered is a circuit that was recovered from a formula, and has the same truth value. A winning
// strategy for the circuit also wins the formula, if each variable that became a gate takes the
// value of that gate.
type Recovered struct {
	circuit.Circuit
	// Lits gives the circuit's literal for each variable of the formula, or False if it does not occur.
	Lits circuit.ByVariable
	// Vars gives the formula's variable for each node that is a variable of the circuit.
	Vars []logic.Var
}

// definition is a set of clauses that defines the literal `output`. If the clauses that contain
// ¬output are (¬output ∨ C1), …, (¬output ∨ Cn), the definition is output ↔ C1 ∧ … ∧ Cn.
type definition struct {
	output  logic.Lit
	clauses []formula.Ref
	// exact is true if the circuit can leave out all clauses of the definition. The gate is built
	// only from the clauses with ¬output. If exact is false, the gate may not satisfy the clauses
	// with `output`, so the circuit keeps those clauses as constraints.
	exact bool
}

type recoverer struct {
	f           *formula.Formula
	definitions []definition // indexed by variable; an undefined variable has no clauses
	// taken has the clauses of all definitions, one definition after the other.
	taken []formula.Ref
	// read is indexed by variable. It is true for the variables that occur in a two-sided
	// definition, which is a definition that fixes its output in both directions.
	read []bool
}

// Recover returns the formula as a circuit. It never turns a frozen variable into a gate. Once the
// work budget is spent, it looks for no further definitions.
func (how Recovery) Recover(f *formula.Formula) Recovered {
	byNumber, isContested := how.recover(f, false)
	if !how.AnyNumbering || !isContested {
		return byNumber
	}
	forward, _ := how.recover(f, true)
	if len(forward.Vars) < len(byNumber.Vars) {
		return forward
	}
	return byNumber
}

// recover makes one attempt to turn the formula into a circuit. If `forward` is true, it uses the
// search in forward.go, which ignores the variables' numbers. isContested is true if a variable
// stayed undefined because the clauses of its gate were used to define another variable.
func (how Recovery) recover(f *formula.Formula, forward bool) (c Recovered, isContested bool) {
	r := &recoverer{f: f, definitions: make([]definition, f.Vars()), read: make([]bool, f.Vars())}
	r.taken = make([]formula.Ref, 0, f.NumClauses())
	finder := NewFinder(f)
	// AND gates are recovered first, because their clauses show which variable is the output. The
	// clauses of an XOR could define any of their variables.
	r.defineByNumber(&finder, true)
	if how.AnyNumbering {
		r.defineConstants()
	}
	if forward {
		r.defineForward(&finder)
	} else {
		isContested = r.defineByNumber(&finder, false)
	}
	if how.Semantic != nil {
		r.defineSemantically(how.Semantic)
	}
	if how.OneSided {
		r.oneSided()
	}
	for _, c := range r.taken {
		f.Clear(c, formula.Visited)
	}
	return r.build(), isContested
}

// open yields the variables that may still get a definition, in descending order of their numbers.
// Encoders number a gate after its inputs. So if the same clauses could define several variables,
// the variable with the largest number should get the definition.
func (r *recoverer) open(yield func(logic.Var) bool) {
	for i := r.f.Vars() - 1; i >= 0 && !r.f.Meter.Spent(); i-- {
		if r.definable(logic.Var(i)) && !yield(logic.Var(i)) {
			return
		}
	}
}

func (r *recoverer) definable(v logic.Var) bool {
	if r.definitions[v].clauses != nil || !r.f.Occurs(v) {
		return false
	}
	return !r.f.Universal(v.Pos()) && !r.f.Frozen(v.Pos())
}

// isTaken reports whether a clause belongs to a definition.
func (r *recoverer) isTaken(c formula.Ref) bool { return r.f.Has(c, formula.Visited) }

func (r *recoverer) isFree(c formula.Ref) bool { return !r.isTaken(c) }

func (r *recoverer) define(output logic.Lit, clauses []formula.Ref, exact, twoSided bool) {
	start := len(r.taken)
	r.taken = append(r.taken, clauses...)
	r.definitions[output.Var()] = definition{output: output, clauses: r.taken[start:], exact: exact}
	for _, c := range clauses {
		r.f.Set(c, formula.Visited)
		for _, l := range r.f.Lits(c) {
			r.read[l.Var()] = r.read[l.Var()] || twoSided
		}
	}
}

// defineByNumber visits the undefined variables in descending order. It defines each variable by
// the first gate whose clauses no other definition has used. It reports whether some variable has a
// gate but stayed undefined.
func (r *recoverer) defineByNumber(finder *Finder, onlyConjunctions bool) (isContested bool) {
	for v := range r.open {
		hasGate := false
		found := finder.Find(v, func(g *Gate) bool {
			isConjunction := g.Kind == And && len(g.Inputs) > 1
			if onlyConjunctions && !isConjunction || !r.f.MayDependOnAll(v.Pos(), g.Inputs) {
				return false
			}
			hasGate = true
			return !slices.ContainsFunc(g.Clauses, r.isTaken)
		})
		if found != nil {
			r.define(found.Output, found.Clauses, true, true)
		} else if hasGate {
			isContested = true
		}
	}
	return isContested
}

// defineConstants defines the undefined variables that have a unit clause.
func (r *recoverer) defineConstants() {
	for c := range r.f.Clauses() {
		if lits := r.f.Lits(c); len(lits) == 1 && r.definable(lits[0].Var()) {
			r.define(lits[0].Not(), []formula.Ref{c}, true, true)
		}
	}
}

func (r *recoverer) defineSemantically(semantic func(logic.Var) []formula.Ref) {
	for v := range r.open {
		if clauses := semantic(v); clauses != nil && !slices.ContainsFunc(clauses, r.isTaken) {
			r.define(v.Pos(), clauses, false, true)
		}
	}
}

// oneSided finds one-sided (Plaisted-Greenbaum) definitions, from the outputs towards the inputs.
// It starts at the literals that look like outputs. A literal l looks like an output if, in every
// clause with ¬l, it has the largest variable number of its block. oneSided then tries the literals
// that occur only in the definitions found so far.
func (r *recoverer) oneSided() {
	f := r.f
	var queue []logic.Lit
	for v := range r.open {
		hasLaterVariable := func(c formula.Ref) bool { return !r.isLast(v, c) }
		for _, l := range v.Lits() {
			if r.mayDefine(l) && !slices.ContainsFunc(f.Occurrences(l.Not()), hasLaterVariable) {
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
					if f.Count(k) <= tuning.MaxUses && !slices.ContainsFunc(f.Occurrences(k), r.isFree) {
						queue = append(queue, k)
					}
				}
			}
		}
	}
}

// isLast reports whether v has the largest number among the variables of c at v's level.
func (r *recoverer) isLast(v logic.Var, c formula.Ref) bool {
	return !slices.ContainsFunc(r.f.Lits(c), func(k logic.Lit) bool {
		return k.Var() > v && r.f.Level(k) == r.f.Level(v.Pos())
	})
}

// mayDefine reports whether the clauses with ¬l can serve as a one-sided (Plaisted-Greenbaum)
// definition of l. Such a definition makes l true whenever these clauses allow it. That could
// change the value of an ordinary, two-sided gate that reads l, so no such gate may exist.
func (r *recoverer) mayDefine(l logic.Lit) bool {
	f := r.f
	if !r.definable(l.Var()) || r.read[l.Var()] || f.Count(l.Not()) == 0 {
		return false
	}
	return !slices.ContainsFunc(f.Occurrences(l.Not()), func(c formula.Ref) bool {
		f.Meter.Add(f.Size(c))
		return r.isTaken(c) || !f.MayDependOnAll(l, f.Lits(c))
	})
}
