package qdimacs

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/fileio/emit"
)

// DQBF is a formula in which each existential variable depends on its own set of universal ones. It is a type
// of its own, so that it cannot be taken for a Formula.
type DQBF struct {
	// Variables is the variable count of the header. It may be left zero.
	Variables  Var
	Universals []Var
	// Existentials may leave out variables of the matrix, which then depend on nothing.
	Existentials []Dependency
	Matrix       Matrix
}

// Dependency has existential variables with the universals that each of them depends on.
type Dependency struct{ Vars, On []Var }

// Relaxed returns the QBF in which every existential that depends on something depends on all universals.
// It shares the matrix. It is true if d is, but may be true if d is not.
func (d *DQBF) Relaxed() *Formula {
	f := &Formula{Variables: d.Variables, Prefix: []Block{{Quantifier: Exists}, {ForAll, d.Universals}, {Quantifier: Exists}}, Matrix: d.Matrix}
	for _, e := range d.Existentials {
		b := &f.Prefix[2*min(len(e.On), 1)]
		b.Vars = append(b.Vars, e.Vars...)
	}
	return f
}

// Prefix returns the prefix as a file has it. An existential that depends on exactly the first few universals is in
// a block after these. The others are in the last block, and depends has their sets.
func (d *DQBF) Prefix() (blocks []Block, depends map[Var][]Var) {
	after := map[int][]Var{}
	depends = make(map[Var][]Var, len(d.Existentials))
	for _, e := range d.Existentials {
		n := len(e.On)
		if !d.startsWith(e.On) {
			n = len(d.Universals)
			for _, v := range e.Vars {
				depends[v] = e.On
			}
		}
		after[n] = append(after[n], e.Vars...)
	}
	start := 0
	for _, n := range slices.Sorted(maps.Keys(after)) {
		blocks = appendBlock(appendBlock(blocks, ForAll, d.Universals[start:n]), Exists, after[n])
		start = n
	}
	return appendBlock(blocks, ForAll, d.Universals[start:]), depends
}

// startsWith reports whether a set is the first few universals. Sets of "e" lines share their memory.
func (d *DQBF) startsWith(set []Var) bool {
	return len(set) == 0 || len(set) <= len(d.Universals) && (&set[0] == &d.Universals[0] || slices.Equal(set, d.Universals[:len(set)]))
}

// WithDependencies returns the DQBF with the matrix of f in which the existentials in depends have those sets, and
// the others depend on all universals before them. It is the inverse of DQBF.Prefix.
func (f *Formula) WithDependencies(depends map[Var][]Var) *DQBF {
	return f.withSets(func(_ int, v Var) ([]Var, bool) {
		on, explicit := depends[v]
		return on, explicit
	})
}

func (f *Formula) withSets(setOf func(block int, v Var) (on []Var, explicit bool)) *DQBF {
	d := &DQBF{Variables: f.Variables, Matrix: f.Matrix}
	before := 0
	for _, b := range f.Prefix {
		if b.Quantifier == ForAll {
			d.Universals = append(d.Universals, b.Vars...)
		}
	}
	for block, b := range f.Prefix {
		if b.Quantifier == ForAll {
			before += len(b.Vars)
			continue
		}
		wide := Dependency{On: d.Universals[:before:before]}
		for i, v := range b.Vars {
			if on, explicit := setOf(block, v); explicit {
				d.Existentials = append(flat.Reserve(d.Existentials, 1), Dependency{b.Vars[i : i+1 : i+1], on})
			} else {
				wide.Vars = append(wide.Vars, v)
			}
		}
		if len(wide.Vars) > 0 {
			d.Existentials = append(d.Existentials, wide)
		}
	}
	return d
}

