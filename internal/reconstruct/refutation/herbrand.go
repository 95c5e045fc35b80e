package refutation

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/formula/proof"
	"qprep/qdimacs"
)

// ByHerbrand returns a QRAT refutation, or nil if the meter or the memory runs out.
//
// The gates of the functions become new variables. For a universal u with the function s, another new variable p says
// that u equals s, so each clause follows with s for u, unless p is false. Once u is left only in the two clauses
// that imply p, it is blocked there, since s is outer to it. Without it these clauses make p true.
func ByHerbrand(g *game.Game, strategy Strategy, meter *work.Meter, maxBytes int64) *Proof {
	s := newSubstitution(g, strategy, qdimacs.False, meter, maxBytes)
	for _, clause := range g.Clauses {
		s.solver.Add(s.values.Append(nil, clause)...)
	}
	for _, h := range s.Guesses {
		if s.refuted || meter.Stopped() {
			break
		}
		meter.Within(tuning.HintTicksPerVariable*work.Ticks(s.solver.Vars()+tuning.BaseSize/10), func() { s.follow(h) })
	}
	for i := 0; i < len(s.Hints) && !s.refuted && !meter.Stopped(); i++ {
		if !s.follow(s.Hints[i]) {
			s.dropGuards()
			s.follow(s.Hints[i])
		}
	}
	s.dropGuards()
	s.refute(nil, s.defined)
	if !s.refuted {
		return nil
	}
	last := &s.steps[len(s.steps)-1]
	last.uses = append(last.uses, s.base)
	s.trim()
	out := &Proof{source: g.Source}
	for _, clause := range s.definitions() {
		out.line(proof.Add, clause...)
	}
	s.substitute(out)
	s.writeLemmas(out)
	return out
}

// substitute replaces each clause by the one with values for its universals.
func (s *substitution) substitute(out *Proof) {
	equal := func(u game.Var) logic.Lit { return logic.Var(len(s.gates) + int(u)).Pos() }
	universals := s.game.Universals()
	bothSigns := func(kind proof.Kind, line func(u, value, p logic.Lit) []logic.Lit) {
		for _, u := range universals {
			for _, l := range [...]game.Lit{u.Pos(), u.Neg()} {
				out.line(kind, line(logic.Lit(l), s.values.Of(l), equal(u))...)
			}
		}
	}
	implied := func(u, value, p logic.Lit) []logic.Lit { return []logic.Lit{p.Not(), u.Not(), value} }
	bothSigns(proof.Add, func(u, value, p logic.Lit) []logic.Lit { return []logic.Lit{p, u, value} })
	bothSigns(proof.Add, implied)
	for _, clause := range s.game.Clauses {
		lits := s.values.Append(nil, clause)
		for _, l := range clause {
			if s.game.Level(l).Universal() {
				lits = append(lits, equal(l.Var()).Not())
			}
		}
		if len(lits) > len(clause) {
			if lits, tautology := normalized(lits); !tautology {
				out.line(proof.Add, lits...)
			}
			out.line(proof.Delete, inProof(clause)...)
		}
	}
	bothSigns(proof.Delete, implied)
	bothSigns(proof.Reduce, func(u, value, p logic.Lit) []logic.Lit { return []logic.Lit{u, p, value} })
	for _, u := range universals {
		out.line(proof.Add, equal(u))
	}
}
