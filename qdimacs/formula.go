// Package qdimacs reads and writes quantified Boolean formulas in the QDIMACS and DQDIMACS
// formats. It also reads and writes the answers that solvers give for such formulas.
package qdimacs

import (
	"errors"
	"fmt"
	"slices"
)

// Var is a variable number, from 1 to 2^31-1.
type Var int32

// Lit is a variable number, negative for the negated variable.
type Lit int32

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(max(l, -l)) }

// Quantifier says which player chooses the variables of a block.
type Quantifier byte

// These are the two quantifiers. Their values are the letters that QDIMACS uses.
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

// Validate returns an error if the formula has an invalid variable number, such as 0, or an unknown
// quantifier. A formula from Read is always valid.
func (f *Formula) Validate() error {
	if f.Matrix.summary().Invalid {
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
	largest := max(f.Variables, f.Matrix.maxVar())
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			largest = max(largest, v)
		}
	}
	return largest
}

// Blocks returns the prefix in normal form. The free variables are added as outermost existentials,
// empty blocks are left out, and adjacent blocks with the same quantifier are merged.
func (f *Formula) Blocks() []Block {
	blocks := appendBlock(nil, Exists, f.free())
	for _, b := range f.Prefix {
		blocks = appendBlock(blocks, b.Quantifier, b.Vars)
	}
	return blocks
}

// free returns the variables of the matrix that the prefix does not bind.
func (f *Formula) free() []Var {
	bound := f.bound()
	if bound.full() {
		return nil
	}
	all := bound.clone()
	all.addAll(&f.Matrix)
	return all.without(bound)
}

// newVarSet returns an empty set that can hold all variables of f.
func (f *Formula) newVarSet() *varSet {
	count := f.Matrix.Literals()
	for _, b := range f.Prefix {
		count += len(b.Vars)
	}
	return newVarSet(f.MaxVar(), count)
}

// bound returns the variables of the prefix.
func (f *Formula) bound() *varSet {
	set := f.newVarSet()
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			set.add(v)
		}
	}
	return set
}

// universals returns the universal variables of the prefix.
func (f *Formula) universals() *varSet {
	set := f.newVarSet()
	for _, b := range f.Prefix {
		if b.Quantifier != ForAll {
			continue
		}
		for _, v := range b.Vars {
			set.add(v)
		}
	}
	return set
}

// occurring returns the variables of the matrix.
func (f *Formula) occurring() *varSet {
	set := f.newVarSet()
	set.addAll(&f.Matrix)
	return set
}

// appendBlock appends a copy of vars, with the quantifier q, at the inner end of a prefix. The
// variables join the last block if that block has the same quantifier.
func appendBlock(prefix []Block, q Quantifier, vars []Var) []Block {
	if len(vars) == 0 {
		return prefix
	}
	if len(prefix) == 0 || prefix[len(prefix)-1].Quantifier != q {
		prefix = append(prefix, Block{Quantifier: q})
	}
	last := &prefix[len(prefix)-1]
	if last.Vars == nil {
		last.Vars = make([]Var, 0, len(vars))
	}
	last.Vars = append(last.Vars, vars...)
	return prefix
}
