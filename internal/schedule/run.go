// Package schedule runs the techniques on a formula, in rounds and within
// budgets of work.
package schedule

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/internal/core/plain"
	"qprep/internal/evidence/outermap"
	"qprep/qbcp"
	"qprep/reduce"
)

// Account is what one technique did and cost.
type Account struct {
	formula.Tally
	Technique
	Time time.Duration
}

// Run is a formula with the record of its simplification.
type Run struct {
	F        *formula.Formula
	Before   formula.Counts
	Accounts []*Account
	Rounds   int
	// Input is what answers say of the input.
	Input outermap.Input
	// Complete tells that no technique has anything left to find.
	Complete bool

	config Config
	// given is the circuit that was encoded, while the formula is still that.
	given               *gate.Recovered
	propagator          *qbcp.Propagator
	steps               []*step
	incremental, global []*step // the two kinds among them
	// The passes that the schedule steers itself; nil where switched off.
	eliminator, expander, trivial, sweeper *step
	searcher
	// scale is that of the budgets in this epoch.
	scale percent
	// reshapes tells whether blocks that become adjacent are merged. QBCE alone
	// leaves them, since its fixed point is unique only for a given prefix.
	reshapes bool
	// gatesOnly tells that the formula only stands in for given, whose size is then after.
	gatesOnly bool
	after     *formula.Counts
	// choices is what choicesOf gave for the last circuit that the engines got.
	choices int
	// expandedBlocks is the number of blocks of the last formula whose expansion they got.
	expandedBlocks int
	// finished tells that the final SAT call was made.
	finished bool
}

// step is a pass with its state in this run.
type step struct {
	pass
	runner  runner
	account *Account
	credit  work.Ticks
	portion work.Ticks // of the credit, for one call
	// maxRefund is the most that one call earns.
	maxRefund work.Ticks
	// settled is one past the version of the formula that it has exhausted.
	settled formula.Version
}

// Load prepares a run; a circuit is simplified as one and then encoded. The input is not
// used afterwards.
func Load(ctx context.Context, in plain.Formula, config Config) (*Run, error) {
	header := in.Header()
	in, err := in.Assume(config.Assume)
	if err != nil {
		return nil, err
	}
	if config.DQBF = in.DQBF; in.DQBF != nil {
		if config.Proof != nil {
			return nil, errors.New("QRAT is not defined for DQBF")
		}
		if err := in.DQBF.Validate(); err != nil {
			return nil, err
		}
	}
	if config.KeepOuter {
		config.Frozen = in.Outer().Vars
	}
	r := &Run{Rounds: 1, config: config, scale: min(config.Effort.last, whole)}
	for _, t := range Techniques() {
		if config.Enabled(t.Name) && (in.Circuit != nil || !t.CircuitsOnly) {
			r.Accounts = append(r.Accounts, &Account{Technique: t, Tally: formula.Tally{ID: formula.TallyID(len(r.Accounts))}})
		}
	}
	r.Input.Header = outermap.Header{Variables: header.Variables, Clauses: header.Clauses}
	if in.Circuit != nil {
		err = r.loadCircuit(in.Circuit, work.NewMeter(ctx))
	} else {
		r.F, r.Before, err = formula.Load(in.Clauses, config.Config, work.NewMeter(ctx))
	}
	if err != nil {
		return nil, err
	}
	r.config.DQBF = nil
	r.F.Ceiling, r.propagator = ceilingFor(r.Before), &qbcp.Propagator{F: r.F}
	for _, a := range r.Accounts {
		switch a.Name {
		case "unit":
			r.propagator.Unit = &a.Tally
		case "pure":
			r.propagator.Pure = &a.Tally
		case "search":
			// The engines write no QRAT.
			if r.admits(false, a.Name) && !config.Justified() {
				r.search = a
			}
		}
		r.reshapes = r.reshapes || a.Name != "qbce"
		for _, p := range a.passes {
			if r.admits(p.linear, a.Name) {
				r.steps = append(r.steps, &step{pass: p, runner: p.build(r.propagator), account: a})
			}
		}
	}
	slices.SortFunc(r.steps, func(a, b *step) int { return cmp.Compare(a.position, b.position) })
	for _, s := range r.steps {
		r.enlist(s)
	}
	return r, nil
}

func (r *Run) admits(linear bool, name string) bool {
	return linear || !r.config.Effort.linear || r.config.Named(name)
}

func (r *Run) enlist(s *step) {
	if s.position < firstGlobal {
		r.incremental = append(r.incremental, s)
	} else {
		r.global = append(r.global, s)
	}
	switch runner := s.runner.(type) {
	case *reduce.Eliminator:
		if s.position == atEliminate {
			r.eliminator = s
		}
	case *reduce.Equivalences:
		runner.Once = r.config.Effort.linear
	case *reduce.Expander:
		r.expander, runner.CheapGrowth = s, tuning.CheapGrowth
	case *reduce.Sweeper:
		r.sweeper = s
	case *reduce.Trivial:
		r.trivial = s
	}
}

func (r *Run) over() bool { return r.F.Decided() || r.F.Meter.Stopped() }

// charge calls do in the name of an account, on a budget, and returns the ticks used.
func (r *Run) charge(account *Account, budget work.Ticks, do func()) work.Ticks {
	if r.config.Progress != nil {
		r.config.Progress(r.Rounds, account.Name, r.F.NumClauses())
	}
	f, start := r.F, r.F.Meter.Now()
	used := f.Meter.Used()
	f.Tally = &account.Tally
	f.Meter.Allow(budget)
	do()
	r.propagator.Propagate()
	f.Tidy()
	account.Time += f.Meter.Now().Sub(start)
	return f.Meter.Used() - used
}

func (r *Run) exhausted(s *step) bool {
	return s.settled == r.F.Version()+1 || s.account.LinearOnly && !r.F.Linear()
}

// call runs a step unless it has nothing to find or no credit, and reports
// whether it ran.
func (r *Run) call(s *step) bool {
	f := r.F
	if s.credit <= 0 || r.exhausted(s) || r.over() {
		return false
	}
	version, size, complete := f.Version(), r.size(), false
	s.credit -= r.charge(s.account, min(s.credit, s.portion), func() {
		complete = s.runner.Run()
		if complete {
			s.settled = f.Version() + 1
		}
	})
	r.reward(s, size-r.size(), f.Version() != version || complete)
	return true
}

func (r *Run) size() int { return r.F.NumLiterals() }
