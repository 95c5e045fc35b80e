package qdimacs

import (
	"iter"

	"qprep/internal/base/flat"
)

// Matrix is a list of clauses, stored compactly. The zero value is empty. Copies of a Matrix
// share memory, as slices do, so add clauses to only one of the copies.
type Matrix flat.Clauses[Lit]

func (m *Matrix) flat() *flat.Clauses[Lit] { return (*flat.Clauses[Lit])(m) }

func (m *Matrix) summary() flat.Summary { return m.flat().Summary() }

func (m *Matrix) maxVar() Var { return Var(m.summary().Largest) }

// Add appends a copy of a clause. No literal may be zero.
func (m *Matrix) Add(clause ...Lit) {
	room := m.flat().Room(1 + len(clause))
	room[0] = Lit(len(clause))
	lowest := Var(1)
	highest := Var(0)
	for i, l := range clause {
		room[1+i] = l
		lowest = min(lowest, l.Var())
		highest = max(highest, l.Var())
	}
	m.flat().Filled(flat.Summary{
		Clauses:  1,
		Literals: len(clause),
		Largest:  int32(highest),
		Empty:    len(clause) == 0,
		Invalid:  lowest < 1,
	})
}

// Len returns the number of clauses.
func (m *Matrix) Len() int { return m.summary().Clauses }

// Literals returns the number of literals in all clauses.
func (m *Matrix) Literals() int { return m.summary().Literals }

// All yields the clauses in order. The caller must not change them.
func (m *Matrix) All() iter.Seq[[]Lit] { return m.flat().All() }
