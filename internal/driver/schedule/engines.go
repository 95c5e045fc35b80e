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

// Engines is how a simplification reaches the solving engines. The driver implements it.
type Engines interface {
	// Usable reports whether the run would accept a verdict from the engines now.
	Usable() bool
	// Offer starts the engines on a snapshot of the working formula, and does not wait for them.
	Offer(form Form)
	// OfferCircuit is like Offer, but the engines get the given circuit form of the working
	// formula.
	OfferCircuit(gates gate.Recovered, form Form)
	// PrepareSearch takes a snapshot of the working formula for a short search. It returns nil if
	// there is no memory for the snapshot.
	PrepareSearch() ShortSearch
	// Aside calls prepare, and starts the job that prepare returns on a spare thread. The job may
	// use the given number of bytes, and must return when its meter is stopped. The returned
	// function join waits for the job; if its argument is false, join stops the job first. Without
	// a spare thread and ample memory, Aside does nothing and returns nil.
	Aside(bytes int64, prepare func(*work.Meter) (job func())) (join func(wanted bool))
	// LimitTechniques leaves the techniques only a percentage of the further work.
	LimitTechniques(percent int)
	// TakeUnits returns the literals that the engines have proved since the last call.
	TakeUnits() []ProvedUnits
	// AwaitTotal waits until the engines together have spent the given ticks, or have ended.
	AwaitTotal(ticks work.Ticks)
}

// Form says which form of the formula the engines are offered.
type Form uint8

const (
	// InputForm is the formula before any pass on clauses, in which every gate is intact.
	InputForm Form = iota
	// SimplifiedForm is a result of the techniques.
	SimplifiedForm
	// DefinedForm is a simplified formula as a circuit, with extra gates for the definitions that
	// SAT calls have found.
	DefinedForm
	// ExpandedForm is a simplified formula whose innermost universal block is expanded.
	ExpandedForm
)

// ShortSearch is a search on a snapshot that was taken earlier. It runs in stages, and may run beside
// the techniques.
type ShortSearch interface {
	// ManyAlternations reports whether the snapshot's prefix has more than three blocks.
	ManyAlternations() bool
	// Start sets up the stages of the search. Each argument is the total number of ticks after
	// which a stage ends, in ascending order.
	Start(stageEnds ...work.Ticks)
	// Consult asks for the result of the search's next stage. If that stage finds a verdict, the
	// simplification ends in the state that it had at this call. Consult need not wait for the
	// stage: the simplification may go on, and be rolled back later. Consult does nothing if no
	// stage is left.
	Consult()
}

// ProvedUnits are literals of the outermost block that an engine has derived as unit clauses from
// an earlier state of the formula.
type ProvedUnits struct {
	Moment formula.Moment
	Lits   []logic.Lit
}

// Plan says how a simplification and the engines work together. With the zero value, the engines
// get one short search on the input and one on the result.
type Plan struct {
	// SkipTechniques gives the formula to the engines as it is.
	SkipTechniques bool
	// Concurrent makes the engines work beside the techniques, and restart on each clearly easier
	// formula. The fields below apply only if Concurrent is set.
	Concurrent bool
	// OfferInput, OfferDefinitions and OfferExpansion also give the engines the InputForm, the
	// DefinedForm and the ExpandedForm.
	OfferInput       bool
	OfferDefinitions bool
	OfferExpansion   bool
	// Endless keeps doubling the budgets after the requested effort has been spent.
	Endless bool
	// AwaitEngines makes the simplification wait after its last technique, until the engines have
	// spent the search budget of the requested effort.
	AwaitEngines bool
}

// partner decides when the solving engines run during a simplification. Simplify calls its methods
// between the stages.
type partner interface {
	// besideSymmetries calls breakSymmetries, and may prepare the engines' work meanwhile.
	besideSymmetries(breakSymmetries func())
	atInput()
	afterPropagation()
	afterRounds()
	afterExpansion()
	// wantsDeepening is called when the work at one scale of the budgets is done. promising says
	// whether larger budgets could find more.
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
	// onInput is nil if the input gets no search.
	onInput ShortSearch
}

// besideSymmetries calls breakSymmetries, while a spare thread recovers the input's gates from a
// copy of the formula. The recovered gates are usable unless symmetry breaking adds clauses. The
// ticks are counted as if Run.Gates had done the recovery.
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
		// With many alternations, a search that succeeds at all does so early.
		budget = budget * 5 / 16
	}
	if s.run.size() > tuning.BaseSize {
		// The rounds of simplification are costly on a large formula, so the search spends its
		// whole budget before the first round.
		s.onInput.Start(budget)
		return
	}
	// Most searches that succeed do so at once. The rest of the search comes after the rounds.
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

// prepare returns a search on the current formula, or nil if none is to run.
func (s *shortSearches) prepare(budget work.Ticks) ShortSearch {
	if !s.affords(budget) {
		return nil
	}
	return s.engines.PrepareSearch()
}

// affords reports whether a search is of any use now, and the budget would at least load the formula.
func (s *shortSearches) affords(budget work.Ticks) bool {
	return s.engines.Usable() && !s.run.Over() && s.run.loadingTicks() <= budget
}

// concurrentEngines runs the engines beside the techniques in a long run. The engines get each
// clearly easier formula, while the techniques go on with ever larger budgets and a small share of
// the work.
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

// limitTechniques lowers the techniques' share of the work once the techniques have spent the
// effort that the user requested.
func (c *concurrentEngines) limitTechniques(percent int) {
	if !c.run.belowRequestedScale() {
		c.engines.LimitTechniques(percent)
	}
}

// loadingTicks estimates the least work with which a search gets anywhere on the formula.
func (r *Run) loadingTicks() work.Ticks { return work.Ticks(r.size()) * tuning.LoadTicks }

// Enables reports whether a technique that works by running solving engines is switched on.
func (r *Run) Enables(technique Technique) bool { return r.enablesCostly(technique) }

// TakesVerdictsOf reports whether the simplification may take a verdict from a technique's engines.
func (r *Run) TakesVerdictsOf(technique Technique) bool {
	return r.uses(technique, evidence.EngineVerdict)
}

// Decide ends the run with the verdict that the named engine has found on an earlier state of the
// formula. move is the winning assignment of the outermost block, if that block's player wins.
func (r *Run) Decide(engine string, then formula.Moment, truth qdimacs.Truth, move []logic.Lit) {
	account := r.Account(techniqueOfDecider(engine))
	r.charge(account, work.Unlimited, func() { r.F.Decide(then, truth, move) })
	r.decidedBy = engine
}

// fixProved assigns unit literals that an engine has derived from an earlier state of the formula.
// It relies on the witness stack to show whether a later step has invalidated a literal.
func (r *Run) fixProved(proved ProvedUnits) {
	account := r.Account("unit")
	if account == nil || r.Over() {
		return
	}
	if r.F.May(evidence.EngineLiteral) && r.F.Needs(evidence.Move|evidence.Skolem) {
		r.charge(account, work.Unlimited, func() { r.F.FixFrom(proved.Moment, proved.Lits) })
	}
}
