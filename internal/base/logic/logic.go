// Package logic holds the literal, variable and value types that the working
// formula, the SAT solver and the circuits share.
package logic

import (
	"math"
)

// Var is a dense variable index, counted from zero.
type Var uint32

// Lit is a variable or its negation: twice the variable, plus one if negated.
type Lit uint32

// NoLit means that there is no literal.
const NoLit Lit = math.MaxUint32

// Pos returns the positive literal of v.
func (v Var) Pos() Lit { return Lit(v << 1) }

// Neg returns the negative literal of v.
func (v Var) Neg() Lit { return Lit(v<<1 | 1) }

// Lits returns both literals of v.
func (v Var) Lits() [2]Lit { return [2]Lit{v.Pos(), v.Neg()} }

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Negative reports whether l is a negated variable.
func (l Lit) Negative() bool { return l&1 == 1 }

// NotIf returns l, negated if negate is set.
func (l Lit) NotIf(negate bool) Lit {
	if negate {
		return l ^ 1
	}
	return l
}

// Value is a truth value: True, False or Open. Open means unassigned or unknown. For a Value v, the
// logical negation is -v.
type Value int8

// These constants are the three truth values that a Value can have.
const (
	False Value = -1
	Open  Value = 0
	True  Value = 1
)

// ValueOf returns True if b is true, and False otherwise.
func ValueOf(b bool) Value {
	if b {
		return True
	}
	return False
}

// Level is the depth of a quantifier block. Even levels are existential and
// odd ones universal, so level 0 is empty in a prefix that starts with ∀.
type Level uint32

// Innermost is a level that is inner to every block.
const Innermost Level = math.MaxUint32 - 1

// Universal reports whether the block at this level is universal.
func (l Level) Universal() bool { return l&1 == 1 }

// Extend returns s lengthened to n elements with zero values, or s itself if it is long enough. Tables
// that are indexed by variables or literals use it when new variables appear.
func Extend[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	if n > cap(s) {
		grown := make([]T, n, max(n, len(s)+len(s)/4))
		copy(grown, s)
		return grown
	}
	clear(s[len(s):n])
	return s[:n]
}
