// Package plain treats the two public forms of a formula, clauses and circuits, alike. It never
// changes the values that it is given.
package plain

import (
	"io"
	"qprep/qcir"
	"qprep/qdimacs"
	"slices"
	"strconv"
)

// Formula is clauses or a circuit.
type Formula struct {
	Clauses *qdimacs.Formula
	Circuit *qcir.Circuit
	// DQBF is set for clauses with dependency sets, and Clauses is then its relaxation.
	DQBF *qdimacs.DQBF
}

// OfDQBF returns a DQBF as a Formula.
func OfDQBF(d *qdimacs.DQBF) Formula { return Formula{Clauses: d.Relaxed(), DQBF: d} }

// withMatrix returns clauses with another matrix.
func (f Formula) withMatrix(m qdimacs.Matrix) Formula {
	f.Clauses = &qdimacs.Formula{Variables: f.Clauses.MaxVar(), Prefix: f.Clauses.Prefix, Matrix: m}
	if f.DQBF != nil {
		f.DQBF = &qdimacs.DQBF{Variables: f.Clauses.Variables, Universals: f.DQBF.Universals, Existentials: f.DQBF.Existentials, Matrix: m}
	}
	return f
}

// dqbfWithPrefix is WithPrefix for a DQBF. A variable depends on those of its old universals that are outer to it.
func (f Formula) dqbfWithPrefix(prefix []qdimacs.Block) Formula {
	d, inner, universal := &qdimacs.DQBF{Variables: f.Clauses.MaxVar(), Matrix: f.Clauses.Matrix}, map[qdimacs.Var]bool{}, map[qdimacs.Var]bool{}
	for _, b := range prefix {
		switch {
		case b.Quantifier == qdimacs.ForAll:
			d.Universals = append(d.Universals, b.Vars...)
		case len(d.Universals) == 0:
			d.Existentials = append(d.Existentials, qdimacs.Dependency{Vars: b.Vars})
			continue
		}
		for _, v := range b.Vars {
			inner[v], universal[v] = true, b.Quantifier == qdimacs.ForAll
		}
	}
	for _, e := range f.DQBF.Existentials {
		d.Existentials = append(d.Existentials, qdimacs.Dependency{
			Vars: slices.DeleteFunc(slices.Clone(e.Vars), func(v qdimacs.Var) bool { return !inner[v] }),
			On:   slices.DeleteFunc(slices.Clone(e.On), func(v qdimacs.Var) bool { return !universal[v] }),
		})
	}
	return OfDQBF(d)
}

// Read reads a formula in any format, which it tells by the content.
func Read(r io.Reader, options qdimacs.ReadOptions) (f Formula, err error) {
	if text, isCircuit := qcir.Detect(r); isCircuit {
		f.Circuit, err = qcir.ReadOptions(options).Read(text)
	} else {
		f.Clauses, f.DQBF, err = options.ReadAny(text)
	}
	if f.DQBF != nil {
		f = OfDQBF(f.DQBF)
	}
	return f, err
}

// Header returns the two counts that answers repeat.
func (f Formula) Header() qdimacs.Answer {
	if f.Circuit != nil {
		return qdimacs.Answer{Variables: f.Circuit.MaxVar(), Clauses: len(f.Circuit.Gates)}
	}
	return qdimacs.Answer{Variables: f.Clauses.MaxVar(), Clauses: f.Clauses.Matrix.Len()}
}

// Blocks returns the prefix with the free variables bound, and with blocks that alternate.
func (f Formula) Blocks() []qdimacs.Block {
	if f.Circuit != nil {
		return (&qdimacs.Formula{Prefix: f.Circuit.Prefix}).Blocks()
	}
	return f.Clauses.Blocks()
}

// Outer returns the outermost block, which is existential if there is none. For a DQBF it has the
// existentials that depend on nothing.
func (f Formula) Outer() qdimacs.Block {
	if blocks := f.Blocks(); len(blocks) > 0 && (f.DQBF == nil || blocks[0].Quantifier == qdimacs.Exists) {
		return blocks[0]
	}
	return qdimacs.Block{Quantifier: qdimacs.Exists}
}

// Name returns the name of a variable.
func (f Formula) Name(v qdimacs.Var) string {
	if f.Circuit != nil {
		return f.Circuit.Name(v)
	}
	return strconv.Itoa(int(v))
}

// Names returns the names of a circuit's variables that are not their numbers.
func (f Formula) Names() map[qdimacs.Var]string {
	if f.Circuit != nil {
		return f.Circuit.Names
	}
	return nil
}

// WithPrefix returns the same matrix under another prefix.
func (f Formula) WithPrefix(prefix []qdimacs.Block) Formula {
	if f.DQBF != nil {
		return f.dqbfWithPrefix(prefix)
	}
	if f.Circuit != nil {
		c := *f.Circuit
		c.Prefix = prefix
		return Formula{Circuit: &c}
	}
	return Formula{Clauses: &qdimacs.Formula{Variables: f.Clauses.Variables, Prefix: prefix, Matrix: f.Clauses.Matrix}}
}

// Inner returns the numbers of a circuit that are not in its prefix: gates, and variables that gates bind.
func (f Formula) Inner() map[qdimacs.Var]bool {
	inner := map[qdimacs.Var]bool{}
	for i := 0; f.Circuit != nil && i < len(f.Circuit.Gates); i++ {
		inner[f.Circuit.Gates[i].Output] = true
		for _, v := range f.Circuit.Gates[i].Bound {
			inner[v] = true
		}
	}
	return inner
}

// Unused returns what gives out the numbers that f does not use, smallest first.
func (f Formula) Unused() func() qdimacs.Var {
	taken, last := f.Inner(), qdimacs.Var(0)
	for _, b := range f.Blocks() {
		for _, v := range b.Vars {
			taken[v] = true
		}
	}
	for v, name := range f.Names() {
		number, _ := strconv.ParseInt(name, 10, 32) // any other name gives no number of a variable
		taken[v], taken[qdimacs.Var(number)] = true, true
	}
	return func() qdimacs.Var {
		for last++; taken[last]; {
			last++
		}
		return last
	}
}

// And returns the conjunction of f with some clauses over variables of its prefix.
func (f Formula) And(clauses [][]qdimacs.Lit) Formula {
	if len(clauses) == 0 {
		return f
	}
	if f.Circuit == nil {
		var m qdimacs.Matrix
		for _, clause := range slices.Concat(slices.Collect(f.Clauses.Matrix.All()), clauses) {
			m.Add(clause...)
		}
		return f.withMatrix(m)
	}
	c, unused := *f.Circuit, f.Unused()
	all := qcir.Gate{Kind: qcir.And, Inputs: []qdimacs.Lit{c.Output}}
	c.Gates = slices.Clip(c.Gates)
	for _, clause := range clauses {
		g := qcir.Gate{Output: unused(), Kind: qcir.Or, Inputs: clause}
		c.Gates, all.Inputs = append(c.Gates, g), append(all.Inputs, qdimacs.Lit(g.Output))
	}
	all.Output = unused()
	c.Gates, c.Output = append(c.Gates, all), qdimacs.Lit(all.Output)
	return Formula{Circuit: &c}
}
