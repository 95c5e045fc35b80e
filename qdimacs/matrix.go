package qdimacs

import (
	"iter"

	"qprep/internal/memory"
	"qprep/internal/scan"
)

// Matrix is a list of clauses, stored without a pointer for each. The zero
// value is empty. As with a slice, add to only one of two copies.
type Matrix struct {
	// Each chunk holds whole clauses: a length, then that many literals.
	chunks   [][]Lit
	clauses  int
	literals int
	maxVar   Var
	empty    bool // some clause is
	invalid  bool // some literal names no variable
}

// A new chunk holds a share of what there is, within these sizes: small formulas
// stay small, and large ones are never copied while they grow.
const (
	firstChunk   = 1 << 8
	largestChunk = 1 << 21
	chunkDivisor = 3
)

// Add appends a copy of a clause. No literal may be zero.
func (m *Matrix) Add(clause ...Lit) {
	last := len(m.chunks) - 1
	if last < 0 || len(m.chunks[last])+len(clause) >= cap(m.chunks[last]) {
		size := min(firstChunk+(m.literals+m.clauses)/chunkDivisor, largestChunk)
		m.chunks = append(m.chunks, memory.Make[Lit](0, max(size, len(clause)+1)))
		last++
	}
	chunk := &m.chunks[last]
	at := len(*chunk)
	*chunk = (*chunk)[:at+1+len(clause)]
	(*chunk)[at] = Lit(len(clause))
	lowest, highest := Var(1), m.maxVar
	for i, to := 0, (*chunk)[at+1:][:len(clause)]; i < len(to); i++ {
		to[i] = clause[i]
		lowest, highest = min(lowest, clause[i].Var()), max(highest, clause[i].Var())
	}
	m.maxVar, m.empty, m.invalid = highest, m.empty || len(clause) == 0, m.invalid || lowest < 1
	m.clauses++
	m.literals += len(clause)
}

// scan adds the plain clauses that lie ahead, within that many literals and clauses
// together. It must follow Add.
func (m *Matrix) scan(s *scan.Scanner, limit int) {
	chunk := &m.chunks[len(m.chunks)-1]
	free := (*chunk)[len(*chunk):]
	added, batch := scan.Clauses(s, free[:0:min(cap(free), limit)])
	*chunk = (*chunk)[:len(*chunk)+len(added)]
	m.clauses += batch.Clauses
	m.literals += len(added) - batch.Clauses
	m.maxVar = max(m.maxVar, Var(batch.Largest))
}

// Len returns the number of clauses.
func (m *Matrix) Len() int { return m.clauses }

// Literals returns the number of literals in all clauses.
func (m *Matrix) Literals() int { return m.literals }

// All yields the clauses in order. They must not be changed.
func (m *Matrix) All() iter.Seq[[]Lit] {
	return func(yield func([]Lit) bool) {
		for _, chunk := range m.chunks {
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
