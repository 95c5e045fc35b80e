package schedule

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/gate"
	"qprep/qdimacs"
)

// Engines is the interface through which a simplification starts and controls the solving engines.
// Package driver implements it.
type Engines interface {
	// Usable reports whether the run would accept a verdict from the engines now.
	Usable() bool
	// Offer starts the solving engines on a copy of the working formula, and does not wait for
	// them.
	Offer(form Form)
	// OfferCircuit is like Offer, but the engines get the given circuit form of the working
	// formula.
	OfferCircuit(gates gate.Recovered, form Form)
	// PrepareSearch copies the working formula for a short attempt to solve it. It returns nil if
	// there is not enough memory for the copy.
	PrepareSearch() ShortSearch
	// Aside runs a job on a spare thread. It first calls `prepare` to create the job. The job may
	// use the given number of bytes, and must return when its meter is stopped. The caller waits
	// for the job with join(true), or stops it and waits with join(false). If there is no spare
	// thread or too little memory, Aside does nothing and returns nil.
	Aside(bytes int64, prepare func(*work.Meter) (job func())) (join func(wanted bool))
	// LimitTechniques limits simplification to the given percentage of all further work. The
	// solving engines get the rest.
	LimitTechniques(percent int)
	// TakeUnits returns the literals that the engines have proved since the last call.
	TakeUnits() []ProvedUnits
	// AwaitTotal waits until the engines together have spent the given ticks, or have ended.
	AwaitTotal(ticks work.Ticks)
}

// Form says which version of the formula the solving engines get, such as the input or a simplified
// formula.
type Form uint8

const (
	// InputForm is the formula before any pass on clauses, in which every gate is intact.
	InputForm Form = iota
	// SimplifiedForm is the formula after the simplification techniques have worked on it.
	SimplifiedForm
	// DefinedForm is a simplified formula as a circuit, with extra gates for the definitions that
	// SAT calls have found.
	DefinedForm
	// ExpandedForm is a simplified formula whose innermost universal block is expanded.
	ExpandedForm
)

// ShortSearch is an attempt to solve a copy of the formula within a small budget. The budget is
// spent in consecutive portions, called stages. The attempt may run in parallel with the
// simplification.
type ShortSearch interface {
	// ManyAlternations reports whether the prefix of the searched formula has more than three
	// blocks.
	ManyAlternations() bool
	// Start divides the search's budget into consecutive portions, called stages. Each argument is
	// the total number of ticks after which a stage ends. The arguments must be in ascending order.
	Start(stageEnds ...work.Ticks)
	// Consult asks for the result of the search's next stage, which is the next portion of its
	// budget. If that stage finds a verdict, the simplification ends in the state that it had at
	// this call. Consult may return before the stage has ended. The simplification then goes on,
	// and is rolled back later if necessary. Consult does nothing if no stage is left.
	Consult()
}

// ProvedUnits are literals of the outermost block that an engine has derived as unit clauses from
// an earlier state of the formula.
type ProvedUnits struct {
	Moment formula.Moment
	Lits   []logic.Lit
}

// Plan says how a simplification and the solving engines work together. With the zero value, the
// engines make one short attempt to solve the input, and another to solve the simplified formula.
type Plan struct {
	// SkipTechniques is true if the solving engines get the formula without any simplification.
	SkipTechniques bool
	// Concurrent is true if the solving engines run alongside the simplification. The engines then
	// start anew whenever simplification has made the formula clearly easier. The fields below
	// apply only if Concurrent is true.
	Concurrent bool
	// These three fields say which forms of the formula the engines get besides the simplified
	// form. OfferInput adds the InputForm, OfferDefinitions adds the DefinedForm, and
	// OfferExpansion adds the ExpandedForm.
	OfferInput       bool
	OfferDefinitions bool
	OfferExpansion   bool
	// Endless is true if simplification goes on, with budgets that keep doubling, after the
	// requested effort has been spent.
	Endless bool
	// AwaitEngines is true if the simplification waits for the solving engines after its last
	// technique. It waits until the engines have spent a budget that depends on the requested
	// effort.
	AwaitEngines bool
}

