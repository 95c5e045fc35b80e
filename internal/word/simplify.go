package word

// Simplification of quantified formulas at the level of words.
//
// Every quantifier is existential here, since ∀x φ is stored as ¬∃x ¬φ. Quantifiers are simplified
// from the inside out. For each of them the one-point rule (onepoint.go) and the rules for
// unconstrained variables (unconstrained.go) run in turn, and miniscoping then moves what is left
// of the quantifier inward. A quantifier over a polynomial identity is expanded (identity.go).
// Last, universal quantifiers get instances (bounds.go).
//
// Example: ∀x ∃y (y+1 = x ∧ y < k) becomes ∀x (x-1 < k) by the one-point rule. The term x-1 takes
// every value, so the formula becomes ∀z (z < k), and then false.
//
// Soundness: each step is an equivalence, so the free variables keep their set of solutions. The
// steps rely on each variable having one quantifier. So a formula is only copied if it has no
// quantifier, and a quantifier is only merged into another if nothing else refers to it.
//
// Cost: a budget of visits to nodes, linear in the size of the formula.
//
// Paper: Wintersteiger, Hamadi and de Moura, FMSD 2013.

import "slices"

const (
	// baseVisits and visitsPerNode give the work budget of one call of Simplify. The call may make
	// baseVisits visits to nodes, plus visitsPerNode visits for each non-constant node of the
	// formula.
	baseVisits    = 2_000_000
	visitsPerNode = 50
	// maxPasses bounds the passes over the whole formula.
	maxPasses = 6
	// maxRuleRounds bounds how often the simplification rules are repeated on one quantifier during
	// one pass over the formula.
	maxRuleRounds = 64
	// maxMiniscopeDepth bounds how many nested disjunctions a quantifier moves into in one pass.
	maxMiniscopeDepth = 16
)

// simplifier is the state of one call of Simplify.
type simplifier struct {
	*Store
	// The simplifier's work budget ends when Store.visits, the count of visited nodes, reaches
	// lastVisit.
	lastVisit int
}

// scope stands for the formula ∃x (c1 ∧ … ∧ cn), where x stands for `variables` and c1 to cn are
// the `conjuncts`.
type scope struct {
	variables []Term
	conjuncts []Term
}

// Simplify returns a formula that has the same value as the given one under every assignment of
// the free variables, and usually fewer quantified variables.
func (s *Store) Simplify(formula Term) Term {
	size := len(s.cone([]Term{formula}, s.isConstant))
	z := simplifier{Store: s, lastVisit: s.visits + baseVisits + visitsPerNode*size}
	for pass := 0; pass < maxPasses && z.hasBudget(); pass++ {
		before := formula
		formula = z.simplifyQuantifiers(z.propagateDefinitions(formula))
		if formula == before {
			break
		}
	}
	return z.addInstances(formula)
}

func (z *simplifier) hasBudget() bool { return z.visits < z.lastVisit && z.CheckSize() == nil }

// countUses returns how often each term is an operand of one of the given terms.
func (s *Store) countUses(terms []Term) map[Term]int {
	uses := map[Term]int{}
	for _, t := range terms {
		for _, operand := range s.operands(t) {
			uses[operand]++
		}
	}
	return uses
}

// simplifyQuantifiers makes one pass over the quantifiers of a formula, innermost first.
func (z *simplifier) simplifyQuantifiers(formula Term) Term {
	uses := z.countUses(z.cone([]Term{formula}, z.isQuantifierFree))
	variables := map[Term][]Term{}
	r := rewriter{store: z.Store, images: map[Term]Term{}}
	r.needs = func(t Term) []Term {
		switch {
		case z.isQuantifierFree(t):
			return nil
		case z.is(t, existsKind):
			merged := z.mergeNested(t, uses)
			variables[t] = merged.variables
			return merged.conjuncts
		}
		return z.operands(t)
	}
	r.build = func(t Term, images []Term) Term {
		switch {
		case z.isQuantifierFree(t):
			return t
		case z.is(t, existsKind):
			return z.eliminate(scope{variables: variables[t], conjuncts: images}, 0)
		}
		return z.rebuild(t, images)
	}
	return r.image(formula)
}

// mergeNested turns ∃x (φ ∧ ∃y ψ) into ∃x,y (φ ∧ ψ), for each inner quantifier that is used once.
func (z *simplifier) mergeNested(quantifier Term, uses map[Term]int) scope {
	var merged scope
	pending := []Term{quantifier}
	for len(pending) > 0 {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		isPrivate := t == quantifier || uses[t] == 1
		switch {
		case isPrivate && z.is(t, existsKind):
			merged.variables = append(merged.variables, z.operands(t)[1:]...)
			pending = append(pending, z.operands(t)[0])
		case isPrivate && z.is(t, andKind) && !z.isQuantifierFree(t):
			pending = append(pending, z.operands(t)...)
		default:
			merged.conjuncts = append(merged.conjuncts, t)
		}
	}
	return merged
}

