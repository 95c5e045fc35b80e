package reduce

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// maxParity is the most variables of a parity constraint, whose clauses then fill the bits of one word.
const maxParity = 6

// paritiesConflict reports whether the parity constraints among the clauses contradict each other. Gaussian
// elimination shows that at once, where resolution can take exponential time.
func paritiesConflict(f *formula.Formula) bool {
	// forbidden has, for some variables and an even or odd number of true ones, a bit for each assignment that a
	// clause rules out.
	type parity struct {
		vars [maxParity]logic.Var
		size int
		odd  uint
	}
	forbidden := map[parity]uint64{}
	// An equation has its constant in bit 0 and a bit for each column. They are kept by their highest bits.
	equations := map[int]*big.Int{}
	columns := map[logic.Var]int{}
	var lits []logic.Lit
	for c := range f.Clauses() {
		size := f.Size(c)
		if size < 2 || size > maxParity || slices.ContainsFunc(f.Lits(c), func(l logic.Lit) bool { return f.Count(l.Not()) < 1<<(size-2) }) {
			continue
		}
		lits = append(lits[:0], f.Lits(c)...)
		slices.Sort(lits)
		p := parity{size: size}
		assignment := uint(0)
		for i, l := range lits {
			p.vars[i] = l.Var()
			assignment = assignment | uint(l&1)<<i
		}
		p.odd = uint(bits.OnesCount(assignment) % 2)
		forbidden[p] |= 1 << assignment
		f.Meter.Add(16)
		if f.Meter.Spent() {
			return false
		}
		if bits.OnesCount64(forbidden[p]) < 1<<(size-1) {
			continue
		}
		equation := big.NewInt(int64(1 - p.odd))
		for _, v := range p.vars[:size] {
			columns[v] = cmp.Or(columns[v], len(columns)+1)
			equation.SetBit(equation, columns[v], 1)
		}
		for equations[equation.BitLen()] != nil {
			f.Meter.Add(4 + equation.BitLen()/64)
			equation.Xor(equation, equations[equation.BitLen()])
		}
		if equation.BitLen() == 1 {
			return true
		}
		f.Meter.Add(equation.BitLen() / 8)
		if equation.Sign() != 0 {
			equations[equation.BitLen()] = equation
		}
	}
	return false
}
