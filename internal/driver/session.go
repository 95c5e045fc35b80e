package driver

import (
	"context"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Session is one run that answers the questions of one frame. Its simplification, and what its engines have learnt,
// serve them all.
type Session struct {
	d *driver
	// restrictions are the clauses over frozen variables that the move must satisfy.
	restrictions [][]circuit.Lit
	// stale tells that the engines have restrictions that no longer hold.
	stale bool
}

// NewSession loads a problem for the questions of a frame. The caller must Close the session.
func NewSession(ctx context.Context, p *problem.Problem, frame *Frame, options Options) (*Session, error) {
	options.OmitFixed = true
	d, err := start(ctx, p.WithPrefix(frame.prefix(p.Blocks())), options, answered, frame)
	return &Session{d: d}, err
}

// Close frees the session.
func (s *Session) Close() { s.d.close() }

// Exhausted reports whether the session has lost all its workers, for lack of memory or by an error.
func (s *Session) Exhausted() bool { return s.d.err != nil || len(s.d.workers) == 0 }

// Restrict adds a clause over frozen variables that the mover must satisfy.
func (s *Session) Restrict(clause []qdimacs.Lit) {
	s.restrictions = append(s.restrictions, s.d.frame.inside(clause))
}

// Retract takes back all restrictions.
func (s *Session) Retract() {
	s.stale = s.stale || len(s.restrictions) > 0
	s.restrictions = nil
}

// Reply is what a session has found for one question.
type Reply struct {
	// Answer is for the formula under the assumptions and restrictions. If the mover wins, it assigns the frozen
	// variables, or at least those without an assumption.
	qdimacs.Answer
	// Reason has literals of a winning move with which every move wins, or else assumptions with which the mover loses.
	Reason []qdimacs.Lit
}

// Ask decides the formula under assumptions on frozen variables. Freezing holds the techniques back. So if whole is
// set, a question that takes long also gets a run of its own on the problem that it returns, for half of the work.
func (s *Session) Ask(ctx context.Context, assumptions []qdimacs.Lit, whole func() *problem.Problem) (Reply, error) {
	d := s.d
	d.onThreads(1, func() {
		for _, w := range d.workers {
			if w.position != nil {
				w.stop()
				if s.stale {
					w.engine = nil
				}
			}
		}
	})
	s.stale, d.verdict, d.question = false, nil, game.Question{Assumptions: d.frame.inside(assumptions), Restrictions: s.restrictions}
	if whole != nil {
		own := d.newOwnRun(assumptions, whole)
		d.join(own)
		defer d.onThreads(1, func() { d.retire(own, finished) })
	}
	if err := d.drive(ctx, work.Unlimited); err != nil || d.verdict == nil {
		return Reply{}, err
	}
	v := d.verdict
	if v.answer != nil {
		return Reply{*v.answer, slices.Concat(assumptions, v.answer.Assignment)}, nil
	}
	reply := Reply{Answer: qdimacs.Answer{Truth: v.Truth}, Reason: d.frame.outside(v.Reason)}
	if v.Truth == qdimacs.True {
		reply.Reason = s.cube(v)
		for i, number := range d.frame.Frozen {
			reply.Assignment = append(reply.Assignment, problem.Signed(number, v.Play[i+1]))
		}
	}
	if d.frame.Mover == qdimacs.ForAll {
		reply.Truth = -reply.Truth
	}
	return reply, nil
}

// newOwnRun returns the worker that solves the problem with the assumed values put in.
func (d *driver) newOwnRun(assumptions []qdimacs.Lit, whole func() *problem.Problem) *worker {
	w := &worker{name: "a run for this question", meter: work.NewMeter(context.Background())}
	options := d.options.forPart()
	w.percent = tuning.OwnRunPercent
	w.laterPercent = tuning.OwnRunPercent
	options.Assume = assumptions
	w.notBefore = d.used + tuning.QuestionTicks + tuning.LoadTicks*work.Ticks(d.run.Before.Literals)
	w.do = func() (*verdict, error) {
		answer, _, err := d.solveWithin(whole(), options, w.meter, work.Unlimited)
		if answer.Truth == qdimacs.Unknown {
			return nil, err
		}
		return &verdict{answer: &answer}, err
	}
	return w
}

// cube returns literals of a winning move with which every move wins and satisfies the restrictions.
func (s *Session) cube(v *verdict) []qdimacs.Lit {
	in := make([]bool, len(v.Play))
	lits := slices.Clone(v.Reason)
	for _, l := range lits {
		in[l.Node()] = true
	}
	for _, clause := range s.restrictions {
		if !slices.ContainsFunc(clause, func(l circuit.Lit) bool { return in[l.Node()] && circuit.Values(v.Play).Holds(l) }) {
			l := clause[slices.IndexFunc(clause, circuit.Values(v.Play).Holds)]
			in[l.Node()] = true
			lits = append(lits, l)
		}
	}
	slices.Sort(lits)
	return s.d.frame.outside(slices.Compact(lits))
}
