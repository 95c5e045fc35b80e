package expansion

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/interpolate"
)

// refinementTree records the refinements of the outermost player's abstraction. If that player
// loses, the opponent's functions are built from this record. Each refinement adds one group of
// clauses (a sat.Part) to the SAT solver, with fresh copies of the player's inner variables. The
// parent of a refinement is the earlier refinement that created the refined subgame.
type refinementTree struct {
	// proof holds the SAT solver's resolution derivations, from which the opponent's functions are
	// interpolated. It is nil if the formula has only two blocks. In that case no interpolation is
	// needed, because evaluating the circuit shows directly which recorded counter-move wins.
	proof *sat.Antecedents
	// refinements lists the refinements in the order of their creation. The clauses that
	// refinements[i] adds to the SAT solver are labelled sat.Part(i). `current` is the index of the
	// refinement that is being added.
	refinements []refinement
	current     sat.Part
	// origins is indexed by the nodes of the engine's graph. For a variable's node, the entry says
	// which variable of the input circuit the node is a copy of.
	origins []copySource
}

// refinement records one refinement of the abstraction. It holds the opponent's functions for one
// block. It also holds the goal: the literal that the outermost player must make true when the
// opponent plays these functions.
type refinement struct {
	interpolate.Branch
	block    []circuit.Node
	strategy strategy
	goal     circuit.Lit
}

// copySource says which variable of the input circuit a node is a copy of, and which refinement
// made the copy.
type copySource struct {
	given circuit.Node
	interpolate.Variable
}

// beginRefinement records a new refinement, and makes it the current one. It does nothing on a nil
// tree.
func (t *refinementTree) beginRefinement(s *subgame, opponent strategy) {
	if t == nil {
		return
	}
	branch := interpolate.Branch{Parent: s.part, Level: logic.Innermost}
	for _, n := range s.blocks[0] {
		branch.Level = min(branch.Level, t.origins[n].Level)
	}
	t.current = sat.Part(len(t.refinements))
	t.refinements = append(t.refinements, refinement{Branch: branch, block: s.blocks[0], strategy: opponent})
	if t.proof != nil {
		t.proof.Part = t.current
	}
}

// noteCopy records that the variable n is the current refinement's copy of the variable `original`.
// It does nothing on a nil tree.
func (t *refinementTree) noteCopy(original, n circuit.Node) {
	if t == nil || t.current == interpolate.Root {
		return
	}
	t.origins = logic.Extend(t.origins, int(n)+1)
	t.origins[n] = t.origins[original]
	t.origins[n].Owner = t.current
}

// plays returns one assignment of the opponent's variables for each refinement. The assignment
// combines the opponent's moves in that refinement and in its ancestors in the tree. Every
// refinement must use constant moves, and not functions.
func (t *refinementTree) plays() (plays [][]circuit.Lit) {
	for leaf := interpolate.Root + 1; int(leaf) < len(t.refinements); leaf++ {
		var play []circuit.Lit
		for part := leaf; part != interpolate.Root; part = t.refinements[part].Parent {
			r := t.refinements[part]
			for i, value := range r.strategy {
				given := t.origins[r.block[i]].given
				play = append(play, given.Pos().NotIf(value != circuit.True))
			}
		}
		plays = append(plays, play)
	}
	return plays
}
