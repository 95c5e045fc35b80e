// Package scoping computes which quantified variables are free in each gate of a circuit
// with quantifier gates, in time and memory close to linear.
//
// Variables that the same quantifiers bind form a class, and sets hold classes. Sets never
// change and share their parts, so adding a class to a large set costs only a logarithm.
package scoping

import (
	"iter"
	"math/bits"
)

// Class is a group of variables that exactly the same quantifiers bind.
type Class uint32

// Classes has the class of each variable. The zero value has all in class zero.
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

// Bind records a quantifier. The variables that it binds leave their classes for new ones.
func (c *Classes) Bind(variables []int32) {
	parts := map[Class]Class{}
	first := c.last + 1
	for _, v := range variables {
		for int(v) >= len(c.of) {
			c.of = append(c.of, 0)
		}
		if c.of[v] >= first {
			continue
		}
		if parts[c.of[v]] == 0 {
			c.last++
			parts[c.of[v]] = c.last
		}
		c.of[v] = parts[c.of[v]]
	}
}

// Set is a set of classes, as a binary trie without one-way branches. The empty set is nil.
type Set struct {
	// The members agree with Class above the bit branch, which is zero for a single member.
	Class, branch Class
	// Low and High have the members without and with that bit; they are nil for a single one.
	Low, High *Set
}

// Only returns the set of one class.
func Only(c Class) *Set { return &Set{Class: c} }

// Union returns the members of both sets, and adds its steps to work.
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
	if highest := Class(1) << bits.Len32(uint32(a.Class^b.Class)) >> 1; highest > a.branch {
		if a.Class&highest != 0 {
			a, b = b, a
		}
		return &Set{a.Class, highest, a, b}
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

// with returns the set of these halves, which is s itself if they are its own.
func (s *Set) with(low, high *Set) *Set {
	switch {
	case low == nil:
		return high
	case high == nil:
		return low
	case low == s.Low && high == s.High:
		return s
	}
	return &Set{s.Class, s.branch, low, high}
}

// Without returns the set less one class.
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
func (s *Set) All() iter.Seq[Class] { return func(yield func(Class) bool) { s.each(yield) } }

func (s *Set) each(yield func(Class) bool) bool {
	if s == nil || s.branch == 0 {
		return s == nil || yield(s.Class)
	}
	return s.Low.each(yield) && s.High.each(yield)
}
