// Package schedule runs the techniques on a formula, in rounds and within
// budgets of work.
package schedule

import (
	"cmp"
	"slices"
	"time"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qbcp"
	"qprep/qdimacs"
	"qprep/reduce"
)

// Account is what one technique did and cost.
type Account struct {
	formula.Tally
	Row
	Time time.Duration
}

// Run is a formula with the record of its simplification.
type Run struct {
	F        *formula.Formula
	Before   formula.Counts
	Accounts []*Account
	Rounds   int
	// Input is what answers say of the input.
	Input answermap.Input
	// Complete tells that every technique has reached its fixed point.
	Complete bool

	options Options
	// blocks is the prefix of the input, if the statistics list assignments.
	blocks []qdimacs.Block
	start  time.Time
	// given is the circuit that the input was, until a technique changes its clauses.
	given               *gate.Recovered
	propagator          *qbcp.Propagator
	steps               []*step
	incremental, global []*step // the two kinds among them
	// The passes that the schedule steers itself; nil where switched off.
	eliminator, expander, trivial, sweeper *step
	// scale is the size of the budgets now, and asked the size that the effort asks for.
	scale, asked percent
	// frozen tells that some variables get only implied values.
	frozen bool
	// reshapes tells whether blocks that become adjacent are merged. QBCE alone
	// leaves them, since its fixed point is unique only for a given prefix.
	reshapes bool
	// unencoded tells that the result is the given circuit as it is, and that F has only its variables.
	unencoded bool
	// choices counts the undefined existentials of the last circuit that the engines got.
	choices int
	// expandedBlocks is the number of blocks of the last formula that the engines got an expansion of.
	expandedBlocks   int
	symmetriesBroken bool
	// Finished tells that the SAT solver has had a formula without universals at this scale.
	Finished bool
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
	// settled is one more than the formula's version when the pass last reached its fixed point, or zero.
	settled formula.Version
}

// Load prepares a run, and does not use the problem afterwards. A circuit is simplified as one and then encoded.
func Load(in *problem.Problem, options Options, config formula.Config, meter *work.Meter) (*Run, error) {
	header := in.Header()
	r := &Run{Rounds: 1, options: options, start: config.Start, asked: options.Effort.scale(), scale: min(options.Effort.scale(), whole)}
	r.Input = answermap.Input{Header: answermap.Header{Variables: header.Variables, Clauses: header.Clauses}, Ports: in.Ports}
	config.OmitFixed = options.OmitFixed
	if !options.OmitFixed {
		r.blocks = in.Blocks()
	}
	in, err := in.Assume(options.Assume)
	if err != nil {
		return nil, err
	}
	if options.KeepOuter {
		config.Frozen = in.Outer().Vars
	}
	for _, row := range Table() {
		if options.enables(row.Name) && (in.IsCircuit() || !row.CircuitsOnly) {
			r.Accounts = append(r.Accounts, &Account{Row: row, Tally: formula.Tally{ID: formula.TallyID(len(r.Accounts))}})
		}
	}
	r.frozen = len(config.Frozen) > 0
	if in.IsCircuit() {
		err = r.loadCircuit(in, config, meter)
	} else {
		r.F, r.Before, err = formula.Load(in, config, meter)
	}
	if err != nil {
		return nil, err
	}
	r.F.Ceiling = ceilingFor(r.Before)
	r.buildSteps()
	return r, nil
}

func (r *Run) buildSteps() {
	r.propagator = &qbcp.Propagator{F: r.F}
	for _, a := range r.Accounts {
		switch a.Name {
		case "unit":
			r.propagator.Unit = &a.Tally
		case "pure":
			r.propagator.Pure = &a.Tally
		}
		r.reshapes = r.reshapes || a.Name != "qbce"
		for _, p := range a.passes {
			if r.admits(p.linear, a.Name) && r.F.May(p.step) {
				r.steps = append(r.steps, &step{pass: p, runner: p.build(r.propagator), account: a})
			}
		}
	}
	slices.SortFunc(r.steps, func(a, b *step) int { return cmp.Compare(a.position, b.position) })
	for _, s := range r.steps {
		r.enlist(s)
	}
}

