package certificate

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula/witness"
)

// undoExpansions computes Herbrand functions after universal expansion. It finds the outermost
// block that has an expanded universal. It then computes functions for the universals of that block
// and of all later blocks, by refuting the formula as it was before the first expansion.
//
// One refutation serves all expansions. The alternative is to compute an interpolant for each
// expansion. But each interpolant would contain the interpolants of the later expansions, and so
// the functions would grow with every expansion.
func (b *Builder) undoExpansions() bool {
	rules := &b.moment.Rules
	from := logic.Innermost
	levelOf := func(v logic.Var) logic.Level { return rules.Unexpanded.Levels[v] }
	for i := rules.Unexpanded.At; i < rules.Len(); i++ {
		if rules.Kind(i) == witness.Expansion {
			u, _ := rules.Rule(i)
			from = min(from, levelOf(u.Var()))
		}
	}
	b.settle()
	return b.Complete(slices.Collect(rules.Unexpanded.Clauses.Clauses()), levelOf, from)
}

// Complete computes Herbrand functions for the universals that occur in `clauses` and whose
// quantifier level is at least `from`. `from` must be a universal level. Complete returns false if
// it was interrupted.
//
// Complete substitutes the existing functions for the universals of lower levels, and merges the
// existentials of lower levels into one outermost block. It then refutes the resulting formula,
// which must be false.
func (b *Builder) Complete(
	clauses [][]logic.Lit, levelOf func(logic.Var) logic.Level, from logic.Level,
) bool {
	rest := circuit.NewGraph()
	occurs := make([]bool, len(b.Functions))
	for _, clause := range clauses {
		for _, l := range clause {
			occurs[l.Var()] = true
		}
	}
	// `rest` is the graph of the formula that will be refuted. `image` maps each node of b.Graph to
	// a literal of `rest`. `lits` maps each variable of the clauses to a literal of `rest`.
	image := slices.Repeat(circuit.Image{circuit.NoLit}, b.Graph.Len())
	lits := make(circuit.ByVariable, len(b.Functions))
	source := make([]logic.Var, 1)
	image[0] = circuit.False
	for i, function := range b.Functions {
		var level logic.Level
		v := logic.Var(i)
		if occurs[v] && levelOf(v) >= from {
			level = levelOf(v) + 1 - from
		}
		if level > 0 || !b.Wins(v) {
			lits[v] = rest.Variable(level)
			source = append(source, v)
		}
		if !b.Wins(v) {
			image[function.Node()] = lits[v]
		}
	}
	for v, function := range b.Functions {
		if occurs[v] && lits[v] == circuit.False {
			lits[v] = rest.Substitute(b.Graph, function.Node(), image, nil).NotIf(function.Negative())
		}
	}
	conjuncts := make([]circuit.Lit, len(clauses))
	for i, clause := range clauses {
		conjuncts[i] = circuit.Any(rest, lits, clause)
	}
	matrix := circuit.Circuit{Graph: rest, Output: rest.And(conjuncts...)}
	return b.Refute(matrix, source, b.Graph, b.Functions)
}
