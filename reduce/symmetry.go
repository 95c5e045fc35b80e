package reduce

// Symmetry breaking (symmetry) adds clauses that rule out assignments of the first existential block
// which are symmetric to smaller assignments. This file builds the graph of the clauses, and encodes
// the constraints. Package internal/symmetry finds them, and cites the papers.
//
// Example: swapping a and b maps (a ∨ b)(¬a ∨ ¬b) to itself. So the clause (¬a ∨ b) may be added.
//
// Soundness: a symmetry maps each block to itself, and fixes the outer and the frozen variables. In
// a DQBF it would have to act on whole Skolem functions, so only the existentials that depend on
// nothing get constraints.
//
// Cost: colour refinement takes about linear time, and the search has a budget. The technique runs
// before all others, which would hide symmetries, and again once no universal is left.

import (
	"math"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/symmetry"
)

// These are the vertex colours of the graph in which symmetries are sought. The literals of
// quantifier level n have the colour firstLevelColour + n.
const (
	unusedColour symmetry.Colour = iota
	clauseColour
	firstLevelColour
)

// BreakSymmetries adds lex-leader constraints for the first existential block.
func BreakSymmetries(f *formula.Formula) {
	const bytesPerLiteral = 60
	leastTicks := work.Ticks(f.NumLiterals()) * tuning.SymmetryLeastTicks
	if leastTicks > f.Meter.Left() || !f.Memory.Affords(int64(f.NumLiterals())*bytesPerLiteral) {
		return
	}
	block, level := firstExistentialBlock(f)
	if block == nil {
		return
	}
	graph := symmetry.NewGraph(coloursOf(f, level), func(g *symmetry.Graph) { addEdges(f, g) })
	for _, comparison := range symmetry.Break(graph, block, f.NumLiterals(), f.Meter) {
		addComparison(f, comparison)
	}
}

// firstExistentialBlock returns the outermost existentials that occur, and their level. In a DQBF
// it returns only existentials that depend on nothing.
func firstExistentialBlock(f *formula.Formula) (block []logic.Var, first logic.Level) {
	first = math.MaxInt32
	for v := range logic.Var(f.Vars()) {
		level := f.Level(v.Pos())
		eligible := f.Occurs(v) && !level.Universal() && (f.Linear() || level == 0)
		if !eligible || level > first {
			continue
		}
		if level < first {
			first = level
			block = nil
		}
		block = append(block, v)
	}
	return block, first
}

// coloursOf returns the vertex colours for the formula's symmetry graph. The colours of all
// literals come first, followed by the colours of the clauses that are not binary. A literal that
// is frozen or outer to the given level gets a unique colour, so that no symmetry moves it.
func coloursOf(f *formula.Formula, level logic.Level) []symmetry.Colour {
	colours := make([]symmetry.Colour, 2*f.Vars(), 2*f.Vars()+f.NumClauses())
	for l := range logic.Lit(2 * f.Vars()) {
		switch {
		case !f.Occurs(l.Var()):
			colours[l] = unusedColour
		case f.Frozen(l) || f.Level(l) < level:
			colours[l] = symmetry.Fixed(l)
		default:
			colours[l] = firstLevelColour + symmetry.Colour(f.Level(l))
		}
	}
	for c := range f.Clauses() {
		if f.Size(c) != 2 {
			colours = append(colours, clauseColour)
		}
	}
	return colours
}

func addEdges(f *formula.Formula, g *symmetry.Graph) {
	for v := range logic.Var(f.Vars()) {
		g.Variable(v)
	}
	clauseVertex := symmetry.Vertex(2 * f.Vars())
	for c := range f.Clauses() {
		lits := f.Lits(c)
		if len(lits) == 2 {
			g.Pair(lits[0], lits[1])
			continue
		}
		g.Members(clauseVertex, lits)
		clauseVertex++
	}
	f.Meter.Add(f.NumLiterals())
}

// addComparison adds the clauses of a lex-leader constraint, which is given as a list of pairs of
// literals. Each pair except the last gets a new variable. The variable must be true if the two
// literals are equal in this pair and in all earlier pairs.
func addComparison(f *formula.Formula, comparison symmetry.Comparison) {
	equalSoFar := logic.NoLit
	addIfEqualSoFar := func(a, b logic.Lit) {
		if equalSoFar == logic.NoLit {
			f.Add(a, b)
		} else {
			f.Add(equalSoFar.Not(), a, b)
		}
	}
	for i, pair := range comparison {
		lesser := pair[0]
		greater := pair[1]
		addIfEqualSoFar(lesser.Not(), greater)
		if i == len(comparison)-1 {
			break
		}
		equal := f.Auxiliary(lesser.Var()).Pos()
		addIfEqualSoFar(lesser.Not(), equal)
		addIfEqualSoFar(greater, equal)
		equalSoFar = equal
	}
}
