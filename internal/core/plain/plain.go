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

// Formula is a formula in one of its two forms.
type Formula struct {
	Clauses *qdimacs.Formula
	Circuit *qcir.Circuit
}

// Read reads a formula in any format, which it tells by the content.
func Read(r io.Reader, options qdimacs.ReadOptions) (f Formula, err error) {
	if text, isCircuit := qcir.Detect(r); isCircuit {
		f.Circuit, err = qcir.ReadOptions(options).Read(text)
	} else {
		f.Clauses, err = options.Read(text)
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

// Outer returns the outermost block, which is existential if there is none.
func (f Formula) Outer() qdimacs.Block {
	return append(f.Blocks(), qdimacs.Block{Quantifier: qdimacs.Exists})[0]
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
		out := &qdimacs.Formula{Variables: f.Clauses.Variables, Prefix: f.Clauses.Prefix}
		for _, clause := range slices.Concat(slices.Collect(f.Clauses.Matrix.All()), clauses) {
			out.Matrix.Add(clause...)
		}
		return Formula{Clauses: out}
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
