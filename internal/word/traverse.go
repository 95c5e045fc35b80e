package word

import (
	"maps"
	"slices"
)

// cone returns the terms that the roots contain, operands first. It leaves out each term for which
// `skip` returns true, and does not look inside such a term.
func (s *Store) cone(roots []Term, skip func(Term) bool) []Term {
	var found []Term
	seen := map[Term]bool{}
	pending := slices.Clone(roots)
	for len(pending) > 0 {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		s.visits++
		if seen[t] || skip(t) {
			continue
		}
		seen[t] = true
		found = append(found, t)
		pending = append(pending, s.operands(t)...)
	}
	slices.Sort(found)
	return found
}

// lacksVariablesFrom returns a predicate that is true of a term if all its variables were created
// before `oldest`.
func (s *Store) lacksVariablesFrom(oldest Term) func(Term) bool {
	return func(t Term) bool { return s.nodes[t].newestVariable < oldest }
}

func (s *Store) isQuantifierFree(t Term) bool { return !s.nodes[t].quantified }

// rewriter rewrites terms bottom-up and without recursion. The rewritten form of a term is called
// its image.
type rewriter struct {
	store  *Store
	images map[Term]Term
	// needs returns the terms that must be rewritten before t can be rewritten.
	needs func(t Term) []Term
	// build returns the rewritten form of t. `images` holds the rewritten forms of the terms in
	// `needs(t)`.
	build func(t Term, images []Term) Term
}

func (r *rewriter) image(root Term) Term {
	type frame struct {
		term   Term
		needs  []Term
		images []Term
	}
	if known, found := r.images[root]; found {
		return known
	}
	stack := []frame{{term: root, needs: r.needs(root)}}
	for len(stack) > 0 {
		r.store.visits++
		top := &stack[len(stack)-1]
		if len(top.images) == len(top.needs) {
			r.images[top.term] = r.build(top.term, top.images)
			stack = stack[:len(stack)-1]
			continue
		}
		next := top.needs[len(top.images)]
		if known, found := r.images[next]; found {
			top.images = append(top.images, known)
		} else {
			stack = append(stack, frame{term: next, needs: r.needs(next)})
		}
	}
	return r.images[root]
}

// rebuild returns a term that has the operator of t and the given operands. The given operands need
// not have the width of t's own operands: they may all be narrower.
func (s *Store) rebuild(t Term, operands []Term) Term {
	n := s.nodes[t]
	if slices.Equal(operands, n.operands) {
		return t
	}
	switch n.kind {
	case notKind:
		return s.Not(operands[0])
	case andKind:
		return s.And(operands...)
	case xorKind:
		return s.Xor(operands...)
	case iteKind:
		return s.Ite(operands[0], operands[1], operands[2])
	case sumKind:
		l := s.asLinear(operands[0])
		for pair := range slices.Chunk(operands[1:], 2) {
			l.addMultiple(s.Value(pair[0]), s.asLinear(pair[1]))
		}
		return s.sum(l)
	case productKind:
		return s.Mul(operands...)
	case quotientKind:
		return s.Div(operands[0], operands[1])
	case remainderKind:
		return s.Rem(operands[0], operands[1])
	case shiftLeftKind:
		return s.ShiftLeft(operands[0], operands[1])
	case shiftRightKind:
		return s.ShiftRight(operands[0], operands[1])
	case signedShiftKind:
		return s.SignedShiftRight(operands[0], operands[1])
	case concatKind:
		return s.FromParts(operands...)
	case extractKind:
		return s.Extract(operands[0], n.low+n.width-1, n.low)
	case equalKind:
		return s.Equal(operands[0], operands[1])
	case lessKind:
		return s.Less(operands[0], operands[1])
	case existsKind:
		return s.Exists(operands[1:], operands[0])
	default:
		return t
	}
}

// replacer returns a function that applies the replacements to all subterms of its argument. Each
// key of `replacements` must contain a variable. If `chained` is true, the replacements are also
// applied inside the terms that are put in, and must not form a cycle.
func (s *Store) replacer(replacements map[Term]Term, chained bool) func(Term) Term {
	oldest := Term(len(s.nodes))
	for t := range replacements {
		oldest = min(oldest, s.nodes[t].newestVariable)
	}
	isUnaffected := s.lacksVariablesFrom(oldest)
	r := rewriter{store: s, images: map[Term]Term{}}
	if !chained {
		maps.Copy(r.images, replacements)
	}
	r.needs = func(t Term) []Term {
		if replacement, found := replacements[t]; found {
			return []Term{replacement}
		}
		if isUnaffected(t) {
			return nil
		}
		return s.operands(t)
	}
	r.build = func(t Term, images []Term) Term {
		if _, found := replacements[t]; found {
			return images[0]
		}
		if len(images) == 0 {
			return t
		}
		return s.rebuild(t, images)
	}
	return r.image
}

// Substitute returns t with free variables replaced by terms of the same widths. If t has no
// quantifier and every variable is replaced by a constant, the result is the value of t.
//
// A quantifier in t gets fresh bound variables if its variables were created after a replaced
// variable. So the body of a defined function can be instantiated many times, and no two instances
// share a bound variable. For this to work, create the function's parameters before the variables
// that its body binds.
func (s *Store) Substitute(t Term, values map[Term]Term) Term {
	if len(values) == 0 {
		return t
	}
	isUnaffected := s.lacksVariablesFrom(slices.Min(slices.Collect(maps.Keys(values))))
	needsNoCopy := func(t Term) bool { return s.isQuantifierFree(t) || isUnaffected(t) }
	replacements := maps.Clone(values)
	for _, inner := range s.cone([]Term{t}, needsNoCopy) {
		if !s.is(inner, existsKind) {
			continue
		}
		for _, variable := range s.operands(inner)[1:] {
			replacements[variable] = s.Variable(s.Name(variable), s.Width(variable))
		}
	}
	return s.replacer(replacements, false)(t)
}

// conjuncts returns the distinct operands of the formulas' nested conjunctions, without true.
func (s *Store) conjuncts(formulas ...Term) []Term {
	var found []Term
	seen := map[Term]bool{}
	pending := slices.Clone(formulas)
	for len(pending) > 0 {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		s.visits++
		switch {
		case seen[t] || s.isOnes(t):
		case s.is(t, andKind):
			pending = append(pending, s.operands(t)...)
		default:
			found = append(found, t)
		}
		seen[t] = true
	}
	slices.Sort(found)
	return found
}