// eliminate returns a formula that is equivalent to the existentially quantified conjunction sc,
// and that binds as few variables as possible. `depth` is the number of disjunctions into which
// miniscoping has already moved the quantifier.
func (z *simplifier) eliminate(sc scope, depth int) Term {
	if !z.hasBudget() || depth > maxMiniscopeDepth {
		return z.Exists(sc.variables, z.And(sc.conjuncts...))
	}
	sc.variables = slices.Clone(sc.variables)
	sc.conjuncts = z.conjuncts(sc.conjuncts...)
	for round := 0; round < maxRuleRounds && z.hasBudget(); round++ {
		if !z.applyOnePointRule(&sc) && !z.replaceUnconstrained(&sc) {
			break
		}
	}
	parts, independent := z.components(sc)
	for _, part := range parts {
		independent = append(independent, z.closeComponent(part, depth))
	}
	return z.And(independent...)
}

// closeComponent turns sc, an existentially quantified conjunction, back into a term. On the way it
// tries miniscoping and the expansion of polynomial identities. It is called once the one-point
// rule and the rules for unconstrained variables no longer apply.
func (z *simplifier) closeComponent(sc scope, depth int) Term {
	body := z.And(sc.conjuncts...)
	negation, isNegated := z.withoutNot(body)
	switch {
	case isNegated && z.is(negation, andKind):
		return z.moveIntoDisjunction(sc.variables, z.complements(z.conjuncts(negation)), depth)
	case isNegated && z.is(negation, equalKind):
		if expanded := z.expandIdentity(sc.variables, negation); expanded != 0 {
			return expanded
		}
	}
	return z.Exists(sc.variables, body)
}

// components splits sc, an existentially quantified conjunction, into smaller quantified
// conjunctions that share no bound variable. It drops unused variables. The second result,
// `independent`, lists the conjuncts that mention no bound variable.
func (z *simplifier) components(sc scope) (parts []scope, independent []Term) {
	// leaders is a union-find forest. Its elements are the terms that mention one of the bound
	// variables sc.variables.
	leaders := map[Term]Term{}
	find := func(t Term) Term {
		for leaders[t] != t {
			leaders[t] = leaders[leaders[t]]
			t = leaders[t]
		}
		return t
	}
	for _, variable := range sc.variables {
		leaders[variable] = variable
	}
	for _, t := range z.cone(sc.conjuncts, z.lacksVariablesFrom(slices.Min(sc.variables))) {
		for _, operand := range z.operands(t) {
			if leaders[operand] != 0 {
				leaders[t] = t
				leaders[find(operand)] = t
			}
		}
	}
	places := map[Term]int{}
	for _, conjunct := range sc.conjuncts {
		if leaders[conjunct] == 0 {
			independent = append(independent, conjunct)
			continue
		}
		place, found := places[find(conjunct)]
		if !found {
			place = len(parts)
			places[find(conjunct)] = place
			parts = append(parts, scope{})
		}
		parts[place].conjuncts = append(parts[place].conjuncts, conjunct)
	}
	for _, variable := range sc.variables {
		if place, found := places[find(variable)]; found {
			parts[place].variables = append(parts[place].variables, variable)
		}
	}
	return parts, independent
}

// moveIntoDisjunction uses ∃x (φ ∨ ψ) = ∃x φ ∨ ∃x ψ. The disjuncts from which the variables cannot
// be eliminated stay under one common quantifier, because a quantifier for each disjunct would
// multiply the variables of the prenex form.
func (z *simplifier) moveIntoDisjunction(variables, disjuncts []Term, depth int) Term {
	parts, results := z.components(scope{variables: variables, conjuncts: disjuncts})
	for _, part := range parts {
		results = append(results, z.eliminateInDisjuncts(part.variables, part.conjuncts, depth+1))
	}
	return z.Or(results...)
}

// eliminateInDisjuncts returns a formula that is equivalent to ∃x φ, where x stands for `variables`
// and φ is the given disjunction.
func (z *simplifier) eliminateInDisjuncts(variables, disjuncts []Term, depth int) Term {
	if len(disjuncts) == 1 {
		return z.eliminate(scope{variables: variables, conjuncts: disjuncts}, depth)
	}
	var results, remaining []Term
	for _, disjunct := range disjuncts {
		if z.isQuantifierFree(disjunct) && z.hasBudget() {
			z.visits += len(variables)
			result := z.eliminate(scope{variables: variables, conjuncts: []Term{disjunct}}, depth)
			if z.isQuantifierFree(result) {
				results = append(results, result)
				continue
			}
		}
		remaining = append(remaining, disjunct)
	}
	return z.Or(append(results, z.Exists(variables, z.Or(remaining...)))...)
}
