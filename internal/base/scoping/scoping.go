// Package scoping computes which quantified variables are free in each gate of a circuit
// with quantifier gates, in time and memory close to linear.
//
// Variables that exactly the same quantifier gates bind form a class. The free variables of a gate
// are stored as a set of classes. Sets are immutable and share their subtrees, so adding a class to a
// large set takes logarithmic time and memory.
package scoping

import (
	"iter"
	"math/bits"
)

// Class is a group of variables that exactly the same quantifiers bind.
type Class uint32

// Classes gives the class of each variable. In the zero value, all variables are in class zero.
type Classes struct {
	of   []Class
	last Class
}

// Of returns the class of a variable, which is zero if no quantifier binds it.
func (c *Classes) Of(variable int32) Class {
	if int(variable) < len(c.of) {
		return c.of[variable]
	}
	return 0
}

// Len returns a number that is larger than every class.
func (c *Classes) Len() int { return int(c.last) + 1 }

// Bind records a quantifier gate that binds the given variables. It splits each class of variables
// in two: the variables that the gate binds move to a new class, and the other variables stay in
// the old class.
func (c *Classes) Bind(variables []int32) {
	newClassOf := map[Class]Class{}
	firstNew := c.last + 1
	for _, v := range variables {
		for int(v) >= len(c.of) {
			c.of = append(c.of, 0)
		}
		old := c.of[v]
		if old >= firstNew {
			continue // the variable is listed twice
		}
		if newClassOf[old] == 0 {
			c.last++
			newClassOf[old] = c.last
		}
		c.of[v] = newClassOf[old]
	}
}

// Set is a set of classes, stored as a Patricia trie. The empty set is nil.
type Set struct {
	// In a leaf, Class is the set's only member. In an inner node, Class holds the high bits that
	// all members share. These are the bits above the single bit that is set in `branch`.
	Class Class
	// branch is a mask of the highest bit in which the set's members differ. It is zero in a leaf.
	branch Class
	// Low has the members in which the bit s.branch is 0, and High has the members in which that
	// bit is 1. Both are nil in a leaf.
	Low, High *Set
}

// Only returns the set whose only member is c.
func Only(c Class) *Set { return &Set{Class: c} }

// Union returns the union of two sets. It adds the number of its recursive calls to the counter
// *work.
func Union(a, b *Set, work *int) *Set {
	*work++
	if a == nil || a == b {
		return b
	}
	if b == nil {
		return a
	}
	if a.branch < b.branch {
		a, b = b, a
	}
	highestDifference := Class(1) << bits.Len32(uint32(a.Class^b.Class)) >> 1
	if highestDifference > a.branch {
		// The sets are disjoint, and become the two halves of a new node.
		if a.Class&highestDifference != 0 {
			a, b = b, a
		}
		return &Set{Class: a.Class, branch: highestDifference, Low: a, High: b}
	}
	switch {
	case a.branch == 0:
		return a
	case a.branch == b.branch:
		low := Union(a.Low, b.Low, work)
		high := Union(a.High, b.High, work)
		if low == b.Low && high == b.High {
			return b
		}
		return a.with(low, high)
	case b.Class&a.branch == 0:
		return a.with(Union(a.Low, b, work), a.High)
	default:
		return a.with(a.Low, Union(a.High, b, work))
	}
}

// with returns a set like s, but with the subtrees low and high. It allocates a node only if both
// subtrees are non-empty and at least one differs from the subtree in s.
func (s *Set) with(low, high *Set) *Set {
	switch {
	case low == nil:
		return high
	case high == nil:
		return low
	case low == s.Low && high == s.High:
		return s
	}
	return &Set{Class: s.Class, branch: s.branch, Low: low, High: high}
}

// Without returns the set with one class removed.
func (s *Set) Without(c Class) *Set {
	switch {
	case s == nil || s.branch == 0 && s.Class == c:
		return nil
	case s.branch == 0:
		return s
	case c&s.branch == 0:
		return s.with(s.Low.Without(c), s.High)
	default:
		return s.with(s.Low, s.High.Without(c))
	}
}

// All yields the members in ascending order.
func (s *Set) All() iter.Seq[Class] {
	return func(yield func(Class) bool) { s.each(yield) }
}

func (s *Set) each(yield func(Class) bool) bool {
	switch {
	case s == nil:
		return true
	case s.branch == 0:
		return yield(s.Class)
	}
	return s.Low.each(yield) && s.High.each(yield)
}
