package schedule

import (
	"fmt"
	"slices"
	"time"

	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/gate"
	"qprep/internal/reconstruct/answermap"
	"qprep/qbcp"
)

// Run is a formula with the state of its simplification. Create it with Load.
type Run struct {
	// F is the working formula.
	F *formula.Formula
	// Before is the size of the input.
	Before formula.Counts
	// Accounts holds the statistics of each technique that is switched on. It is indexed by
	// formula.TallyID.
	Accounts []*Account
	// Rounds counts the rounds of simplification that have been started.
	Rounds int
	// Input holds the input's header and variable names, which are needed to write an answer in
	// terms of the input.
	Input answermap.Input

	options    Options
	start      time.Time
	propagator *qbcp.Propagator
	// hasFrozen is true if some variables are frozen. Simplification may assign a frozen variable
	// only if the formula implies the value.
	hasFrozen bool
	// mergesBlocks is true if quantifier blocks are joined when the block between them becomes
	// empty. It is false if blocked clause elimination is the only technique, because that
	// technique has a unique fixed point only if the prefix stays the same.
	mergesBlocks bool

	// all lists the passes on clauses that are switched on. Each of the next three fields lists a
	// subset of these passes.
	all         []*activePass
	opening     []*activePass
	incremental []*activePass
	global      []*activePass
	// These fields point to the passes that the schedule also uses outside the regular rounds. A
	// field is nil if its pass is switched off.
	eliminator *activePass
	expander   *activePass
	sweeper    *activePass
	satSolver  *activePass

	// `scale` is the current size of the budgets, as a percentage of the default. requestedScale is
	// the size that the user's effort option asks for. `scale` starts at 100 or less, and is
	// doubled as the run goes on.
	scale          percent
	requestedScale percent
	// satTried is true if the SAT solver has been called on a formula without universals since the
	// budgets were last doubled.
	satTried bool
	// atFixpoint is true if every pass had reached its fixed point when the work with the current
	// budgets ended.
	atFixpoint            bool
	inputSymmetriesBroken bool
	// propagated is true once the unit and pure literals of the input have been assigned.
	propagated bool

	// inputCircuit is the input as a circuit. For a circuit input, it is the circuit after
	// rewriting. For an input in clause form, it consists of the gates that a spare thread has
	// recovered. It is nil if no such circuit is known, or if the clauses have changed since
	// the circuit was built.
	inputCircuit *gate.Recovered
	// unencoded is true if inputCircuit becomes the output without being encoded as clauses. The
	// working formula F then has the circuit's variables but not its gates.
	unencoded bool
	// offeredChoices is the number of undefined existentials in the last circuit that the solving
	// engines got. The existentials of the outermost block are not counted.
	offeredChoices int
	// expandedAtBlocks is set whenever WithLastBlockExpanded gives the engines an expanded copy of
	// the formula. It is the number of quantifier blocks before that expansion.
	expandedAtBlocks int

	history
}

// Account holds the statistics of one technique: the changes that the technique made, and the time
// that it took.
type Account struct {
	formula.Tally
	Row
	Time time.Duration
}

// activePass is a pass on clauses with its state in one run.
type activePass struct {
	pass
	runner  runner
	account *Account
	budget
	// fixpointAt records when the pass last reached its fixed point. It is 1 plus the formula's
	// version number at that moment. It is zero if the pass has not reached a fixed point.
	fixpointAt formula.Version
}

// Over reports whether the formula is decided or the run has been told to stop.
func (r *Run) Over() bool { return r.F.Decided() || r.F.Meter.Stopped() }

// size returns the number of literals in the formula.
func (r *Run) size() int { return r.F.NumLiterals() }

// Account returns the statistics record of the named technique. It returns nil if the technique is
// switched off.
func (r *Run) Account(name Technique) *Account {
	for _, account := range r.Accounts {
		if account.Name == name {
			return account
		}
	}
	return nil
}

func (r *Run) openAccount(row Row) *Account {
	account := &Account{Row: row, Tally: formula.Tally{ID: formula.TallyID(len(r.Accounts))}}
	r.Accounts = append(r.Accounts, account)
	return account
}

// tallyOf returns the counters in which the named technique records its changes. It returns nil if
// the technique is switched off.
func (r *Run) tallyOf(name Technique) *formula.Tally {
	if account := r.Account(name); account != nil {
		return &account.Tally
	}
	return nil
}

// techniqueOf returns the technique whose statistics counters have the given ID. It returns "" for
// formula.NoTally.
func (r *Run) techniqueOf(id formula.TallyID) Technique {
	if id == formula.NoTally {
		return ""
	}
	return r.Accounts[id].Name
}

