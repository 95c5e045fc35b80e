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

// BySkolem returns a QRAT proof of truth from the existential player's winning functions. It
// returns nil if it runs out of work budget or memory.
//
// A proof of truth may add any clause, but must justify each deletion. This proof adds the gates of
// the Skolem functions, and makes each existential equal to its function. It then adds lemmas from
// which every clause of the formula follows by unit propagation. Finally it deletes the formula's
// clauses, and then deletes the added clauses in reverse order.
func BySkolem(g *game.Game, strategy Strategy, meter *work.Meter, maxBytes int64) *ProofEnd {
	s := newSubstitution(g, strategy, qdimacs.True, meter, maxBytes)
	if !s.proveClauses() {
		return nil
	}
	s.trim()
	added := s.neededDefinitions()
	for v, level := range g.Levels {
		if level.Universal() {
			continue
		}
		x := logic.Var(v).Pos()
		added = append(added, []logic.Lit{x, s.values[v].Not()}, []logic.Lit{x.Not(), s.values[v]})
	}
	for _, i := range s.inferences {
		if !i.given && i.lastUse > 0 {
			added = append(added, i.lemma)
		}
	}
	out := &ProofEnd{source: g.Source}
	for _, clause := range added {
		out.line(proof.Add, clause...)
	}
	for _, clause := range g.Clauses {
		out.line(proof.Delete, inProof(clause)...)
	}
	for _, clause := range slices.Backward(added) {
		out.line(proof.Delete, clause...)
	}
	return out
}

// proveClauses shows that each clause is true when the Skolem functions are substituted, and
// reports whether it succeeded. It derives one lemma for each clause, and then appends an inference
// that has all these lemmas as its premises.
func (s *substitution) proveClauses() bool {
	all := inference{given: true, premises: []sat.Part{s.allFunctions}}
	for _, clause := range s.game.Clauses {
		cube, tautology := normalize(s.values.Append(nil, clause))
		if tautology {
			continue
		}
		for i, l := range cube {
			cube[i] = l.Not()
		}
		if !s.refute(cube) {
			return false
		}
		all.premises = append(all.premises, s.lastInference())
	}
	s.begin(all)
	return true
}
