// Package witness is the stack for solution reconstruction. It records how to turn a winning
// strategy for a simplified formula into a winning strategy for the original formula.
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

// Stack is a list of entries. The zero value is an empty stack. A copy of a Stack value keeps its
// entries when the original is truncated or gets further entries.
type Stack struct {
	// Gates counts the entries at the bottom of the stack that define the gates of a circuit input.
	Gates int
	// Unexpanded is the formula from before the first entry of kind Expansion, or nil if there is
	// no such entry.
	Unexpanded *SavedClauses

	// words holds all entries, each as its pivot followed by its Guard.
	words []logic.Lit
	// starts has the position in words of each entry.
	starts []int
	// kinds has the kind of each entry. It may be shorter than starts: further entries are rules.
	kinds []Kind
}

// Kind is a kind of entry.
type Kind uint8

const (
	// Rule makes the pivot true if the guard holds.
	Rule Kind = iota
	// Definition says that the existential player loses nothing by making the pivot true exactly if
	// the guard holds. Herbrand functions for the later formulas read the guard in place of the pivot.
	Definition
	// Expansion says that the universal pivot was expanded. It has no guard. The pivot's function
	// is computed from Stack.Unexpanded.
	Expansion
)

// SavedClauses is an earlier state of the formula.
type SavedClauses struct {
	// At is the number of entries that the stack had in that state.
	At int
	// Levels is indexed by variable.
	Levels  []logic.Level
	Clauses Guard
}

// Guard is a conjunction of clauses, each of which is ended by NoLit.
type Guard []logic.Lit

// Clauses yields the clauses of the guard.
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

// holds evaluates the guard. values is indexed by variable.
func (g Guard) holds(values []bool) bool {
	isTrue := func(l logic.Lit) bool { return values[l.Var()] != l.Negative() }
	for clause := range g.Clauses() {
		if !slices.ContainsFunc(clause, isTrue) {
			return false
		}
	}
	return true
}

// Push adds a rule. Its guard is true until Require adds a clause to it.
func (s *Stack) Push(pivot logic.Lit) {
	s.starts = append(s.starts, len(s.words))
	s.words = append(s.words, pivot)
}

// PushKind is Push for any kind of entry.
func (s *Stack) PushKind(kind Kind, pivot logic.Lit) {
	s.kinds = append(logic.Extend(s.kinds, s.Len()), kind)
	s.Push(pivot)
}

// Require adds a clause to the guard of the last entry.
func (s *Stack) Require(clause ...logic.Lit) {
	s.words = append(s.words, clause...)
	s.words = append(s.words, logic.NoLit)
}

// Len returns the number of entries.
func (s *Stack) Len() int { return len(s.starts) }

// Rule returns the pivot and the guard of entry i.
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
		// Clipping makes the next Push reallocate, so that it does not overwrite a copy's entries.
		s.words = slices.Clip(s.words[:s.starts[n]])
		s.starts = slices.Clip(s.starts[:n])
		s.kinds = slices.Clip(s.kinds[:min(n, len(s.kinds))])
	}
}

// Apply repairs an assignment in place, by applying the rules from last to first. values is indexed
// by variable. The stack must have no entries of other kinds.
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