func (r *Run) fast() bool { return r.options.Effort == Fast }

// enables reports whether the options and the effort let a pass run.
func (r *Run) enables(p pass) bool {
	isRequested := r.options.Effort.AboveDefault() || slices.Contains(r.options.Only, p.technique)
	if p.onRequest && !isRequested {
		return false
	}
	if p.linear {
		return r.Account(p.technique) != nil
	}
	return r.enablesCostly(p.technique)
}

// enablesCostly reports whether the named technique may do work that takes more than linear time.
// The technique must be switched on. At fast effort, Options.Only must also list the technique.
func (r *Run) enablesCostly(name Technique) bool {
	return r.Account(name) != nil && (!r.fast() || slices.Contains(r.options.Only, name))
}

// uses reports whether the named technique may run and make the kind of change that `step` names.
// Two conditions must hold. The options must let the technique take more than linear time. Every
// requested proof and certificate must be able to justify the change.
func (r *Run) uses(name Technique, step evidence.Step) bool {
	return r.enablesCostly(name) && r.F.May(step)
}

func (r *Run) breaksSymmetries() bool { return r.uses("symmetry", evidence.BreakSymmetry) }

// exhausted reports whether calling the pass p now would be useless. That is so if p has reached
// its fixed point on the current formula, or if p needs a QBF and the formula is a DQBF.
func (r *Run) exhausted(p *activePass) bool {
	waitsForLinearPrefix := p.account.LinearOnly && !r.F.Linear()
	return p.fixpointAt == r.F.Version()+1 || waitsForLinearPrefix
}

// call runs a pass once, on a part of the pass's remaining budget. It skips a pass that has no
// budget left or is at its fixed point. It reports whether the pass ran.
func (r *Run) call(p *activePass) bool {
	f := r.F
	if p.credit <= 0 || r.exhausted(p) || r.rests(p) || r.Over() {
		return false
	}
	versionBefore := f.Version()
	sizeBefore := r.size()
	complete := false
	p.credit -= r.charge(p.account, r.nextPortion(p), func() {
		complete = p.runner.Run()
		if complete {
			p.fixpointAt = f.Version() + 1
		}
	})
	r.adjustCredit(p, outcome{
		removedLiterals: sizeBefore - r.size(),
		changed:         f.Version() != versionBefore,
		complete:        complete,
	})
	return true
}

// callWithBudget calls a pass once, on a budget that does not depend on the formula's size.
func (r *Run) callWithBudget(p *activePass, ticks work.Ticks) {
	p.credit = r.scale.of(ticks)
	p.portion = p.credit
	p.keepsPortion = true
	r.call(p)
	p.credit = 0
}

// charge calls `do` with a budget, and then propagates unit and pure literals. It adds the elapsed
// time and the changes of the formula to the statistics in `account`. It returns the ticks that
// `do` and the propagation took.
func (r *Run) charge(account *Account, budget work.Ticks, do func()) work.Ticks {
	f := r.F
	usedBefore := f.Meter.Used()
	r.attribute(account, func() {
		f.Meter.Allow(budget)
		do()
		r.propagator.Propagate()
		f.Tidy()
		f.Memory.Settle()
	})
	return f.Meter.Used() - usedBefore
}

// attribute calls `do`, and adds the elapsed time and the changes of the formula to the statistics
// in `account`. It also records whether `do` decided the formula. Every pass on clauses runs inside
// a call of `attribute`.
func (r *Run) attribute(account *Account, do func()) {
	f := r.F
	r.reportProgress(account.Name, f.NumClauses())
	start := f.Meter.Now()
	sizeBefore := r.size()
	wasDecided := f.Decided()
	f.Tally = &account.Tally
	do()
	account.Time += f.Meter.Now().Sub(start)
	account.LiteralGrowth += int64(r.size() - sizeBefore)
	if f.Decided() && !wasDecided {
		r.decidedBy = string(account.Name)
	}
	r.check(string(account.Name))
}

// check panics if an invariant of the formula is broken. `activity` names the step that has just
// run, and appears in the panic message. Nothing is checked unless the program was built with the
// tag qprepcheck.
func (r *Run) check(activity string) {
	if !checksInvariants {
		return
	}
	if err := r.F.Check(); err != nil {
		panic(fmt.Sprintf("after %s: %v", activity, err))
	}
}

func (r *Run) reportProgress(technique Technique, clauses int) {
	if r.options.Progress != nil {
		r.options.Progress(Progress{Round: r.Rounds, Technique: technique, Clauses: clauses})
	}
}
