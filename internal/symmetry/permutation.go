package symmetry

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
)

// permutation maps each variable that it moves to the image of the variable's positive literal.
type permutation map[logic.Var]logic.Lit

// of returns the image of a literal.
func (p permutation) of(l logic.Lit) logic.Lit {
	if image, moved := p[l.Var()]; moved {
		return image.NotIf(l.Negative())
	}
	return l
}

// set makes p map l to `image`, and therefore ¬l to the negation of `image`.
func (p permutation) set(l, image logic.Lit) { p[l.Var()] = image.NotIf(l.Negative()) }

// swapOf returns the permutation that swaps a[i] with b[i] for each i.
func swapOf(a, b []logic.Lit) permutation {
	p := make(permutation, 2*len(a))
	for i := range a {
		p.set(a[i], b[i])
		p.set(b[i], a[i])
	}
	return p
}

// isSwap reports whether p consists only of swaps of two literals that have different variables.
func (p permutation) isSwap() bool {
	for v, image := range p {
		if image.Var() == v || p.of(image) != v.Pos() {
			return false
		}
	}
	return true
}

// movesAny reports whether p moves one of the variables.
func (p permutation) movesAny(vars []logic.Var) bool {
	return slices.ContainsFunc(vars, func(v logic.Var) bool { return p.of(v.Pos()) != v.Pos() })
}

// conjugate returns the conjugate `by` ∘ p ∘ `by`⁻¹. The result is a symmetry if both p and `by`
// are symmetries.
func (p permutation) conjugate(by permutation) permutation {
	conjugate := make(permutation, len(p))
	for v, image := range p {
		conjugate.set(by.of(v.Pos()), by.of(image))
	}
	return conjugate
}

// orbit is a set of literals that symmetries map to each other.
type orbit struct {
	// lits lists the members in the order in which they were found.
	lits []logic.Lit
	has  map[logic.Lit]bool
}

func newOrbit(l logic.Lit) *orbit {
	return &orbit{lits: []logic.Lit{l}, has: map[logic.Lit]bool{l: true}}
}

// extend closes the orbit under the generators, as far as the budget allows. The orbit must already
// be closed under generators[:firstNew].
func (o *orbit) extend(generators []permutation, firstNew int, meter *work.Meter) {
	oldMembers := len(o.lits)
	for i := 0; i < len(o.lits) && !meter.Spent(); i++ {
		untried := generators
		if i < oldMembers {
			untried = generators[firstNew:]
		}
		meter.Add(2 * len(untried))
		for _, p := range untried {
			image := p.of(o.lits[i])
			if !o.has[image] {
				o.has[image] = true
				o.lits = append(o.lits, image)
			}
		}
	}
}
