// Package witness is the reconstruction stack. It records how to turn a winning strategy for a
// simplified formula into a winning strategy for the original formula.
//
// A step that changes the set of winning strategies pushes rules of the form "if the guard holds,
// make the pivot true". A guard is a conjunction of clauses over variables that the pivot may depend
// on. Rules are applied last to first. The rules with an existential pivot repair Skolem functions,
// and the rules with a universal pivot repair Herbrand functions.
//
// For example, removing the clause (x ∨ y) as blocked on x pushes "if ¬y holds, make x true".
//
// Herbrand functions need two more kinds of entry: see Kind.
package witness

import (
	"iter"
	"slices"

	"qprep/internal/base/logic"
)

// Stack is the list of entries that solution reconstruction applies, from last to first. The zero
// value is an empty stack. A copy of a Stack value keeps its entries when the original is truncated
// or gets further entries.
type Stack struct {
	// Gates is the number of entries, at the bottom of the stack, that define the gates of the
	// input. It is 0 unless the input is a circuit.
	Gates int
	// Unexpanded is a copy of the formula, saved just before the first entry of kind Expansion was
	// pushed. It is nil if the stack has no such entry.
	Unexpanded *SavedClauses

	// words holds all entries of the stack, one after the other. An entry is the literal that it
	// sets, followed by the clauses of its condition (see Guard).
	words []logic.Lit
	// starts[i] is the index in `words` at which entry i of the stack begins.
	starts []int
	// kinds has the Kind of each entry of the stack. The slice may be shorter than the stack, and
	// the entries beyond its end have the kind Rule.
	kinds []Kind
}

// Kind says how solution reconstruction interprets an entry of the stack.
type Kind uint8

const (
	// Rule is the ordinary kind of entry. It makes the entry's pivot literal true if the entry's
	// condition, a conjunction of clauses, holds.
	Rule Kind = iota
	// Definition is an entry that defines an existential literal by a condition. The existential
	// player loses nothing by making the literal true exactly if the condition holds. Where a
	// Herbrand function of the simplified formula reads the literal, reconstruction substitutes the
	// condition.
	Definition
	// Expansion is an entry that records the expansion of a universal variable. The entry has no
	// condition. The variable's Herbrand function is computed from the formula that is saved in
	// Stack.Unexpanded.
	Expansion
)

// SavedClauses is an earlier state of the formula.
type SavedClauses struct {
	// At is the number of entries that the reconstruction stack had when the clauses were saved.
	At int
	// Levels gives the quantifier level of each variable.
	Levels  []logic.Level
	Clauses Guard
}

// Guard is the condition of an entry of the reconstruction stack. It is a conjunction of clauses,
// each of which is ended by NoLit.
type Guard []logic.Lit

// Clauses yields the clauses of the conjunction g, without the NoLit that ends each clause.
func (g Guard) Clauses() iter.Seq[[]logic.Lit] {
	return func(yield func([]logic.Lit) bool) {
		start := 0
		for i, l := range g {
			if l != logic.NoLit {
				continue
			}
			if !yield(g[start:i]) {
				return
			}
			start = i + 1
		}
	}
}

// holds reports whether the assignment `values`, indexed by variable, satisfies all clauses of g.
func (g Guard) holds(values []bool) bool {
	isTrue := func(l logic.Lit) bool { return values[l.Var()] != l.Negative() }
	for clause := range g.Clauses() {
		if !slices.ContainsFunc(clause, isTrue) {
			return false
		}
	}
	return true
}

// Push adds a reconstruction rule that makes the pivot true. The rule is unconditional until
// Require adds a clause to its condition.
func (s *Stack) Push(pivot logic.Lit) {
	s.starts = append(s.starts, len(s.words))
	s.words = append(s.words, pivot)
}

// PushKind adds an entry of the given kind for the pivot literal. The entry has no condition until
// Require adds a clause.
func (s *Stack) PushKind(kind Kind, pivot logic.Lit) {
	s.kinds = append(logic.Extend(s.kinds, s.Len()), kind)
	s.Push(pivot)
}

// Require adds a clause to the condition of the entry that was pushed last. The entry's condition
// is the conjunction of all such clauses.
func (s *Stack) Require(clause ...logic.Lit) {
	s.words = append(s.words, clause...)
	s.words = append(s.words, logic.NoLit)
}

// Len returns the number of entries.
func (s *Stack) Len() int { return len(s.starts) }

// Rule returns the two parts of entry i: the literal that the entry makes true, and the condition
// under which it does so.
func (s *Stack) Rule(i int) (pivot logic.Lit, guard Guard) {
	start := s.starts[i]
	end := len(s.words)
	if i+1 < len(s.starts) {
		end = s.starts[i+1]
	}
	return s.words[start], s.words[start+1 : end]
}

// Kind returns the kind of entry i.
func (s *Stack) Kind(i int) Kind {
	if i < len(s.kinds) {
		return s.kinds[i]
	}
	return Rule
}

// Truncate keeps only the first n entries.
func (s *Stack) Truncate(n int) {
	if s.Unexpanded != nil && n <= s.Unexpanded.At {
		s.Unexpanded = nil
	}
	if n < len(s.starts) {
		// Copies of the Stack value share these slices. Clipping their capacity makes the next Push
		// reallocate, so that Push does not overwrite entries that a copy still uses.
		s.words = slices.Clip(s.words[:s.starts[n]])
		s.starts = slices.Clip(s.starts[:n])
		s.kinds = slices.Clip(s.kinds[:min(n, len(s.kinds))])
	}
}

// Apply repairs the assignment `values` in place, by applying the stack's rules from last to first.
// `values` is indexed by variable. Every entry of the stack must have the kind Rule.
func (s *Stack) Apply(values []bool) {
	for i := s.Len() - 1; i >= 0; i-- {
		pivot, guard := s.Rule(i)
		if guard.holds(values) {
			values[pivot.Var()] = !pivot.Negative()
		}
	}
}

// Bytes returns the memory that the stack occupies.
func (s *Stack) Bytes() int64 {
	bytes := 4*cap(s.words) + 8*cap(s.starts)
	if s.Unexpanded != nil {
		bytes += 4 * (len(s.Unexpanded.Levels) + cap(s.Unexpanded.Clauses))
	}
	return int64(bytes)
}
