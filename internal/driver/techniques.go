package driver

import (
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/formula/gate"
)

// simplify is the task of the techniques. It returns their verdict, if the goal takes one from them.
func (d *driver) simplify() (*verdict, error) {
	r := d.run
	r.BreakSymmetries()
	switch {
	case d.options.NoPreprocess:
		d.offerFormula(simplifiedRole)
	case d.goal == simplified && !d.options.Effort.AboveDefault():
		d.simplifyWithShortSearches()
	default:
		d.simplifyBesideEngines()
	}
	r.F.Meter.Allow(work.Unlimited)
	if !r.F.Decided() || d.goal == answered {
		return nil, nil
	}
	return d.certified(&verdict{Outcome: game.Outcome{Truth: r.F.Truth()}, position: &position{Moment: r.F.Moment()}}, d.techniques), nil
}

// simplifyWithShortSearches is the default effort. The engines get one short search on the input, whose gates
// elimination may take away, and one on the result.
func (d *driver) simplifyWithShortSearches() {
	r := d.run
	budget := d.options.Effort.Of(tuning.InputSearchTicks)
	loading := work.Ticks(r.F.NumLiterals()) * tuning.LoadTicks
	input := d.briefPosition(budget)
	// Loading comes on top, or a large formula would get no search at all.
	budget += loading / 2
	if input != nil && input.shape > fewBlocks {
		// With many alternations, a search that succeeds at all does so early.
		budget = budget * 5 / 16
	}
	// Of the search and the rounds, the cheaper one comes first.
	r.Propagate()
	searchFirst := r.F.NumLiterals() > tuning.BaseSize
	if searchFirst {
		d.searchBriefly(input, budget)
	}
	r.Reduce()
	if !searchFirst {
		d.searchBriefly(input, budget)
	}
	r.Expand()
	budget = d.options.Effort.Of(tuning.ResultSearchTicks)
	if r.F.NumLiterals() <= tuning.MaxSearchedResult && !r.Finished {
		d.searchBriefly(d.briefPosition(budget), budget)
	}
	r.Attempt()
}

// briefPosition takes down the formula for a short search, or returns nil if the budget would not even load it.
func (d *driver) briefPosition(budget work.Ticks) *position {
	if !d.usesEngines() || d.run.Over() || work.Ticks(d.run.F.NumLiterals())*tuning.LoadTicks > budget {
		return nil
	}
	start := time.Now()
	defer func() { d.engineTime += time.Since(start) }()
	return d.newPosition(d.run.Gates(), briefRole)
}

// searchBriefly gives the engines a position for some ticks, while the techniques wait.
func (d *driver) searchBriefly(p *position, budget work.Ticks) {
	if p == nil {
		return
	}
	if d.usesEngines() && !d.run.Over() {
		d.epoch = 0
		d.epochStart = d.used
		d.add(p)
		d.awaitEngines(budget)
	}
	if d.unproved != nil && !d.run.Over() {
		d.awaitEngines(tuning.ProofTimesSearch * budget)
	}
	d.withdraw(func(other *position) bool { return other == p })
	p.memory.Set(0)
}

// awaitEngines makes the techniques wait until the other workers have spent some ticks, or have left.
func (d *driver) awaitEngines(ticks work.Ticks) {
	d.techniques.pause = ticks
	d.techniques.task.Yield()
}

// simplifyBesideEngines is the course of a long run. The engines start on the input and get each clearly easier formula,
// while the techniques go on with ever larger budgets and a small share of the work.
func (d *driver) simplifyBesideEngines() {
	r := d.run
	auto := d.options.Engine == Auto
	if auto {
		d.offerFormula(inputRole)
	}
	r.Propagate()
	r.Reduce()
	r.Expand()
	d.offerFormula(simplifiedRole)
	offered := r.Hardness()
	d.lowerTechniques(tuning.DeepeningPercent)
	r.Attempt()
	endless := auto && (d.goal != simplified || d.options.Effort == schedule.Unlimited)
	for more := true; ; more = r.Deepen() {
		if now := r.Hardness(); now.ClearlyBelow(offered) || r.F.Decided() {
			d.offerFormula(simplifiedRole)
			offered = now
		}
		if auto && d.goal != answered && d.usesEngines() {
			r.WithDefinitions(func(gates gate.Recovered) { d.add(d.newPosition(gates, definedRole)) })
		}
		// The proof has no place for a formula that is undone again.
		if auto && d.goal != answered && d.usesEngines() && d.proof == nil {
			r.WithLastBlockExpanded(func(gates gate.Recovered) { d.add(d.newPosition(gates, expandedRole)) })
		}
		d.lowerTechniques(tuning.FirstDeepeningPercent)
		if !more || !endless && !r.Eager() {
			break
		}
		for _, proved := range d.takeUnits() {
			r.Fix(proved.Moment, proved.units)
		}
	}
	if d.goal == simplified && !endless && !r.Over() {
		d.awaitEngines(d.options.Effort.Of(2*tuning.InputSearchTicks) - (d.used - d.techniques.ticks))
	}
}

// usesEngines reports whether the run may take a verdict from the engines.
func (d *driver) usesEngines() bool { return d.goal != simplified || d.run.Searches() && !d.refused }

// offerFormula hands the formula to the engines. Questions need it even if it is decided, once, for the sake of the
// frozen variables.
func (d *driver) offerFormula(role role) {
	f := d.run.F
	if !d.usesEngines() || f.Decided() && (d.goal != answered || d.offeredDecided) || f.Meter.Stopped() {
		return
	}
	gates := d.run.Gates()
	if d.goal == answered {
		gates = gate.Recovered{Circuit: d.frame.circuit(f, gates)}
		d.offeredDecided = f.Decided()
	}
	if !f.Meter.Stopped() {
		d.add(d.newPosition(gates, role))
	}
}

// lowerTechniques gives the techniques a fixed share of the work, once they have spent the effort that was asked for.
func (d *driver) lowerTechniques(percent weight) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !d.run.Eager() {
		d.techniques.percent = percent
		d.techniques.laterPercent = tuning.DeepeningPercent
		d.share()
	}
}
