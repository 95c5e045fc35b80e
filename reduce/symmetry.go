package reduce

import (
	"math"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/symmetry"
)

// BreakSymmetries adds lex-leader constraints for the first existential block; see package symmetry. In a DQBF a
// symmetry would have to act on whole functions, so only a block that depends on nothing gets constraints.
func BreakSymmetries(f *formula.Formula) {
	const perLiteral = 60
	if work.Ticks(f.NumLiterals())*tuning.SymmetryLeastTicks > f.Meter.Left() || !f.Memory.Affords(int64(f.NumLiterals())*perLiteral) {
		return
	}
	var block []logic.Var
	first := logic.Level(math.MaxInt32)
	for v := range logic.Var(f.Vars()) {
		if level := f.Level(v.Pos()); f.Occurs(v) && !level.Universal() && (f.Linear() || level == 0) && level <= first {
			if level < first {
				first = level
				block = nil
			}
			block = append(block, v)
		}
	}
	if block == nil {
		return
	}
	colours := make([]symmetry.Colour, 2*f.Vars(), 2*f.Vars()+f.NumClauses())
	for v := range logic.Var(f.Vars()) {
		switch level := f.Level(v.Pos()); {
		case !f.Occurs(v):
		case f.Frozen(v.Pos()) || level < first:
			colours[v.Pos()], colours[v.Neg()] = symmetry.Fixed(v.Pos()), symmetry.Fixed(v.Neg())
		default:
			colours[v.Pos()], colours[v.Neg()] = symmetry.Colour(level)+2, symmetry.Colour(level)+2
		}
	}
	for c := range f.Clauses() {
		if f.Size(c) != 2 {
			colours = append(colours, 1)
		}
	}
	graph := symmetry.NewGraph(colours, func(g *symmetry.Graph) {
		for v := range logic.Var(f.Vars()) {
			g.Variable(v)
		}
		next := symmetry.Vertex(2 * f.Vars())
		for c := range f.Clauses() {
			if lits := f.Lits(c); len(lits) == 2 {
				g.Pair(lits[0], lits[1])
			} else {
				g.Members(next, lits)
				next++
			}
		}
		f.Meter.Add(f.NumLiterals())
	})
	for _, c := range symmetry.Break(graph, block, f.NumLiterals(), f.Meter) {
		compare(f, c)
	}
}

// compare adds the clauses of a comparison. A new variable for each pair is true if the pairs so far are equal.
func compare(f *formula.Formula, c symmetry.Comparison) {
	var unless []logic.Lit
	for i, pair := range c {
		f.Add(append(unless, pair[0].Not(), pair[1])...)
		if i+1 < len(c) {
			equal := f.Auxiliary(pair[0].Var()).Pos()
			f.Add(append(unless, pair[0].Not(), equal)...)
			f.Add(append(unless, pair[1], equal)...)
			unless = []logic.Lit{equal.Not()}
		}
	}
}
