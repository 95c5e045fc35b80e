package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/formula/proof"
	"qprep/internal/sat"
	"qprep/qdimacs"
)

// BySkolem returns a QRAT proof of truth, or nil if the meter or the memory runs out.
//
// Such a proof may add any clause, and must justify its deletions. It adds the functions' gates, makes each existential
// equal to its function, and adds the lemmas by which every clause of the game follows from that. It then deletes the
// game's clauses, and its own from the last to the first.
func BySkolem(g *game.Game, strategy Strategy, meter *work.Meter, maxBytes int64) *Proof {
	s := newSubstitution(g, strategy, qdimacs.True, meter, maxBytes)
	all := step{given: true, uses: []sat.Part{s.base}}
	for _, clause := range g.Clauses {
		cube, tautology := normalized(s.values.Append(nil, clause))
		if tautology {
			continue
		}
		for i, l := range cube {
			cube[i] = l.Not()
		}
		if !s.refute(cube, s.defined) {
			return nil
		}
		all.uses = append(all.uses, sat.Part(len(s.steps)-1))
	}
	s.begin(all)
	s.trim()
	added := s.definitions()
	for v, level := range g.Levels {
		if x := logic.Var(v).Pos(); !level.Universal() {
			added = append(added, []logic.Lit{x, s.values[v].Not()}, []logic.Lit{x.Not(), s.values[v]})
		}
	}
	for _, step := range s.steps {
		if !step.given && step.lastUser > 0 {
			added = append(added, step.lemma)
		}
	}
	out := &Proof{source: g.Source}
	for _, clause := range added {
		out.line(proof.Add, clause...)
	}
	slices.Reverse(added)
	for _, clause := range g.Clauses {
		out.line(proof.Delete, inProof(clause)...)
	}
	for _, clause := range added {
		out.line(proof.Delete, clause...)
	}
	return out
}
