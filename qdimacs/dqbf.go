package qdimacs

import (
	"fmt"
	"maps"
	"slices"

	"qprep/internal/base/flat"
)

// DQBF is a formula in which each existential variable depends on its own set of universal
// variables. DQBF is a type of its own, so that code for QBF cannot be given a DQBF by mistake.
type DQBF struct {
	// Variables is the variable count of the header. It may be left zero.
	Variables  Var
	Universals []Var
	// Existentials need not list every variable of the matrix. A variable that is not listed
	// is existential and depends on nothing.
	Existentials []Dependency
	Matrix       Matrix
}

// Dependency is a group of existential variables that have the same dependency set.
type Dependency struct {
	// Vars lists the existentials.
	Vars []Var
	// On lists the universals that each of the existentials depends on.
	On []Var
}

// Relaxed returns the QBF in which every existential with a non-empty dependency set depends on
// all universals. The QBF shares the matrix with d. It is true if d is true, but it can also be
// true if d is false.
func (d *DQBF) Relaxed() *Formula {
	var independent, dependent []Var
	for _, e := range d.Existentials {
		if len(e.On) == 0 {
			independent = append(independent, e.Vars...)
		} else {
			dependent = append(dependent, e.Vars...)
		}
	}
	prefix := []Block{
		{Quantifier: Exists, Vars: independent},
		{Quantifier: ForAll, Vars: d.Universals},
		{Quantifier: Exists, Vars: dependent},
	}
	return &Formula{Variables: d.Variables, Prefix: prefix, Matrix: d.Matrix}
}

// Prefix returns the prefix in the form that a DQDIMACS file has. An existential that depends on
// exactly the first n universals is in the block after these universals. Every other existential is
// in the last block, and `depends` maps it to its dependency set.
func (d *DQBF) Prefix() (blocks []Block, depends map[Var][]Var) {
	// after[n] lists the existentials that follow the first n universals.
	after := map[int][]Var{}
	depends = make(map[Var][]Var, len(d.Existentials))
	for _, e := range d.Existentials {
		n := len(e.On)
		if !d.universalsStartWith(e.On) {
			n = len(d.Universals)
			for _, v := range e.Vars {
				depends[v] = e.On
			}
		}
		after[n] = append(after[n], e.Vars...)
	}
	start := 0
	for _, n := range slices.Sorted(maps.Keys(after)) {
		blocks = appendBlock(blocks, ForAll, d.Universals[start:n])
		blocks = appendBlock(blocks, Exists, after[n])
		start = n
	}
	return appendBlock(blocks, ForAll, d.Universals[start:]), depends
}

// universalsStartWith reports whether `set` consists of the first len(set) universals, in order.
func (d *DQBF) universalsStartWith(set []Var) bool {
	if len(set) == 0 {
		return true
	}
	if len(set) > len(d.Universals) {
		return false
	}
	// The reader stores the dependency set of an "e" line as a subslice d.Universals[:n]. Comparing
	// the first addresses recognises such a set without comparing its elements.
	return &set[0] == &d.Universals[0] || slices.Equal(set, d.Universals[:len(set)])
}

// WithDependencies returns a DQBF with the matrix of f. An existential that is a key of `depends`
// gets the given dependency set. Any other existential depends on all universals before it.
// WithDependencies is the inverse of DQBF.Prefix.
func (f *Formula) WithDependencies(depends map[Var][]Var) *DQBF {
	return f.toDQBF(func(_ int, v Var) ([]Var, bool) {
		on, explicit := depends[v]
		return on, explicit
	})
}

// toDQBF is like WithDependencies, but calls setOf to get the dependency set of each existential.
func (f *Formula) toDQBF(setOf func(block int, v Var) (on []Var, explicit bool)) *DQBF {
	d := &DQBF{Variables: f.Variables, Matrix: f.Matrix}
	for _, b := range f.Prefix {
		if b.Quantifier == ForAll {
			d.Universals = append(d.Universals, b.Vars...)
		}
	}
	outerUniversals := 0
	for block, b := range f.Prefix {
		if b.Quantifier == ForAll {
			outerUniversals += len(b.Vars)
			continue
		}
		implicit := Dependency{On: slices.Clip(d.Universals[:outerUniversals])}
		for i, v := range b.Vars {
			on, explicit := setOf(block, v)
			if !explicit {
				implicit.Vars = append(implicit.Vars, v)
				continue
			}
			single := Dependency{Vars: slices.Clip(b.Vars[i : i+1]), On: on}
			d.Existentials = append(flat.Reserve(d.Existentials, 1), single)
		}
		if len(implicit.Vars) > 0 {
			d.Existentials = append(d.Existentials, implicit)
		}
	}
	return d
}

// Validate returns an error if a number names no variable, a variable is declared twice, or a
// dependency set has a variable that is not universal. A DQBF from ReadAny is always valid.
func (d *DQBF) Validate() error {
	f := d.Relaxed()
	if err := f.Validate(); err != nil {
		return err
	}
	declared := f.newVarSet()
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			if declared.has(v) {
				return fmt.Errorf("variable %d is declared twice", v)
			}
			declared.add(v)
		}
	}
	universals := f.universals()
	for _, e := range d.Existentials {
		if d.universalsStartWith(e.On) {
			continue
		}
		if at := slices.IndexFunc(e.On, universals.lacks); at >= 0 {
			return fmt.Errorf("there is a dependency on %d, which is not a universal variable", e.On[at])
		}
	}
	return nil
}
