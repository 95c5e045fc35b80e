package reduce

// Gaussian elimination, a part of the technique named "trivial", refutes contradictory parity
// constraints, for which resolution can take exponential time. A parity constraint on n variables
// is recognised when all its 2^(n-1) clauses are in the formula.
//
// Example: the clauses of a ⊕ b = 1, b ⊕ c = 1 and a ⊕ c = 1 add up to 0 = 1.
//
// Soundness: the matrix implies each equation, and so every sum of equations.
//
// Cost: cubic in the number of constraints at worst. It runs within a share of the last SAT call's
// budget, once no universal is left.

import (
	"math/big"
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula"
)

// maxParity is the largest number of variables in a parity constraint that is recognised. Six
// variables have 64 assignments, so a set of assignments fits into a uint64.
const maxParity = 6

// parity is the constraint that an odd number of variables is true, or that an even number is.
type parity struct {
	vars [maxParity]logic.Var // ascending
	size int
	odd  bool
}

// paritiesConflict reports whether the parity constraints among the clauses contradict each other.
// It returns false if the budget runs out first.
func paritiesConflict(f *formula.Formula) bool {
	// excluded maps each parity constraint to a bit set of assignments of its variables. An
	// assignment's bit is set once a clause that rules out the assignment has been seen.
	excluded := map[parity]uint64{}
	system := linearSystem{meter: f.Meter, columns: map[logic.Var]int{}, rows: map[int]*big.Int{}}
	for c := range f.Clauses() {
		if !mayBeInParity(f, c) {
			continue
		}
		constraint, assignment := parityOf(f.Lits(c))
		excluded[constraint] |= 1 << assignment
		f.Meter.Add(16)
		if f.Meter.Spent() {
			return false
		}
		hasAllClauses := bits.OnesCount64(excluded[constraint]) >= 1<<(constraint.size-1)
		if hasAllClauses && !system.add(constraint) {
			return true
		}
	}
	return false
}

// mayBeInParity is a quick test of whether c can be a clause of a parity constraint. A constraint
// on n variables has 2^(n-1) clauses, and each literal occurs in half of them. So the negation of
// each literal of c must occur at least 2^(n-2) times.
func mayBeInParity(f *formula.Formula, c formula.Ref) bool {
	size := f.Size(c)
	if size < 2 || size > maxParity {
		return false
	}
	negationTooRare := func(l logic.Lit) bool { return f.Count(l.Not()) < 1<<(size-2) }
	return !slices.ContainsFunc(f.Lits(c), negationTooRare)
}

// parityOf returns the only parity constraint whose CNF encoding contains the clause. It also
// returns the assignment that the clause rules out. Bit i of the assignment is the value of the
// constraint's variable i.
func parityOf(clause []logic.Lit) (constraint parity, assignment uint) {
	var buffer [maxParity]logic.Lit
	sorted := append(buffer[:0], clause...)
	slices.Sort(sorted)
	constraint.size = len(sorted)
	for i, l := range sorted {
		constraint.vars[i] = l.Var()
		if l.Negative() {
			assignment |= 1 << i
		}
	}
	constraint.odd = bits.OnesCount(assignment)%2 == 0
	return constraint, assignment
}

// linearSystem is a system of equations modulo 2, in row echelon form. An equation is a bit set with
// its right-hand side in bit 0, and a bit for each of its variables.
type linearSystem struct {
	meter *work.Meter
	// columns maps each variable to the index of its bit in the equations. The indices start at 1,
	// because bit 0 is the right-hand side.
	columns map[logic.Var]int
	// rows holds the equations, each as a bit set. The key is the equation's bit length. Keys are
	// unique, because the highest bit is the equation's leading variable.
	rows map[int]*big.Int
}

// add adds a constraint, and reports whether the system still has a solution.
func (s *linearSystem) add(constraint parity) bool {
	equation := new(big.Int)
	if constraint.odd {
		equation.SetBit(equation, 0, 1)
	}
	for _, v := range constraint.vars[:constraint.size] {
		if s.columns[v] == 0 {
			column := len(s.columns) + 1
			s.columns[v] = column
		}
		equation.SetBit(equation, s.columns[v], 1)
	}
	for s.rows[equation.BitLen()] != nil {
		s.meter.Add(4 + equation.BitLen()/64)
		equation.Xor(equation, s.rows[equation.BitLen()])
	}
	if equation.BitLen() == 1 {
		return false // the equation is 0 = 1
	}
	s.meter.Add(equation.BitLen() / 8)
	if equation.BitLen() > 0 {
		s.rows[equation.BitLen()] = equation
	}
	return true
}
