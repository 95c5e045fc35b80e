package cofactor

// The one-point rule by cases. Suppose that the goal has a conjunct (X = S ∧ …) ∨ (X = T ∧ …), where
// X is a list of the block's variables, and the terms in S and T read only outer variables. Then X
// can only be S or T, so ∃X f = f[S/X] ∨ f[T/X]. Two copies eliminate all of X, where cofactoring
// could need two copies for each variable. Specifications of a choice, such as a maximum or a
// transition relation, have this form.

import (
	"maps"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
)

// substitution maps variables of the innermost block to terms.
type substitution map[circuit.Node]circuit.Lit

// caseSplit lists alternative substitutions for some variables of the innermost block. Whenever the
// block's player wins, the variables equal their terms in at least one of the substitutions.
type caseSplit struct {
	// variables lists, in ascending order, the variables for which every case of the split has a
	// term to substitute.
	variables []circuit.Node
	cases     []substitution
}

// splitCases looks for a conjunct that is a disjunction in which every disjunct defines the same
// variables of the block b. It eliminates these variables by making one copy of the circuit for
// each disjunct, with that disjunct's definitions substituted. It does so only if enough variables
// are defined, and the copies stay within the size limit. It reports whether it eliminated the
// variables.
func (e *eliminator) splitCases(b block, limit int) bool {
	goal := circuit.Circuit{Graph: e.Graph, Output: e.Output.NotIf(b.universal)}
	split := e.bestSplit(goal.Output, b, min(limit/(e.size()+1), tuning.CofactorMaxCases))
	if split.variables == nil {
		return false
	}
	to := builder{Graph: e.Graph, meter: e.meter}
	copyGate := func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return to.and(inputs...) }
	functions := make([]circuit.Lit, len(split.variables))
	result := circuit.False
	for _, terms := range split.cases {
		copyVariable := func(x circuit.Node) circuit.Lit {
			if _, isDefined := slices.BinarySearch(split.variables, x); isDefined {
				return terms[x]
			}
			return x.Pos()
		}
		wins := goal.Copy(copyVariable, copyGate).Of(goal.Output)
		result = to.or(result, wins)
		for i, x := range split.variables {
			functions[i] = to.Ite(wins, terms[x], functions[i])
		}
	}
	e.startGraph(e.Graph, e.variables)
	for i, x := range split.variables {
		e.define(x, functions[i])
	}
	e.steps += len(split.variables)
	e.Output = result.NotIf(b.universal)
	return true
}

// bestSplit searches the conjuncts of `goal` for a disjunction to split on. The disjunction may
// have at most maxCases disjuncts. A variable of the block b is eliminated by the split if every
// disjunct defines the variable. bestSplit returns the split that eliminates the most variables.
// The result is empty if no split eliminates at least tuning.CofactorVariablesPerCase variables for
// each disjunct.
func (e *eliminator) bestSplit(goal circuit.Lit, b block, maxCases int) (best caseSplit) {
	conjuncts, _ := e.Conjuncts(goal)
	e.meter.Add(len(conjuncts))
	for _, conjunct := range conjuncts {
		disjuncts := e.Inputs(conjunct.Node())
		if len(disjuncts) == 0 || len(disjuncts) > maxCases {
			continue
		}
		least := max(tuning.CofactorVariablesPerCase*len(disjuncts), len(best.variables)+1)
		if split := e.splitOf(disjuncts, b, least); split.variables != nil {
			best = split
		}
	}
	return best
}

// splitOf returns the case split for a disjunction. negatedCases holds the negation of each
// disjunct. The split covers the variables of the block b that every disjunct defines. The split is
// empty if there are fewer such variables than `least`.
func (e *eliminator) splitOf(negatedCases []circuit.Lit, b block, least int) (split caseSplit) {
	definesNothing := func(l circuit.Lit) bool {
		return !l.Negative() || !e.IsGate(l.Node()) || e.Level(l) < b.level
	}
	if slices.ContainsFunc(negatedCases, definesNothing) {
		return caseSplit{}
	}
	for i, l := range negatedCases {
		terms := e.definitionsIn(l.Not(), b)
		if i == 0 {
			split.variables = slices.Sorted(maps.Keys(terms))
		}
		split.cases = append(split.cases, terms)
		split.variables = slices.DeleteFunc(split.variables, func(x circuit.Node) bool {
			_, isDefined := terms[x]
			return !isDefined
		})
		if len(split.variables) < least {
			return caseSplit{}
		}
	}
	return split
}

// definitionsIn finds equations x = t that a conjunction implies, where x is a variable of the
// block b and t reads only outer variables. It recognises three forms of conjuncts: a literal of x,
// an XOR of x and t, and the two implications x → t and t → x.
func (e *eliminator) definitionsIn(conjunction circuit.Lit, b block) substitution {
	terms := substitution{}
	equate := func(p, q circuit.Lit) {
		if e.Level(p) < b.level {
			p, q = q, p
		}
		if e.IsVariable(p.Node()) && e.Level(p) >= b.level && e.Level(q) < b.level {
			terms[p.Node()] = q.NotIf(p.Negative())
		}
	}
	// excluded has the pairs of literals that cannot both be true.
	excluded := map[[2]circuit.Lit]bool{}
	seen := map[circuit.Lit]bool{}
	for queue := []circuit.Lit{conjunction}; len(queue) > 0 && !e.meter.Spent(); queue = queue[1:] {
		const ticksPerConjunct = 10
		e.meter.Add(ticksPerConjunct)
		l := queue[0]
		if seen[l] || e.Level(l) < b.level {
			continue
		}
		seen[l] = true
		inputs := e.Inputs(l.Node())
		p, q, isXor := builder{Graph: e.Graph}.asXor(inputs)
		switch {
		case isXor:
			equate(p, q.NotIf(!l.Negative()))
		case len(inputs) == 0:
			equate(l, circuit.True)
		case !l.Negative():
			queue = append(queue, inputs...)
		case len(inputs) == 2:
			excluded[[2]circuit.Lit(inputs)] = true
			if excluded[[2]circuit.Lit{inputs[0].Not(), inputs[1].Not()}] {
				equate(inputs[0], inputs[1].Not())
			}
		}
	}
	return terms
}
