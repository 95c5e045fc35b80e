// Package witness records how to turn a winning strategy for a simplified
// formula into one for the formula it came from.
//
// Every step that is more than an equivalence leaves rules of one form: if the
// guard holds, make the pivot true. A guard is a set of clauses over variables
// that are not inner to the pivot. Rules are applied last to first; those with
// an existential pivot repair Skolem functions, those with a universal pivot
// Herbrand functions. These need two more kinds of entry, see Kind.
package witness

import (
	"iter"
	"slices"

	"qprep/internal/base/logic"
)

// Stack is a list of rules.
type Stack struct {
	// words holds each rule's pivot, then its guard clauses, each ended by NoLit.
	words  []logic.Lit
	starts []int
	// kinds may be shorter than starts, where the rest are rules.
	kinds []Kind
	// Gates is how many of the first entries are the definitions of the gates of a circuit input.
	Gates int
	// Unexpanded is the formula from before the first entry of kind Expansion, if there is one.
	Unexpanded *Matrix
}

// Matrix is a formula as it was when the stack had At entries.
type Matrix struct {
	At int
	// Levels is by variable.
	Levels  []logic.Level
	Clauses Guard
}

// Kind is a kind of entry.
type Kind uint8

// The kinds.
const (
	// Rule makes the pivot true if the guard holds.
	Rule Kind = iota
	// Definition says that the existential player loses nothing by making the pivot true exactly if the
	// guard holds. From here on, the universal player takes it to have that value.
	Definition
	// Expansion says that the universal pivot was expanded. It has no guard; see Stack.Unexpanded.
	Expansion
)

// PushKind is Push for any kind of entry.
func (s *Stack) PushKind(kind Kind, pivot logic.Lit) {
	s.kinds = append(logic.Extend(s.kinds, s.Len()), kind)
	s.Push(pivot)
}

// Kind returns that of the entry at index i.
func (s *Stack) Kind(i int) Kind {
	if i < len(s.kinds) {
		return s.kinds[i]
	}
	return Rule
}

// Bytes returns the memory in use.
func (s *Stack) Bytes() int64 {
	bytes := 4*cap(s.words) + 8*cap(s.starts)
	if m := s.Unexpanded; m != nil {
		bytes += 4 * (len(m.Levels) + cap(m.Clauses))
	}
	return int64(bytes)
}

// Guard is the condition of a rule.
type Guard []logic.Lit

// Clauses yields the clauses that must all hold.
func (g Guard) Clauses() iter.Seq[[]logic.Lit] {
	return func(yield func([]logic.Lit) bool) {
		start := 0
		for i, l := range g {
			if l == logic.NoLit {
				if !yield(g[start:i]) {
					return
				}
				start = i + 1
			}
		}
	}
}

// Push starts a rule whose guard is true until Require adds to it.
func (s *Stack) Push(pivot logic.Lit) {
	s.starts = append(s.starts, len(s.words))
	s.words = append(s.words, pivot)
}

// Require adds a clause to the guard of the last rule.
func (s *Stack) Require(clause ...logic.Lit) {
	s.words = append(append(s.words, clause...), logic.NoLit)
}

// Len returns the number of rules.
func (s *Stack) Len() int { return len(s.starts) }

// Truncate keeps the first n rules. Copies of the stack that were made before stay intact.
func (s *Stack) Truncate(n int) {
	if s.Unexpanded != nil && n <= s.Unexpanded.At {
		s.Unexpanded = nil
	}
	if n < len(s.starts) {
		s.words = slices.Clip(s.words[:s.starts[n]])
		s.starts = slices.Clip(s.starts[:n])
		s.kinds = slices.Clip(s.kinds[:min(n, len(s.kinds))])
	}
}

// Rule returns the rule at index i.
func (s *Stack) Rule(i int) (pivot logic.Lit, guard Guard) {
	end := len(s.words)
	if i+1 < len(s.starts) {
		end = s.starts[i+1]
	}
	return s.words[s.starts[i]], s.words[s.starts[i]+1 : end]
}

// Apply applies the rules to an assignment, by variable.
func (s *Stack) Apply(values []bool) {
	holds := func(l logic.Lit) bool { return values[l.Var()] != l.Negative() }
rules:
	for i := s.Len() - 1; i >= 0; i-- {
		pivot, guard := s.Rule(i)
		for clause := range guard.Clauses() {
			if !slices.ContainsFunc(clause, holds) {
				continue rules
			}
		}
		values[pivot.Var()] = !pivot.Negative()
	}
}