// Account returns that of a technique, or nil if it is switched off.
func (r *Run) Account(name Technique) *Account {
	if at := slices.IndexFunc(r.Accounts, func(a *Account) bool { return a.Name == name }); at >= 0 {
		return r.Accounts[at]
	}
	return nil
}

// Searches reports whether the simplification may take a verdict from the engines.
func (r *Run) Searches() bool { return r.uses("search") }

// uses reports whether the options, the effort and the evidence let a technique without passes run.
func (r *Run) uses(name Technique) bool {
	a := r.Account(name)
	return a != nil && r.admits(false, name) && r.F.May(a.step)
}

// BreakSymmetries runs the technique symmetry once on a formula that came as clauses, before other techniques hide the
// symmetries.
func (r *Run) BreakSymmetries() {
	if !r.symmetriesBroken {
		r.symmetriesBroken = true
		r.breakSymmetries()
	}
}

func (r *Run) breakSymmetries() {
	if !r.uses("symmetry") || r.Over() {
		return
	}
	// No propagation follows, since the engines may still want the gates of the input.
	account := r.Account("symmetry")
	start := time.Now()
	r.report(account.Name, r.F.NumClauses())
	r.F.Tally = &account.Tally
	r.F.Meter.Allow(r.asked.of(tuning.SymmetryTicks))
	reduce.BreakSymmetries(r.F)
	r.F.Meter.Allow(work.Unlimited)
	account.Time += time.Since(start)
}

// Decide ends the run with the verdict that an engine has found on the formula as it was at some moment.
func (r *Run) Decide(then formula.Moment, truth qdimacs.Truth, move []logic.Lit) {
	r.charge(r.Account("search"), work.Unlimited, func() { r.F.Decide(then, truth, move) })
}

// Fix assigns outermost literals that an engine has proved of the formula as it was at some moment.
func (r *Run) Fix(then formula.Moment, units []logic.Lit) {
	if a := r.Account("unit"); a != nil && !r.Over() && r.F.May(evidence.EngineLiteral) && r.F.Needs(evidence.Move|evidence.Skolem) {
		r.charge(a, work.Unlimited, func() { r.F.FixFrom(then, units) })
	}
}

func (r *Run) fast() bool { return r.options.Effort == Fast }

func (r *Run) report(technique Technique, clauses int) {
	if r.options.Progress != nil {
		r.options.Progress(Progress{r.Rounds, technique, clauses})
	}
}

// admits reports whether a pass runs at the effort. Fast effort takes those of linear time, and those asked for by name.
func (r *Run) admits(linear bool, name Technique) bool {
	return linear || !r.fast() || slices.Contains(r.options.Only, name)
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
		runner.Once = r.fast()
	case *reduce.Expander:
		r.expander = s
		runner.CheapGrowth = tuning.CheapGrowth
	case *reduce.Sweeper:
		r.sweeper = s
	case *reduce.Trivial:
		r.trivial = s
	}
}

// Over reports whether the formula is decided or the run is told to stop.
func (r *Run) Over() bool { return r.F.Decided() || r.F.Meter.Stopped() }

// charge calls do in the name of an account, on a budget, and returns the ticks used.
func (r *Run) charge(account *Account, budget work.Ticks, do func()) work.Ticks {
	r.report(account.Name, r.F.NumClauses())
	f := r.F
	start := r.F.Meter.Now()
	used := f.Meter.Used()
	f.Tally = &account.Tally
	f.Meter.Allow(budget)
	do()
	r.propagator.Propagate()
	f.Tidy()
	f.Memory.Settle()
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
	if s.credit <= 0 || r.exhausted(s) || r.Over() {
		return false
	}
	version := f.Version()
	size := r.size()
	complete := false
	s.credit -= r.charge(s.account, min(s.credit, s.portion), func() {
		complete = s.runner.Run()
		if complete {
			s.settled = f.Version() + 1
		}
	})
	r.reward(s, size-r.size(), f.Version() != version, complete)
	return true
}

func (r *Run) size() int { return r.F.NumLiterals() }
