// Package qdimacs reads and writes quantified Boolean formulas in the QDIMACS
// format, and the answers that solvers give to them.
package qdimacs

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"qprep/internal/memory"
)

// Var is a variable number, from 1 to 2^31-1.
type Var int32

// Lit is a variable number, negative for the negated variable.
type Lit int32

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(max(l, -l)) }

// Quantifier says which player chooses the variables of a block.
type Quantifier byte

// The two quantifiers, as the letters that QDIMACS uses.
const (
	Exists Quantifier = 'e'
	ForAll Quantifier = 'a'
)

// Block is one quantifier with its variables.
type Block struct {
	Quantifier Quantifier
	Vars       []Var
}

// Formula is a QBF in prenex conjunctive normal form. Variables of the matrix
// that the prefix does not bind are existential and outermost.
type Formula struct {
	// Variables is the variable count of the header. It may be left zero.
	Variables Var
	// Prefix lists the blocks, outermost first.
	Prefix []Block
	Matrix Matrix
}

// Matrix is a list of clauses, stored without a pointer for each. The zero
// value is empty. As with a slice, add to only one of two copies.
type Matrix struct {
	// Each chunk holds whole clauses: a length, then that many literals.
	chunks   [][]Lit
	clauses  int
	literals int
	maxVar   Var
	invalid  bool // some literal names no variable
}

// Chunks double between these sizes: small formulas stay small, and large ones
// are never copied while they grow.
const (
	firstChunk   = 1 << 8
	largestChunk = 1 << 21
)

// Add appends a copy of a clause. No literal may be zero.
func (m *Matrix) Add(clause ...Lit) {
	last := len(m.chunks) - 1
	if last < 0 || len(m.chunks[last])+len(clause) >= cap(m.chunks[last]) {
		size := min(max(firstChunk, m.literals+m.clauses), largestChunk)
		m.chunks = append(m.chunks, memory.Make[Lit](0, max(size, len(clause)+1)))
		last++
	}
	chunk := append(m.chunks[last], Lit(len(clause)))
	maxVar := m.maxVar
	for _, l := range clause {
		chunk = append(chunk, l)
		maxVar = max(maxVar, l.Var())
		m.invalid = m.invalid || l.Var() <= 0
	}
	m.chunks[last], m.maxVar = chunk, maxVar
	m.clauses++
	m.literals += len(clause)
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

// Validate reports a number that names no variable, or an unknown quantifier.
// What Read returns has neither.
func (f *Formula) Validate() error {
	if f.Matrix.invalid {
		return errors.New("a clause has a literal that names no variable")
	}
	for _, b := range f.Prefix {
		if b.Quantifier != Exists && b.Quantifier != ForAll {
			return fmt.Errorf("unknown quantifier %q", b.Quantifier)
		}
		if len(b.Vars) > 0 && slices.Min(b.Vars) <= 0 {
			return fmt.Errorf("the prefix has variable %d; variables count from 1", slices.Min(b.Vars))
		}
	}
	return nil
}

// MaxVar returns the largest variable number in the header, prefix or matrix.
func (f *Formula) MaxVar() Var {
	largest := max(f.Variables, f.Matrix.maxVar)
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			largest = max(largest, v)
		}
	}
	return largest
}

// Blocks returns the prefix with the free variables bound, empty blocks left
// out and adjacent equal blocks merged.
func (f *Formula) Blocks() []Block {
	_, free := f.usage()
	blocks := appendBlock(nil, Exists, free)
	for _, b := range f.Prefix {
		blocks = appendBlock(blocks, b.Quantifier, b.Vars)
	}
	return blocks
}

// usage returns the variables that occur and, in order, the free ones.
func (f *Formula) usage() (occurring *varSet, free []Var) {
	bound := 0
	for _, b := range f.Prefix {
		bound += len(b.Vars)
	}
	known := newVarSet(f.MaxVar(), f.Matrix.literals+bound)
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			known.add(v)
		}
	}
	occurring = newVarSet(f.MaxVar(), f.Matrix.literals+bound)
	for clause := range f.Matrix.All() {
		for _, l := range clause {
			if v := l.Var(); !occurring.has(v) {
				occurring.add(v)
				if !known.has(v) {
					free = append(free, v)
				}
			}
		}
	}
	slices.Sort(free)
	return occurring, free
}

// appendBlock adds a copy of vars to the inner end of an alternating prefix.
func appendBlock(prefix []Block, q Quantifier, vars []Var) []Block {
	if len(vars) == 0 {
		return prefix
	}
	if len(prefix) == 0 || prefix[len(prefix)-1].Quantifier != q {
		prefix = append(prefix, Block{Quantifier: q})
	}
	last := &prefix[len(prefix)-1]
	last.Vars = append(last.Vars, vars...)
	return prefix
}
