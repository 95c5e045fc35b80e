// Package flat stores the clauses of a qdimacs.Matrix. The reader and the working
// formula fill one through it in bulk, which the public type does not offer.
package flat

import (
	"iter"
)

// Clauses is a list of clauses without a pointer for each. The zero value is empty.
type Clauses[L ~int32] struct {
	// Each chunk holds whole clauses: a length, then that many literals.
	chunks  [][]L
	summary Summary
}

// Summary describes some clauses.
type Summary struct {
	Clauses, Literals int
	// Largest is the largest variable.
	Largest int32
	// Empty tells that some clause is, and Invalid that some literal names no variable.
	Empty, Invalid bool
}

// A new chunk holds a share of what there is, within these sizes: small formulas
// stay small, and large ones are never copied while they grow.
const (
	firstChunk   = 1 << 8
	largestChunk = 1 << 21
	chunkDivisor = 3
)

// Room returns the free space after the last clause, at least that many words.
func (c *Clauses[L]) Room(words int) []L {
	last := len(c.chunks) - 1
	if last < 0 || len(c.chunks[last])+words > cap(c.chunks[last]) {
		size := min(firstChunk+(c.summary.Literals+c.summary.Clauses)/chunkDivisor, largestChunk)
		c.chunks = append(c.chunks, make([]L, max(size, words))[:0])
		last++
	}
	chunk := c.chunks[last]
	return chunk[len(chunk):cap(chunk)]
}

// Donate makes an array, whatever it holds, the next Room.
func (c *Clauses[L]) Donate(array []L) { c.chunks = append(c.chunks, array[:0]) }

// Filled takes in the clauses that were written to the start of the Room.
func (c *Clauses[L]) Filled(added Summary) {
	chunk := &c.chunks[len(c.chunks)-1]
	s := &c.summary
	*chunk = (*chunk)[:len(*chunk)+added.Clauses+added.Literals]
	s.Clauses = s.Clauses + added.Clauses
	s.Literals = s.Literals + added.Literals
	s.Largest = max(s.Largest, added.Largest)
	s.Empty = s.Empty || added.Empty
	s.Invalid = s.Invalid || added.Invalid
}

// Summary describes all clauses.
func (c *Clauses[L]) Summary() Summary { return c.summary }

// All yields the clauses in order.
func (c *Clauses[L]) All() iter.Seq[[]L] {
	return func(yield func([]L) bool) {
		for _, chunk := range c.chunks {
			for len(chunk) > 0 {
				end := int(chunk[0]) + 1
				if !yield(chunk[1:end:end]) {
					return
				}
				chunk = chunk[end:]
			}
		}
	}
}
