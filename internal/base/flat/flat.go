// Package flat has data structures that live in plain arrays, without a pointer for each element: a
// list of clauses, a union-find, and helpers for large slices.
package flat

import "iter"

// Clauses is the list of clauses behind a qdimacs.Matrix. The zero value is empty. To append many
// clauses at once, call Room, write the clauses into the returned slice, and then call Filled.
type Clauses[L ~int32] struct {
	// Each chunk holds whole clauses: a length, then that many literals.
	chunks  [][]L
	summary Summary
}

// Summary has the counts and properties of a list of clauses.
type Summary struct {
	Clauses, Literals int
	// Largest is the largest variable that occurs in the clauses.
	Largest int32
	// Empty is true if the list has the empty clause.
	Empty bool
	// Invalid is true if the list has a number that is not a literal.
	Invalid bool
}

// Clauses are stored in arrays called chunks. A new chunk is about a third as large as the list of
// clauses so far. firstChunk and largestChunk bound its size, in 32-bit words. So a small formula
// takes little memory, and a large formula is never copied while it grows.
const (
	firstChunk   = 1 << 8
	largestChunk = 1 << 21
	chunkDivisor = 3
)

// Room returns the free space after the last clause. That space has at least the given number of
// words.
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

// Donate gives the list an existing array as storage for further clauses. The next call of Room
// returns this array if the array is large enough. The array's content will be overwritten.
func (c *Clauses[L]) Donate(array []L) { c.chunks = append(c.chunks, array[:0]) }

// Filled appends clauses to the list. The caller must have written these clauses to the start of
// the slice that Room last returned, and passes their summary in `added`.
func (c *Clauses[L]) Filled(added Summary) {
	chunk := &c.chunks[len(c.chunks)-1]
	s := &c.summary
	*chunk = (*chunk)[:len(*chunk)+added.Clauses+added.Literals]
	s.Clauses += added.Clauses
	s.Literals += added.Literals
	s.Largest = max(s.Largest, added.Largest)
	s.Empty = s.Empty || added.Empty
	s.Invalid = s.Invalid || added.Invalid
}

// Summary returns the counts and properties of the whole list of clauses.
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