// partner decides when the solving engines run during a simplification. Run.Simplify calls the
// partner's methods between the steps of the simplification.
type partner interface {
	// besideSymmetries calls breakSymmetries. During that call, another thread may recover gates
	// from the clauses, for later use by the solving engines.
	besideSymmetries(breakSymmetries func())
	atInput()
	afterPropagation()
	afterRounds()
	afterExpansion()
	// wantsDeepening reports whether the formula should be simplified again with doubled budgets.
	// It is called when the work with the current budgets is done. `promising` is true if larger
	// budgets could simplify more.
	wantsDeepening(promising bool) bool
}

func newPartner(r *Run, engines Engines, plan Plan) partner {
	if plan.Concurrent {
		return &concurrentEngines{run: r, engines: engines, plan: plan}
	}
	return &shortSearches{run: r, engines: engines}
}

// shortSearches runs the engines briefly on the input and on the simplified formula. It is used at
// the default effort. The input gets its own search because variable elimination may destroy the
// gates that make the input easy.
type shortSearches struct {
	run     *Run
	engines Engines
	// onInput is the short attempt to solve the unsimplified input. It is nil if no such attempt is
	// made.
	onInput ShortSearch
}

// besideSymmetries calls breakSymmetries, while a spare thread recovers the input's gates from a
// copy of the formula. The recovered gates are discarded if symmetry breaking adds clauses.
// Otherwise the ticks of the recovery are added to the run's meter, so that the count is the same
// as without a spare thread.
func (s *shortSearches) besideSymmetries(breakSymmetries func()) {
	r := s.run
	var gates gate.Recovered
	var meter *work.Meter
	var join func(wanted bool)
	looksForSymmetries := !r.inputSymmetriesBroken && r.breaksSymmetries()
	if looksForSymmetries && r.F.Linear() && s.affords(r.options.Effort.Of(tuning.InputSearchTicks)) {
		join = s.engines.Aside(int64(r.size())*tuning.SnapshotBytes, func(m *work.Meter) func() {
			meter = m
			recovery := r.recovery()
			f := r.F.CopyForReading(meter)
			return func() { gates = recovery.Recover(f) }
		})
	}
	versionBefore := r.F.Version()
	breakSymmetries()
	if join == nil {
		return
	}
	unchanged := r.F.Version() == versionBefore && !r.Over()
	join(unchanged)
	if unchanged {
		r.F.Meter.Add(int(meter.Used()))
		r.inputCircuit = &gates
	}
}

func (s *shortSearches) atInput() {
	budget := s.run.options.Effort.Of(tuning.InputSearchTicks)
	s.onInput = s.prepare(budget)
	if s.onInput == nil {
		return
	}
	// The budget gets extra ticks for loading the formula into the engines. Otherwise a large
	// formula would get no search at all.
	budget += s.run.loadingTicks() / 2
	if s.onInput.ManyAlternations() {
		// With many quantifier alternations, a search either succeeds early or not at all. So the
		// budget is reduced.
		budget = budget * 5 / 16
	}
	if s.run.size() > tuning.BaseSize {
		// The rounds of simplification are costly on a large formula, so the search spends its
		// whole budget before the first round.
		s.onInput.Start(budget)
		return
	}
	// Most successful searches end very early. So only a small part of the budget is spent before
	// the rounds of simplification, and the rest is spent after them.
	s.onInput.Start(min(s.run.options.Effort.Of(tuning.FirstSearchTicks), budget), budget)
}

func (s *shortSearches) afterPropagation() { s.consultOnInput() }

func (s *shortSearches) afterRounds() { s.consultOnInput() }

func (s *shortSearches) consultOnInput() {
	if s.onInput != nil {
		s.onInput.Consult()
	}
}

func (s *shortSearches) afterExpansion() {
	if s.run.size() > tuning.MaxSearchedResult || s.run.satTried {
		return
	}
	budget := s.run.options.Effort.Of(tuning.ResultSearchTicks)
	if search := s.prepare(budget); search != nil {
		if search.ManyAlternations() {
			// With many alternations the budget can be larger, because a search that makes too
			// little progress soon gives up.
			budget = budget * 3 / 2
		}
		search.Start(budget)
		search.Consult()
	}
}

func (s *shortSearches) wantsDeepening(bool) bool { return false }

// prepare sets up a short attempt to solve the current formula. It returns nil if the attempt would
// be useless, or if the budget or the memory is too small.
func (s *shortSearches) prepare(budget work.Ticks) ShortSearch {
	if !s.affords(budget) {
		return nil
	}
	return s.engines.PrepareSearch()
}

