package refutation

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/formula/proof"
	"qprep/qdimacs"
)

// ByHerbrand returns a QRAT refutation from the universal player's winning functions. It returns
// nil if it runs out of work budget or memory. The proof has four stages:
//
//  1. It defines a new variable for each gate of the functions.
//  2. For each universal u with the function s, it defines a new variable p by p ↔ (u ↔ s).
//     It replaces each clause that contains u by a copy that has s in place of u, and also has ¬p.
//  3. It deletes the clauses of p → (u ↔ s). Now u occurs only in the two clauses of (u ↔ s) → p.
//     The literals of u are blocked in these clauses, because s is outer to u. The proof removes
//     these literals, and the two shortened clauses imply p.
//  4. It refutes the remaining clauses, which have no universals, with the SAT solver's lemmas.
func ByHerbrand(g *game.Game, strategy Strategy, meter *work.Meter, maxBytes int64) *ProofEnd {
	s := newSubstitution(g, strategy, qdimacs.False, meter, maxBytes)
	for _, clause := range g.Clauses {
		s.solver.Add(s.values.Append(nil, clause)...)
	}
	s.followHints(meter)
	s.dropGuards()
	s.refute(nil)
	if !s.refuted {
		return nil
	}
	last := &s.inferences[s.lastInference()]
	last.premises = append(last.premises, s.allFunctions)
	s.trim()
	out := &ProofEnd{source: g.Source}
	for _, clause := range s.neededDefinitions() {
		out.line(proof.Add, clause...)
	}
	s.substituteUniversals(out)
	s.writeLemmas(out)
	return out
}

// followHints refutes the cubes that come with the strategy, which speeds up the later refutation
// of the whole formula. It starts with s.Guesses, and gives each of them only a small budget
// because they may be satisfiable. It then refutes s.Hints.
func (s *substitution) followHints(meter *work.Meter) {
	for _, h := range s.Guesses {
		if s.refuted || meter.Stopped() {
			break
		}
		budget := tuning.HintTicksPerVariable * work.Ticks(s.solver.Vars()+tuning.BaseSize/10)
		meter.Within(budget, func() { s.refuteHint(h) })
	}
	for _, h := range s.Hints {
		if s.refuted || meter.Stopped() {
			break
		}
		if !s.refuteHint(h) {
			// refuteHint leaves some gates switched off, and relies on h.Gates to name the gates
			// that it needs. It probably failed because that list is incomplete. Switch on all
			// gates and try again.
			s.dropGuards()
			s.refuteHint(h)
		}
	}
}

// universalLiteral is a literal of a universal, in the numbering of the proof.
type universalLiteral struct {
	lit logic.Lit
	// value is the proof's literal for the universal's Herbrand function. It is negated if `lit` is
	// negative.
	value logic.Lit
	// equal is a literal of the proof that is true if the universal has the same value as its
	// Herbrand function.
	equal logic.Lit
}

// substituteUniversals writes the proof steps that replace each universal by its Herbrand function
// in all clauses. The comment on ByHerbrand explains these steps as its stages 2 and 3.
func (s *substitution) substituteUniversals(out *ProofEnd) {
	universals := s.game.Universals()
	var literals []universalLiteral
	for _, u := range universals {
		for _, l := range [...]game.Lit{u.Pos(), u.Neg()} {
			literals = append(literals, universalLiteral{
				lit:   logic.Lit(l),
				value: s.values.Of(l),
				equal: s.equalityVariable(u).Pos(),
			})
		}
	}
	for _, u := range literals {
		out.line(proof.Add, u.equal, u.lit, u.value)
	}
	for _, u := range literals {
		out.line(proof.Add, u.equal.Not(), u.lit.Not(), u.value)
	}
	for _, clause := range s.game.Clauses {
		s.substituteInClause(clause, out)
	}
	for _, u := range literals {
		out.line(proof.Delete, u.equal.Not(), u.lit.Not(), u.value)
	}
	for _, u := range literals {
		out.line(proof.Reduce, u.lit, u.equal, u.value)
	}
	for _, u := range universals {
		out.line(proof.Add, s.equalityVariable(u).Pos())
	}
}

// substituteInClause replaces a clause that contains universals by a copy in which each universal
// is replaced by its Herbrand function.
func (s *substitution) substituteInClause(clause []game.Lit, out *ProofEnd) {
	lits := s.values.Append(nil, clause)
	for _, l := range clause {
		if s.game.Level(l).Universal() {
			lits = append(lits, s.equalityVariable(l.Var()).Neg())
		}
	}
	if len(lits) == len(clause) {
		return
	}
	if lits, tautology := normalize(lits); !tautology {
		out.line(proof.Add, lits...)
	}
	out.line(proof.Delete, inProof(clause)...)
}
