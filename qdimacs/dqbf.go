package qdimacs

import (
	"fmt"
	"io"
	"qprep/internal/fileio/emit"
	"slices"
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

// Validate reports a number that names no variable, a variable that is declared twice, or a dependency on
// one that is not universal. What ReadAny returns has none of these.
func (d *DQBF) Validate() error {
	f, quantifiers := d.Relaxed(), map[Var]Quantifier{}
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			if quantifiers[v] != 0 {
				return fmt.Errorf("variable %d is declared twice", v)
			}
			quantifiers[v] = b.Quantifier
		}
	}
	for _, e := range d.Existentials {
		if at := slices.IndexFunc(e.On, func(v Var) bool { return quantifiers[v] != ForAll }); at >= 0 {
			return fmt.Errorf("there is a dependency on %d, which is not a universal variable", e.On[at])
		}
	}
	return f.Validate()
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
	d := &DQBF{Variables: p.formula.Variables, Matrix: p.formula.Matrix}
	for i, b := range p.formula.Prefix {
		on, explicit := p.dependencies[i]
		switch {
		case b.Quantifier == ForAll:
			d.Universals = append(d.Universals, b.Vars...)
		case explicit:
			d.Existentials = append(d.Existentials, Dependency{b.Vars, on})
		default:
			d.Existentials = append(d.Existentials, Dependency{b.Vars, slices.Clip(d.Universals)})
		}
	}
	return nil, d, nil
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
	b.Vars, p.dependencies[at] = b.Vars[:1:1], slices.Compact(slices.Sorted(slices.Values(b.Vars[1:])))
	return nil
}

// checkDependencies refuses one on a variable that is not universal.
func (p *parser) checkDependencies() error {
	quantifiers := map[Var]Quantifier{}
	for i := 0; i < len(p.formula.Prefix) && len(p.dependencies) > 0; i++ {
		for _, v := range p.formula.Prefix[i].Vars {
			quantifiers[v] = p.formula.Prefix[i].Quantifier
		}
	}
	for i, b := range p.formula.Prefix {
		for _, v := range p.dependencies[i] {
			if what := map[Quantifier]string{Exists: "existential", 0: "not declared"}[quantifiers[v]]; what != "" {
				return &Error{Line: p.blockLines[i], Err: fmt.Errorf("variable %d depends on %d, which is %s", b.Vars[0], v, what)}
			}
		}
	}
	return nil
}

// WriteDQBF writes DQDIMACS: one "a" line, and a "d" line for each existential. It declares exactly the
// variables that occur, and writes a decided formula as Write does.
func (o WriteOptions) WriteDQBF(w io.Writer, d *DQBF) error {
	if err := d.Validate(); err != nil {
		return err
	}
	f := d.Relaxed()
	if f.Matrix.Len() == 0 || f.Matrix.summary().Empty {
		return o.Write(w, f)
	}
	out, occurring := emit.New(w), f.occurring()
	used := func(vars []Var) []Var {
		return slices.DeleteFunc(slices.Clone(vars), func(v Var) bool { return !occurring.has(v) })
	}
	out.Text(fmt.Sprintf("p cnf %d %d\n", max(Var(f.Matrix.summary().Largest), o.MinVariables), f.Matrix.Len()))
	if universals := used(d.Universals); len(universals) > 0 {
		out.Text("a ")
		emit.Line(out, universals)
	}
	for _, e := range append([]Dependency{{Vars: f.free()}}, d.Existentials...) {
		on := used(e.On)
		for _, v := range used(e.Vars) {
			out.Text("d ")
			out.Number(int64(v), ' ')
			emit.Line(out, on)
		}
	}
	return writeMatrix(out, &f.Matrix)
}
