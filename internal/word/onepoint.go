package word

// The one-point rule: ∃x (x = t ∧ φ) becomes φ[t/x].
//
// An equation is first solved for x by inverting the operations above x: complement, exclusive or,
// sums, concatenation and extraction. Where an operation loses bits of x, new variables stand for
// the lost bits. For example, over 8 bits 4x = t becomes t[1:0] = 0 ∧ x = concat(z, t[7:2]), where z
// is a new variable of two bits.
//
// Soundness: t must not contain x, also not through the definitions of other variables. The
// equation is a conjunct of the quantifier's body, so no variable of an inner quantifier is free
// in t.
//
// Cost: one traversal of each definition, and one substitution for all definitions of a round.

import (
	"math/big"
	"slices"
)

// maxInversionSearch bounds how many subterms of one equation are visited in the search for a
// variable to solve for.
const maxInversionSearch = 64

// equation stands for the formula `left` = `right`.
type equation struct{ left, right Term }

// solution is an equation that has been solved for a variable. The original equation holds exactly
// if, for some values of the variables in `fresh`, `variable` equals `value` and all `conditions`
// hold.
type solution struct {
	variable, value Term
	conditions      []Term
	fresh           []Term
}

// definitions is a set of equations x = t, each of which defines a variable x. No variable depends
// on itself through these equations.
type definitions struct {
	store  *Store
	values map[Term]Term
	// mentioned is the set of all subterms of the definitions' right-hand sides.
	mentioned map[Term]bool
}

func newDefinitions(s *Store) *definitions {
	return &definitions{store: s, values: map[Term]Term{}, mentioned: map[Term]bool{}}
}

// define adds the definition `variable` = `value`, unless the variable is already defined or the
// definition would form a cycle.
func (d *definitions) define(variable, value Term) bool {
	if d.values[variable] != 0 || d.reaches(value, variable) {
		return false
	}
	d.values[variable] = value
	for _, t := range d.store.cone([]Term{value}, func(t Term) bool { return d.mentioned[t] }) {
		d.mentioned[t] = true
	}
	return true
}

// reaches reports whether a term contains a variable, directly or through definitions.
func (d *definitions) reaches(t, variable Term) bool {
	seen := map[Term]bool{}
	// If `variable` occurs in no right-hand side of a definition, the search can skip every subterm
	// of a right-hand side. d.mentioned is the set of these subterms.
	isInSomeValue := d.mentioned[variable]
	skip := func(t Term) bool { return seen[t] || !isInSomeValue && d.mentioned[t] }
	for roots := []Term{t}; len(roots) > 0; {
		inside := d.store.cone(roots, skip)
		roots = nil
		for _, inner := range inside {
			seen[inner] = true
			if value := d.values[inner]; value != 0 && isInSomeValue {
				roots = append(roots, value)
			}
		}
	}
	return seen[variable]
}

// asEquation returns the two sides of a formula that is an equation. Any other formula φ becomes
// the equation φ = true.
func (s *Store) asEquation(formula Term) equation {
	if s.is(formula, equalKind) {
		return equation{left: s.operands(formula)[0], right: s.operands(formula)[1]}
	}
	return equation{left: formula, right: s.Bool(true)}
}

func setOf(terms []Term) map[Term]bool {
	set := make(map[Term]bool, len(terms))
	for _, t := range terms {
		set[t] = true
	}
	return set
}

// applyOnePointRule looks in sc for conjuncts x = t, where x is a bound variable, and substitutes t
// for x. It reports whether it found such a conjunct.
func (z *simplifier) applyOnePointRule(sc *scope) bool {
	defined := newDefinitions(z.Store)
	isBound := setOf(sc.variables)
	isOpen := func(t Term) bool { return isBound[t] && defined.values[t] == 0 }
	var kept []Term
	tryToDefine := func(formula Term) bool {
		if !z.hasBudget() {
			return false
		}
		for _, solved := range z.solutions(z.asEquation(formula), isOpen) {
			if defined.define(solved.variable, solved.value) {
				kept = append(kept, solved.conditions...)
				sc.variables = append(sc.variables, solved.fresh...)
				return true
			}
		}
		return false
	}
	for _, conjunct := range sc.conjuncts {
		if !tryToDefine(conjunct) {
			kept = append(kept, conjunct)
		}
	}
	for _, implied := range z.impliedEquations(sc.conjuncts) {
		tryToDefine(implied)
	}
	if len(defined.values) == 0 {
		return false
	}
	replace := z.replacer(defined.values, true)
	for i, conjunct := range kept {
		kept[i] = replace(conjunct)
	}
	sc.conjuncts = z.conjuncts(kept...)
	return true
}

// path leads from one side of an equation down to a term, through invertible operations.
type path struct {
	term Term
	// above is the path that leads to the term's parent. It is nil if the term is a whole side of
	// the equation.
	above *path
}

// maxSolutions is the largest number of variables for which one equation is solved.
const maxSolutions = 3

// solutions solves an equation for some of the wanted variables, starting with the variables that
// are nested least deeply. A solution x = t may still have x inside t.
func (s *Store) solutions(e equation, wanted func(Term) bool) []solution {
	var found []solution
	queue := []*path{{term: e.right}, {term: e.left}}
	for i := 0; i < min(len(queue), maxInversionSearch) && len(found) < maxSolutions; i++ {
		s.visits++
		p := queue[i]
		if wanted(p.term) {
			found = append(found, s.solveAlong(p, e))
		}
		for _, operand := range s.invertibleOperands(p.term) {
			queue = append(queue, &path{term: operand, above: p})
		}
	}
	return found
}

