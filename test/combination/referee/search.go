package referee

import "slices"

// encode returns the Tseitin clauses of a prenex formula, and the largest variable in these
// clauses. The gates become innermost existentials. Each literal in f.Assumed becomes a unit
// clause.
func (f *Formula) encode() (clauses [][]int, largest int) {
	largest = f.Largest()
	clauses = slices.Clone(f.Clauses)
	for _, l := range f.Assumed {
		clauses = append(clauses, []int{l})
	}
	conjunction := func(output, sign int, inputs []int) {
		long := []int{output}
		for _, l := range inputs {
			clauses = append(clauses, []int{-output, sign * l})
			long = append(long, -sign*l)
		}
		clauses = append(clauses, long)
	}
	choice := func(output, condition, then, otherwise int) {
		clauses = append(clauses,
			[]int{-output, -condition, then}, []int{output, -condition, -then},
			[]int{-output, condition, otherwise}, []int{output, condition, -otherwise})
	}
	for _, g := range f.Gates {
		switch g.Kind {
		case "and":
			conjunction(g.Output, 1, g.Inputs)
		case "or":
			conjunction(-g.Output, -1, g.Inputs)
		case "ite":
			choice(g.Output, g.Inputs[0], g.Inputs[1], g.Inputs[2])
		case "xor":
			// Encode the XOR as a chain of new variables. The first variable is false, and each
			// further variable is the XOR of the previous variable and one input.
			largest++
			clauses = append(clauses, []int{-largest})
			for _, l := range g.Inputs {
				choice(largest+1, l, -largest, largest)
				largest++
			}
			conjunction(g.Output, 1, []int{largest})
		default:
			panic("referee: a quantifier gate has no clauses")
		}
	}
	return clauses, largest
}

// search decides a prenex QBF by backtracking with unit propagation.
func (f *Formula) search() bool {
	clauses, largest := f.encode()
	s := newSearcher(largest)
	for place, v := range f.Prefix {
		s.turn[v.Number] = place
		s.universal[v.Number] = v.Universal
	}
	return s.wins(clauses)
}

// hasSkolemFunctions decides a DQBF. It creates a propositional variable for each entry in the
// truth table of each Skolem function. It then searches for tables that satisfy the matrix under
// every assignment of the universals.
func (f *Formula) hasSkolemFunctions() bool {
	clauses, largest := f.encode()
	universals := f.Owned(true)
	// observes gives, for each variable, a bit mask of the universals that the variable depends on.
	// A gate depends on all universals.
	observes := slices.Repeat([]int{1<<len(universals) - 1}, largest+1)
	for place, v := range f.Prefix {
		observes[v.Number] = 0
		for _, u := range f.observed(place) {
			if !v.Universal {
				observes[v.Number] |= 1 << slices.Index(universals, u)
			}
		}
	}
	var ground [][]int
	for play := range 1 << len(universals) {
		played := Assignment(universals, play)
		isPlayed := func(l int) bool { return slices.Contains(played, l) }
		for _, clause := range clauses {
			if slices.ContainsFunc(clause, isPlayed) {
				continue
			}
			entries := make([]int, 0, len(clause))
			for _, l := range clause {
				if !isPlayed(-l) {
					entry := Var(l) + largest*(play&observes[Var(l)])
					entries = append(entries, entry*(l/Var(l)))
				}
			}
			ground = append(ground, entries)
		}
	}
	return newSearcher(largest << len(universals)).wins(ground)
}

// searcher plays the game on clauses. Its slices are indexed by variable.
type searcher struct {
	// turn gives each variable's position in the prefix. All variables that are not in the prefix
	// share the last position.
	turn      []int
	universal []bool
	// value is 1 for true, -1 for false and 0 for unassigned.
	value []int
}

func newSearcher(largest int) *searcher {
	return &searcher{
		turn:      slices.Repeat([]int{largest}, largest+1),
		universal: make([]bool, largest+1),
		value:     make([]int, largest+1),
	}
}

// wins reports whether the existential player wins from the current assignment.
func (s *searcher) wins(clauses [][]int) bool {
	open, forced, consistent := s.propagate(clauses)
	defer func() {
		for _, v := range forced {
			s.value[v] = 0
		}
	}()
	if !consistent || len(open) == 0 {
		return consistent
	}
	l := s.nextLiteral(open)
	v := Var(l)
	forced = append(forced, v)
	s.value[v] = l / v
	truth := s.wins(open)
	// The other value of v need not be tried if this value wins for the player of v, or if l is a
	// pure existential literal, which is at least as good as its negation.
	if truth != s.universal[v] || !truth && !s.occurs(-l, open) {
		return truth
	}
	s.value[v] = -l / v
	return s.wins(open)
}

// propagate performs unit propagation. It returns the clauses that are not yet satisfied, the
// variables that it assigned, and false if it found a conflict. A unit clause with a universal
// literal is a conflict.
func (s *searcher) propagate(clauses [][]int) (open [][]int, forced []int, consistent bool) {
	open = slices.Clone(clauses)
	for before := -1; before < len(forced); {
		before = len(forced)
		kept := open[:0]
		for _, clause := range open {
			satisfied, unassigned, last := s.inspect(clause)
			switch {
			case satisfied:
			case unassigned > 1:
				kept = append(kept, clause)
			case unassigned == 0 || s.universal[Var(last)]:
				return nil, forced, false
			default:
				s.value[Var(last)] = last / Var(last)
				forced = append(forced, Var(last))
			}
		}
		open = kept
	}
	return open, forced, true
}

// inspect reports whether a clause is satisfied. If it is not, inspect also returns the number of
// its unassigned literals, and the last of these literals.
func (s *searcher) inspect(clause []int) (satisfied bool, unassigned, last int) {
	for _, l := range clause {
		value := s.value[Var(l)]
		if value*l > 0 {
			return true, 0, 0
		}
		if value == 0 && l != last {
			unassigned++
			last = l
		}
	}
	return false, unassigned, last
}

// nextLiteral returns an unassigned literal of the clauses. It chooses a literal whose variable is
// outermost.
func (s *searcher) nextLiteral(clauses [][]int) int {
	next := 0
	for _, clause := range clauses {
		for _, l := range clause {
			if s.value[Var(l)] == 0 && (next == 0 || s.turn[Var(l)] < s.turn[Var(next)]) {
				next = l
			}
		}
	}
	return next
}

func (s *searcher) occurs(literal int, clauses [][]int) bool {
	return slices.ContainsFunc(clauses, func(c []int) bool { return slices.Contains(c, literal) })
}