// Validate reports a number that names no variable, a variable that is declared twice, or a dependency on
// one that is not universal. What ReadAny returns has none of these.
func (d *DQBF) Validate() error {
	f := d.Relaxed()
	if err := f.Validate(); err != nil {
		return err
	}
	declared := f.newVarSet()
	universal := f.universals()
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			if declared.has(v) {
				return fmt.Errorf("variable %d is declared twice", v)
			}
			declared.add(v)
		}
	}
	for _, e := range d.Existentials {
		if d.startsWith(e.On) {
			continue
		}
		if at := slices.IndexFunc(e.On, universal.lacks); at >= 0 {
			return fmt.Errorf("there is a dependency on %d, which is not a universal variable", e.On[at])
		}
	}
	return nil
}

func (f *Formula) universals() *varSet {
	set := f.newVarSet()
	for _, b := range f.Prefix {
		for i := 0; i < len(b.Vars) && b.Quantifier == ForAll; i++ {
			set.add(b.Vars[i])
		}
	}
	return set
}

// ReadAny is Read for QDIMACS or DQDIMACS. It returns a DQBF if the file has a "d" line, and else a Formula.
func (o ReadOptions) ReadAny(r io.Reader) (*Formula, *DQBF, error) {
	p, err := o.parse(r, true)
	switch {
	case err != nil:
		return nil, nil, err
	case len(p.dependencies) == 0:
		return p.formula, nil, nil
	}
	return nil, p.formula.withSets(func(block int, _ Var) ([]Var, bool) {
		if block >= len(p.dependencies) {
			return nil, false
		}
		return p.dependencies[block], p.dependencies[block] != nil
	}), nil
}

// dependency reads a "d" line, as a block of one existential.
func (p *parser) dependency() error {
	at := len(p.formula.Prefix)
	if err := p.block(Exists); err != nil {
		return err
	}
	if len(p.formula.Prefix) == at {
		return p.Errorf("the d line names no variable")
	}
	b := &p.formula.Prefix[at]
	slices.Sort(b.Vars[1:])
	p.dependencies = append(logic.Extend(flat.Reserve(p.dependencies, 1), at), slices.Compact(b.Vars[1:]))
	b.Vars = b.Vars[:1:1]
	return nil
}

// checkDependencies refuses a dependency on a variable that is not universal.
func (p *parser) checkDependencies() error {
	if len(p.dependencies) == 0 {
		return nil
	}
	universal := p.formula.universals()
	for i, b := range p.formula.Prefix[:len(p.dependencies)] {
		if at := slices.IndexFunc(p.dependencies[i], universal.lacks); at >= 0 {
			on := p.dependencies[i][at]
			what := map[bool]string{false: "existential", true: "not declared"}[p.formula.bound().lacks(on)]
			return &Error{Line: p.blockLines[i], Err: fmt.Errorf("variable %d depends on %d, which is %s", b.Vars[0], on, what)}
		}
	}
	return nil
}

// WriteDQBF writes DQDIMACS. An existential that depends on all universals before it stands in an "e" line, and each
// other has a "d" line. It declares exactly the variables that occur, and writes a decided formula as Write does.
func (o WriteOptions) WriteDQBF(w io.Writer, d *DQBF) error {
	if err := d.Validate(); err != nil {
		return err
	}
	blocks, depends := d.Prefix()
	f := &Formula{Prefix: blocks, Matrix: d.Matrix}
	if f.Matrix.Len() == 0 || f.Matrix.summary().Empty && !o.Verbatim {
		return o.Write(w, f)
	}
	occurring := f.occurring()
	used := func(vars []Var) []Var {
		return slices.DeleteFunc(slices.Clone(vars), func(v Var) bool { return !occurring.has(v) })
	}
	var lines []Block
	var explicit []Var
	for _, b := range f.Blocks() {
		for _, v := range used(b.Vars) {
			if _, has := depends[v]; has {
				explicit = append(explicit, v)
			} else {
				lines = appendBlock(lines, b.Quantifier, []Var{v})
			}
		}
	}
	out := o.writePrefix(w, &Formula{Variables: Var(f.Matrix.summary().Largest), Prefix: lines, Matrix: f.Matrix})
	for _, v := range explicit {
		out.Text("d ")
		out.Number(int64(v), ' ')
		emit.Line(out, used(depends[v]))
	}
	return writeMatrix(out, &f.Matrix)
}
