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
	// proof holds the SAT solver's derivations. It is nil for two blocks, where no interpolation
	// is needed: a refinement wins for the opponent exactly when its goal is false.
	proof *sat.Antecedents
	// refinements lists the refinements, indexed by their sat.Part. current is the index of the
	// refinement that is being added.
	refinements []refinement
	current     sat.Part
	// origins gives, for each variable's node in the workspace, the input variable that the node
	// copies.
	origins []copySource
}

// refinement is a strategy for one of the opponent's blocks, and the goal that the player must reach
// against that strategy.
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

// noteCopy records that the variable n is the current refinement's copy of the variable original.
// It does nothing on a nil tree.
func (t *refinementTree) noteCopy(original, n circuit.Node) {
	if t == nil || t.current == interpolate.Root {
		return
	}
	t.origins = logic.Extend(t.origins, int(n)+1)
	t.origins[n] = t.origins[original]
	t.origins[n].Owner = t.current
}

// plays returns, for each refinement, the opponent's literals on the path from the root to that
// refinement. All strategies must be constant.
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
