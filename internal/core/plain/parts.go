package plain

import (
	"qprep/qcir"
	"qprep/qdimacs"
	"slices"
)

// Parts returns the number of clauses, or of the conjuncts of a circuit's output.
func (f Formula) Parts() int {
	if f.Circuit != nil {
		return len(f.conjuncts())
	}
	return f.Clauses.Matrix.Len()
}

// conjuncts returns the inputs of an output that is a conjunction, or else just the output.
func (f Formula) conjuncts() []qdimacs.Lit {
	conjuncts := []qdimacs.Lit{f.Circuit.Output}
	for _, g := range slices.Backward(f.Circuit.Gates) {
		if len(conjuncts) != 1 || conjuncts[0].Var() != g.Output {
			continue
		}
		switch {
		case g.Kind == qcir.And && conjuncts[0] > 0:
			conjuncts = g.Inputs
		case g.Kind == qcir.Or && conjuncts[0] < 0:
			conjuncts = nil
			for _, l := range g.Inputs {
				conjuncts = append(conjuncts, -l)
			}
		}
	}
	return conjuncts
}

// Guarded returns the formula in which each part need hold only if its selector is true. The selectors
// are new outermost existentials. There is one more than parts, which nothing reads.
func (f Formula) Guarded() (guarded Formula, selectors []qdimacs.Var) {
	unused := f.Unused()
	for range f.Parts() + 1 {
		selectors = append(selectors, unused())
	}
	guarded = f.WithPrefix(append([]qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: selectors}}, f.Blocks()...))
	var parts [][]qdimacs.Lit
	if f.Circuit == nil {
		parts, guarded = slices.Collect(f.Clauses.Matrix.All()), guarded.withMatrix(qdimacs.Matrix{})
	} else {
		for _, l := range f.conjuncts() {
			parts = append(parts, []qdimacs.Lit{l})
		}
		truth := qcir.Gate{Output: unused(), Kind: qcir.And}
		guarded.Circuit.Gates, guarded.Circuit.Output = append(slices.Clip(f.Circuit.Gates), truth), qdimacs.Lit(truth.Output)
	}
	for i, part := range parts {
		parts[i] = append(slices.Clip(part), -qdimacs.Lit(selectors[i]))
	}
	return guarded.And(parts), selectors
}

// Only returns the formula with the parts at these places, which are ascending.
func (f Formula) Only(places []int) Formula {
	out := f.WithPrefix(f.Blocks())
	if f.Circuit == nil {
		clauses := slices.Collect(f.Clauses.Matrix.All())
		var m qdimacs.Matrix
		for _, i := range places {
			m.Add(clauses[i]...)
		}
		return out.withMatrix(m)
	}
	conjuncts, top, read := f.conjuncts(), qcir.Gate{Kind: qcir.And}, map[qdimacs.Var]bool{}
	for _, i := range places {
		top.Inputs, read[conjuncts[i].Var()] = append(top.Inputs, conjuncts[i]), true
	}
	top.Output = f.Circuit.Output.Var()
	if slices.Contains(conjuncts, f.Circuit.Output) {
		top.Output = f.Unused()()
	}
	gates := []qcir.Gate{top}
	for _, g := range slices.Backward(f.Circuit.Gates) {
		if read[g.Output] {
			gates = append(gates, g)
			for _, l := range g.Inputs {
				read[l.Var()] = true
			}
		}
	}
	slices.Reverse(gates)
	out.Circuit.Gates, out.Circuit.Output = gates, qdimacs.Lit(top.Output)
	return out
}
