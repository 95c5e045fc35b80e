package solve

import (
	"context"
	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
	"qprep/internal/engine/game"
	"qprep/internal/engine/portfolio"
	"qprep/qdimacs"
	"slices"
)

// session is one simplification with its engines. It answers the questions of one frame, for as long
// as the clauses that it started with are there. Later ones must be restrictions: clauses over the
// frozen variables, if the mover is existential.
type session struct {
	*run
	// base is the number of added clauses that it started with, and taken the number that it has now.
	base, taken  int
	restrictions [][]circuit.Lit
	// listing is the enumeration whose blocking clauses are among the restrictions, if any.
	listing *Moves
	// stale tells that the engines have restrictions that no longer hold.
	stale bool
}

// sessions has the latest first. It is apart from the solver, so that it can outlive that until it is closed.
type sessions struct{ list []*session }

func (ss *sessions) close() { ss.drop(func(*session) bool { return true }) }

func (ss *sessions) drop(unwanted func(*session) bool) {
	ss.list = slices.DeleteFunc(ss.list, func(se *session) bool {
		gone := unwanted(se)
		if gone {
			se.engines.Close()
		}
		return gone
	})
}

// takes reports whether the session can answer for a frame and these added clauses.
func (se *session) takes(fr *frame, clauses [][]qdimacs.Lit) bool {
	unfrozen := func(l qdimacs.Lit) bool { return !fr.has(l.Var()) }
	return se.frame.equal(fr) && !slices.ContainsFunc(clauses[se.taken:], func(clause []qdimacs.Lit) bool {
		return fr.mover == qdimacs.ForAll || slices.ContainsFunc(clause, unfrozen)
	})
}

// retract forgets all restrictions.
func (se *session) retract() {
	se.stale = se.stale || len(se.restrictions) > 0
	se.taken, se.restrictions, se.listing = se.base, nil, nil
}

// session returns one for a frame, with the solver's clauses and those of the enumeration, which may be nil.
func (s *Solver) session(ctx context.Context, fr *frame, listing *Moves) (*session, error) {
	const kept = 3
	list := &s.sessions.list
	var se *session
	if at := slices.IndexFunc(*list, func(se *session) bool { return se.takes(fr, s.clauses) && !se.engines.Exhausted() }); at >= 0 {
		se = (*list)[at]
		*list = slices.Delete(*list, at, at+1)
	} else {
		config := s.options.config()
		config.Frozen, config.Recording, config.OmitFixed = fr.frozen, formula.RecordNothing, true
		r, err := start(ctx, s.formula().WithPrefix(fr.prefix(s.Prefix())), s.options, config, fr)
		if err != nil {
			return nil, err
		}
		se = &session{run: r, base: len(s.clauses), taken: len(s.clauses)}
	}
	*list = slices.Insert(*list, 0, se)
	if len(*list) > kept {
		oldest := (*list)[kept]
		s.sessions.drop(func(other *session) bool { return other == oldest })
	}
	if se.listing != nil && se.listing != listing {
		se.retract()
	}
	for ; se.taken < len(s.clauses); se.taken++ {
		se.restrictions = append(se.restrictions, fr.inside(s.clauses[se.taken]))
	}
	if listing != nil {
		for _, clause := range listing.blocking[len(se.restrictions)-(se.taken-se.base):] {
			se.restrictions = append(se.restrictions, fr.inside(clause))
		}
		se.listing = listing
	}
	return se, nil
}

func (se *session) ask(assumptions []qdimacs.Lit) {
	se.engines.Ask(game.Question{Assumptions: se.frame.inside(assumptions), Restrictions: se.restrictions}, se.stale)
	se.stale = false
}

// cube returns literals of a winning move with which every move wins and satisfies the restrictions.
func (se *session) cube(v *portfolio.Verdict) []qdimacs.Lit {
	in, lits := make([]bool, len(v.Play)), slices.Clone(v.Reason)
	for _, l := range lits {
		in[l.Var()] = true
	}
	for _, clause := range se.restrictions {
		if !slices.ContainsFunc(clause, func(l circuit.Lit) bool { return in[l.Var()] && v.Play.Holds(l) }) {
			l := clause[slices.IndexFunc(clause, v.Play.Holds)]
			in[l.Var()], lits = true, append(lits, l)
		}
	}
	slices.Sort(lits)
	return se.frame.outside(slices.Compact(lits))
}
