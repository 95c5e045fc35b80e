package game

import "math"

// Var is a variable in an engine's own numbering, which is dense and starts at zero.
type Var uint32

// Lit is an engine's variable or its negation: twice the variable, plus one if it is negated.
type Lit uint32

// NoLit is the value that means "no literal".
const NoLit Lit = math.MaxUint32

// Pos returns the positive literal of v.
func (v Var) Pos() Lit { return Lit(v << 1) }

// Neg returns the negative literal of v.
func (v Var) Neg() Lit { return Lit(v<<1 | 1) }

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Negative reports whether l is a negated variable.
func (l Lit) Negative() bool { return l&1 == 1 }

// NotIf returns l, negated if `negate` is set.
func (l Lit) NotIf(negate bool) Lit {
	if negate {
		return l ^ 1
	}
	return l
}