// affords reports whether a short search should start. The run must still be able to use a verdict,
// and the budget must at least cover loading the formula into an engine.
func (s *shortSearches) affords(budget work.Ticks) bool {
	return s.engines.Usable() && !s.run.Over() && s.run.loadingTicks() <= budget
}

// concurrentEngines runs the solving engines alongside the simplification in a long run.
// Simplification goes on with ever larger budgets and a small share of the work. Whenever it has
// made the formula clearly easier, the engines get the new formula.
type concurrentEngines struct {
	run     *Run
	engines Engines
	plan    Plan
	// offered is the hardness of the last simplified formula that the engines got.
	offered Hardness
}

func (c *concurrentEngines) besideSymmetries(breakSymmetries func()) { breakSymmetries() }

func (c *concurrentEngines) atInput() {
	if c.plan.OfferInput {
		c.engines.Offer(InputForm)
	}
}

func (c *concurrentEngines) afterPropagation() {}

func (c *concurrentEngines) afterRounds() {}

func (c *concurrentEngines) afterExpansion() {
	c.engines.Offer(SimplifiedForm)
	c.offered = c.run.hardness()
	c.limitTechniques(tuning.DeepeningPercent)
}

func (c *concurrentEngines) wantsDeepening(promising bool) bool {
	r := c.run
	c.offerNewForms()
	c.limitTechniques(tuning.FirstDeepeningPercent)
	if promising && (c.plan.Endless || r.belowRequestedScale()) {
		for _, proved := range c.engines.TakeUnits() {
			r.fixProved(proved)
		}
		return true
	}
	if c.plan.AwaitEngines && !r.Over() {
		c.engines.AwaitTotal(r.options.Effort.Of(2 * tuning.InputSearchTicks))
	}
	return false
}

func (c *concurrentEngines) offerNewForms() {
	r := c.run
	if now := r.hardness(); now.clearlyBelow(c.offered) || r.F.Decided() {
		c.engines.Offer(SimplifiedForm)
		c.offered = now
	}
	if c.plan.OfferDefinitions && c.engines.Usable() {
		r.WithDefinitions(func(gates gate.Recovered) { c.engines.OfferCircuit(gates, DefinedForm) })
	}
	if c.plan.OfferExpansion && c.engines.Usable() {
		r.WithLastBlockExpanded(func(gates gate.Recovered) { c.engines.OfferCircuit(gates, ExpandedForm) })
	}
}

// limitTechniques limits simplification to the given percentage of all further work. It does
// nothing until the budgets have reached the effort that the user requested.
func (c *concurrentEngines) limitTechniques(percent int) {
	if !c.run.belowRequestedScale() {
		c.engines.LimitTechniques(percent)
	}
}

// loadingTicks estimates the work of loading the formula into a solving engine. A search with a
// smaller budget cannot achieve anything.
func (r *Run) loadingTicks() work.Ticks { return work.Ticks(r.size()) * tuning.LoadTicks }

// Enables reports whether a technique that works by running solving engines is switched on.
func (r *Run) Enables(technique Technique) bool { return r.enablesCostly(technique) }

// TakesVerdictsOf reports whether the simplification may use a verdict that was found by the given
// technique. The technique must be one that runs solving engines, such as "search".
func (r *Run) TakesVerdictsOf(technique Technique) bool {
	return r.uses(technique, evidence.EngineVerdict)
}

// Decide ends the run with a verdict that the named engine has found. The verdict is about `then`,
// an earlier state of the formula. `move` is the winning assignment of the outermost block, if that
// block's player wins.
func (r *Run) Decide(engine string, then formula.Moment, truth qdimacs.Truth, move []logic.Lit) {
	account := r.Account(techniqueOfDecider(engine))
	r.charge(account, work.Unlimited, func() { r.F.Decide(then, truth, move) })
	r.decidedBy = engine
}

// fixProved assigns unit literals that an engine has derived from an earlier state of the formula.
// It skips a literal if the reconstruction stack shows that a later simplification step may have
// invalidated the literal.
func (r *Run) fixProved(proved ProvedUnits) {
	account := r.Account("unit")
	if account == nil || r.Over() {
		return
	}
	if r.F.May(evidence.EngineLiteral) && r.F.Needs(evidence.Move|evidence.Skolem) {
		r.charge(account, work.Unlimited, func() { r.F.FixFrom(proved.Moment, proved.Lits) })
	}
}