// invertibleOperands returns the operands of a term that `invert` can solve for. Summands with
// small odd coefficients come first, because they give the simplest solutions.
func (s *Store) invertibleOperands(t Term) []Term {
	operands := s.operands(t)
	if len(operands) > maxInversionSearch {
		return nil
	}
	switch s.nodes[t].kind {
	case notKind, xorKind, concatKind, extractKind:
		return operands
	case sumKind:
		l := s.asLinear(t)
		difficulty := func(summand Term) int {
			coefficient := l.coefficients[summand]
			lostBits := int(coefficient.TrailingZeroBits())
			return lostBits*l.width + len(signedDigits(coefficient, l.width))
		}
		summands := l.summands()
		slices.SortStableFunc(summands, func(a, b Term) int { return difficulty(a) - difficulty(b) })
		return summands
	default:
		return nil
	}
}

// solveAlong solves an equation for the term at the end of a path.
func (s *Store) solveAlong(p *path, e equation) solution {
	if p.above == nil {
		if p.term == e.left {
			return solution{variable: e.left, value: e.right}
		}
		return solution{variable: e.right, value: e.left}
	}
	solved := s.solveAlong(p.above, e)
	s.invert(&solved, p.term)
	return solved
}

// invert takes an equation that is solved for a compound term, and solves it for one operand of
// that term. For example, ~x = t becomes x = ~t.
func (s *Store) invert(solved *solution, operand Term) {
	parent := solved.variable
	n := s.nodes[parent]
	place := slices.Index(n.operands, operand)
	switch n.kind {
	case notKind:
		solved.value = s.Not(solved.value)
	case xorKind:
		solved.value = s.Xor(append(without(n.operands, place), solved.value)...)
	case concatKind:
		for i, piece := range s.cutLike(solved.value, n.operands) {
			if i == place {
				solved.value = piece
			} else {
				solved.conditions = append(solved.conditions, s.Equal(n.operands[i], piece))
			}
		}
	case extractKind:
		s.padWithFresh(solved, operand, n.low)
	default:
		s.invertSum(solved, operand)
	}
	solved.variable = operand
}

// without returns a copy of `terms` that lacks the element at index `place`.
func without(terms []Term, place int) []Term { return slices.Concat(terms[:place], terms[place+1:]) }

// invertSum solves c·summand + rest = value. With c = 2^k·d for an odd d, the low k bits of
// value - rest must be zero, and the high k bits of the summand are arbitrary.
func (s *Store) invertSum(solved *solution, summand Term) {
	rest := s.asLinear(solved.variable)
	coefficient := rest.coefficients[summand]
	delete(rest.coefficients, summand)
	multiple := s.Sub(solved.value, s.sum(rest))
	lostBits := int(coefficient.TrailingZeroBits())
	if lostBits > 0 {
		solved.conditions = append(solved.conditions, s.equalsZero(s.Extract(multiple, lostBits-1, 0)))
	}
	odd := new(big.Int).Rsh(coefficient, uint(lostBits))
	inverse := new(big.Int).ModInverse(odd, powerOfTwo(rest.width-lostBits))
	solved.value = s.scaled(s.Extract(multiple, rest.width-1, lostBits), inverse)
	s.padWithFresh(solved, summand, 0)
}

// padWithFresh widens solved.value to the width of t. It adds `low` bits below the value, and the
// remaining bits above the value. The added bits come from fresh variables.
func (s *Store) padWithFresh(solved *solution, t Term, low int) {
	fresh := func(width int) Term {
		variable := s.Variable("", width)
		solved.fresh = append(solved.fresh, variable)
		return variable
	}
	if low > 0 {
		solved.value = s.Concat(solved.value, fresh(low))
	}
	if high := s.Width(t) - s.Width(solved.value); high > 0 {
		solved.value = s.Concat(fresh(high), solved.value)
	}
}

// propagateDefinitions turns x = t ∧ φ into x = t ∧ φ[t/x] for free variables x.
// The equation stays, so x keeps its set of solutions.
func (z *simplifier) propagateDefinitions(formula Term) Term {
	defined := newDefinitions(z.Store)
	var variables, others []Term
	tryToDefine := func(variable, value Term) bool {
		variable, complemented := z.withoutNot(variable)
		if complemented {
			value = z.Not(value)
		}
		if !z.is(variable, variableKind) || !z.hasBudget() || !defined.define(variable, value) {
			return false
		}
		variables = append(variables, variable)
		return true
	}
	for _, conjunct := range z.conjuncts(formula) {
		e := z.asEquation(conjunct)
		if !tryToDefine(e.right, e.left) && !tryToDefine(e.left, e.right) {
			others = append(others, conjunct)
		}
	}
	if len(variables) == 0 {
		return formula
	}
	replace := z.replacer(defined.values, true)
	var result []Term
	for _, variable := range variables {
		result = append(result, z.Equal(variable, replace(variable)))
	}
	for _, conjunct := range others {
		result = append(result, replace(conjunct))
	}
	return z.And(result...)
}
