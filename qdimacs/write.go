package qdimacs

import (
	"io"
	"slices"

	"qprep/internal/fileio/emit"
)

// WriteOptions holds the options for writing a formula. The package-level Write uses the zero
// value.
type WriteOptions struct {
	// SolvedEmpty controls how a decided formula is written. If it is set, a formula without
	// clauses is written as "p cnf 0 0", and a formula with the empty clause is written as that
	// clause alone. By default a formula with one variable and the same truth value is written
	// instead, because some solvers crash on an empty matrix.
	SolvedEmpty bool
	// MinVariables is a lower bound for the variable count in the header.
	MinVariables Var
	// Verbatim writes every clause as it is. The innermost block may then be universal.
	Verbatim bool
}

// Write writes f in the strict form of QDIMACS that WriteOptions.Narrow describes.
func Write(w io.Writer, f *Formula) error { return WriteOptions{}.Write(w, f) }

// Write is like the package-level Write, with these options.
func (o WriteOptions) Write(w io.Writer, f *Formula) error {
	if err := f.Validate(); err != nil {
		return err
	}
	f = o.Narrow(f)
	out := emit.New(w)
	o.writeHeaderAndPrefix(out, f)
	return writeMatrix(out, &f.Matrix)
}

// WriteDQBF writes DQDIMACS, and declares exactly the variables that occur in the matrix. An
// existential that depends on all universals before it is put in an "e" line. Every other
// existential gets a "d" line. A decided formula is written as Write writes it.
func (o WriteOptions) WriteDQBF(w io.Writer, d *DQBF) error {
	if err := d.Validate(); err != nil {
		return err
	}
	blocks, depends := d.Prefix()
	f := &Formula{Prefix: blocks, Matrix: d.Matrix}
	if o.isDecided(f) {
		return o.Write(w, f)
	}
	occurring := f.occurring()
	linear := &Formula{Variables: f.Matrix.maxVar(), Matrix: f.Matrix}
	var explicit []Var
	for _, b := range f.Blocks() {
		for _, v := range occurring.appendMembers(nil, b.Vars) {
			if _, hasSet := depends[v]; hasSet {
				explicit = append(explicit, v)
			} else {
				linear.Prefix = appendBlock(linear.Prefix, b.Quantifier, []Var{v})
			}
		}
	}
	out := emit.New(w)
	o.writeHeaderAndPrefix(out, linear)
	var set []Var
	for _, v := range explicit {
		out.Text("d ")
		out.Number(int64(v), ' ')
		set = occurring.appendMembers(set[:0], depends[v])
		emit.Line(out, set)
	}
	return writeMatrix(out, &f.Matrix)
}

func (o WriteOptions) writeHeaderAndPrefix(out *emit.Writer, f *Formula) {
	out.Text("p cnf ")
	out.Number(int64(max(f.Variables, o.MinVariables)), ' ')
	out.Number(int64(f.Matrix.Len()), '\n')
	for _, b := range f.Prefix {
		out.Text(string(b.Quantifier) + " ")
		emit.Line(out, b.Vars)
	}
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

// Narrow returns f in the form that Write writes. In the result, the prefix binds exactly the
// variables that occur in the matrix. The blocks alternate, and the innermost block is existential.
// Its Variables count is the largest variable that occurs. The result may share its matrix with f.
func (o WriteOptions) Narrow(f *Formula) *Formula {
	if o.isDecided(f) {
		return o.decided(f.Matrix.Len() == 0)
	}
	occurring := f.occurring()
	free := occurring.without(f.bound())
	narrow := &Formula{
		Variables: f.Matrix.maxVar(),
		Prefix:    appendBlock(nil, Exists, free),
		Matrix:    f.Matrix,
	}
	var used []Var
	for _, b := range f.Prefix {
		used = occurring.appendMembers(used[:0], b.Vars)
		narrow.Prefix = appendBlock(narrow.Prefix, b.Quantifier, used)
	}
	if !o.Verbatim && narrow.Prefix[len(narrow.Prefix)-1].Quantifier == ForAll {
		return o.Narrow(reduceInnermostBlock(narrow))
	}
	return narrow
}

// isDecided reports whether f is trivially true or false, and will therefore be written as a
// minimal formula with the same truth value.
func (o WriteOptions) isDecided(f *Formula) bool {
	hasEmptyClause := f.Matrix.summary().Empty
	return f.Matrix.Len() == 0 || hasEmptyClause && !o.Verbatim
}

// decided returns the trivial formula that is written in place of a formula whose truth value is
// known.
func (o WriteOptions) decided(truth bool) *Formula {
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

// reduceInnermostBlock removes a universal innermost block by universal reduction. A clause
// that has both literals of one of the block's variables is a tautology, so it is dropped whole.
func reduceInnermostBlock(f *Formula) *Formula {
	last := len(f.Prefix) - 1
	innermost := newVarSet(f.MaxVar(), f.Matrix.Literals())
	for _, v := range f.Prefix[last].Vars {
		innermost.add(v)
	}
	reduced := &Formula{Prefix: f.Prefix[:last]}
	var kept, dropped []Lit
	negationIsDropped := func(l Lit) bool {
		_, found := slices.BinarySearch(dropped, -l)
		return found
	}
	for clause := range f.Matrix.All() {
		kept = kept[:0]
		dropped = dropped[:0]
		for _, l := range clause {
			if innermost.has(l.Var()) {
				dropped = append(dropped, l)
			} else {
				kept = append(kept, l)
			}
		}
		slices.Sort(dropped)
		if !slices.ContainsFunc(dropped, negationIsDropped) {
			reduced.Matrix.Add(kept...)
		}
	}
	return reduced
}
