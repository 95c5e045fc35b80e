package qdimacs

import (
	"io"
	"slices"

	"qprep/internal/fileio/emit"
)

// WriteOptions adjusts writing. The zero value is what Write uses.
type WriteOptions struct {
	// SolvedEmpty writes a formula without clauses, or with the empty clause,
	// as just that. Otherwise a tiny formula of the same truth value stands in
	// for it, because some solvers crash on an empty matrix.
	SolvedEmpty bool
	// MinVariables is the least variable count that the header gives.
	MinVariables Var
	// Verbatim writes every clause as it is. The innermost block may then be universal.
	Verbatim bool
}

// Write writes f in the narrowest form of QDIMACS, the one Narrow returns.
func Write(w io.Writer, f *Formula) error { return WriteOptions{}.Write(w, f) }

// Write is the package's Write under these options.
func (o WriteOptions) Write(w io.Writer, f *Formula) error {
	if err := f.Validate(); err != nil {
		return err
	}
	f = o.Narrow(f)
	return writeMatrix(o.writePrefix(w, f), &f.Matrix)
}

// writePrefix writes the header and the blocks, and returns the writer for what follows.
func (o WriteOptions) writePrefix(w io.Writer, f *Formula) *emit.Writer {
	out := emit.New(w)
	out.Text("p cnf ")
	out.Number(int64(max(f.Variables, o.MinVariables)), ' ')
	out.Number(int64(f.Matrix.Len()), '\n')
	for _, b := range f.Prefix {
		out.Text(string(b.Quantifier) + " ")
		emit.Line(out, b.Vars)
	}
	return out
}

func writeMatrix(out *emit.Writer, m *Matrix) error {
	for clause := range m.All() {
		emit.Line(out, clause)
		if out.Err() != nil {
			break
		}
	}
	return out.Flush()
}

// Narrow returns f as Write writes it: the prefix binds exactly the variables
// that occur, its blocks alternate, the innermost is existential, and
// Variables is the largest number among them. The result may share its matrix
// with f.
func (o WriteOptions) Narrow(f *Formula) *Formula {
	if f.Matrix.Len() == 0 || f.Matrix.summary().Empty && !o.Verbatim {
		return o.solved(!f.Matrix.summary().Empty)
	}
	occurring := f.occurring()
	free := occurring.without(f.bound())
	narrow := &Formula{Variables: Var(f.Matrix.summary().Largest), Prefix: appendBlock(nil, Exists, free), Matrix: f.Matrix}
	var used []Var
	for _, b := range f.Prefix {
		used = slices.DeleteFunc(append(used[:0], b.Vars...), func(v Var) bool { return !occurring.has(v) })
		narrow.Prefix = appendBlock(narrow.Prefix, b.Quantifier, used)
	}
	if !o.Verbatim && narrow.Prefix[len(narrow.Prefix)-1].Quantifier == ForAll {
		return o.Narrow(withoutInnermost(narrow))
	}
	return narrow
}

func (o WriteOptions) solved(truth bool) *Formula {
	f := &Formula{}
	if o.SolvedEmpty {
		if !truth {
			f.Matrix.Add()
		}
		return f
	}
	f.Variables = 1
	f.Prefix = []Block{{Quantifier: Exists, Vars: []Var{1}}}
	f.Matrix.Add(1)
	if !truth {
		f.Matrix.Add(-1)
	}
	return f
}

// withoutInnermost reduces a universal innermost block away. A clause with
// both signs of one of its variables is true, and must go as a whole.
func withoutInnermost(f *Formula) *Formula {
	last := len(f.Prefix) - 1
	inner := newVarSet(f.MaxVar(), f.Matrix.Literals())
	for _, v := range f.Prefix[last].Vars {
		inner.add(v)
	}
	reduced := &Formula{Prefix: f.Prefix[:last]}
	var kept, dropped []Lit
	for clause := range f.Matrix.All() {
		kept = kept[:0]
		dropped = dropped[:0]
		for _, l := range clause {
			if inner.has(l.Var()) {
				dropped = append(dropped, l)
			} else {
				kept = append(kept, l)
			}
		}
		slices.Sort(dropped)
		if !slices.ContainsFunc(dropped, func(l Lit) bool { _, both := slices.BinarySearch(dropped, -l); return both }) {
			reduced.Matrix.Add(kept...)
		}
	}
	return reduced
}
