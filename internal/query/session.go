package query

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// session is a driver.Session with the count of the solver's clauses that it has. It stays valid until a clause that
// it started with is popped. Later clauses must be restrictions: clauses over the frozen variables of an existential mover.
type session struct {
	*driver.Session
	frame *driver.Frame
	// demands has the assumed gates, which are part of its formula.
	demands []qdimacs.Lit
	// base is the number of added clauses that it started with, and taken the number that it has now.
	base, taken int
	// listing is the enumeration whose blocking clauses are among the restrictions, if any, and blocked their number.
	listing *Moves
	blocked int
}

// sessions has the latest first. It is apart from the solver, so that it can outlive that until it is closed.
type sessions struct{ list []*session }

func (ss *sessions) close() { ss.drop(func(*session) bool { return true }) }

func (ss *sessions) drop(unwanted func(*session) bool) {
	ss.list = slices.DeleteFunc(ss.list, func(se *session) bool {
		gone := unwanted(se)
		if gone {
			se.Close()
		}
		return gone
	})
}

// takes reports whether the session can answer a question with these added clauses.
func (se *session) takes(q question, clauses [][]qdimacs.Lit) bool {
	fr := q.frame
	unfrozen := func(l qdimacs.Lit) bool { return !fr.Has(l.Var()) }
	return se.frame.Equal(fr) && slices.Equal(se.demands, q.demands) && !se.Exhausted() && !slices.ContainsFunc(clauses[se.taken:], func(clause []qdimacs.Lit) bool {
		return fr.Mover == qdimacs.ForAll || slices.ContainsFunc(clause, unfrozen)
	})
}

func (se *session) retract() {
	se.Retract()
	se.taken = se.base
	se.listing = nil
	se.blocked = 0
}

// session returns a session for a question, with the solver's clauses and those of the enumeration, which may be nil.
func (s *Solver) session(ctx context.Context, q question, listing *Moves) (*session, error) {
	list := &s.sessions.list
	var se *session
	if at := slices.IndexFunc(*list, func(se *session) bool { return se.takes(q, s.clauses) }); at >= 0 {
		se = (*list)[at]
		*list = slices.Delete(*list, at, at+1)
	} else {
		for len(*list) >= tuning.KeptSessions || len(*list) > 0 && s.options.Account.Free() < s.options.Memory/3 {
			oldest := (*list)[len(*list)-1]
			s.sessions.drop(func(other *session) bool { return other == oldest })
		}
		started, err := driver.NewSession(ctx, s.Problem(q.demands...), q.frame, s.options)
		if err != nil {
			return nil, err
		}
		se = &session{Session: started, frame: q.frame, demands: q.demands, base: len(s.clauses), taken: len(s.clauses)}
	}
	*list = slices.Insert(*list, 0, se)
	if se.listing != nil && se.listing != listing {
		se.retract()
	}
	for ; se.taken < len(s.clauses); se.taken++ {
		se.Restrict(s.clauses[se.taken])
	}
	for se.listing = listing; listing != nil && se.blocked < len(listing.blocking); se.blocked++ {
		se.Restrict(listing.blocking[se.blocked])
	}
	return se, nil
}

// ask puts a question to its session. The reply is unknown if a limit comes first.
func (s *Solver) ask(ctx context.Context, q question, listing *Moves) (driver.Reply, error) {
	defer runtime.KeepAlive(s)
	se, err := s.session(ctx, q, listing)
	switch {
	case errors.Is(err, circuit.ErrUnfinished):
		return driver.Reply{}, nil
	case err != nil:
		return driver.Reply{}, err
	case listing != nil:
		return se.Ask(ctx, q.assumptions, nil)
	}
	return se.Ask(ctx, q.assumptions, func() *problem.Problem { return s.Problem(q.demands...) })
}
