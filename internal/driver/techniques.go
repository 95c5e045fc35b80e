package driver

import (
	"slices"
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/formula/gate"
	"qprep/internal/verdict"
)

// simplify is the job of the worker that runs the simplification techniques; see
// schedule.Run.Simplify. It returns a verdict if the techniques have decided the formula, except in
// incremental solving.
func (d *driver) simplify() (*verdict.Verdict, error) {
	d.run.Simplify(engineHooks{d}, d.plan())
	f := d.run.F
	if !f.Decided() || d.goal == answered {
		return nil, nil
	}
	return d.certified(verdict.OfDecided(f), d.techniques), nil
}

// plan returns the settings that say when the solving engines run during the simplification. The
// settings depend on the run's goal and options.
func (d *driver) plan() schedule.Plan {
	auto := d.options.Engine == Auto
	endless := auto && (d.goal != simplified || d.options.Effort == schedule.Unlimited)
	// Special engines such as "guess", which have a technique name in chosen.technique, need the
	// input's gates intact. So if the user has chosen such an engine, the unsimplified input is
	// also offered to the engines.
	chosen, _ := rowOf(d.options.Engine)
	offersInput := auto && !d.options.inputIsSearched || chosen.technique != ""
	offersOtherForms := auto && d.goal != answered
	return schedule.Plan{
		SkipTechniques:   d.options.NoPreprocess,
		Concurrent:       d.goal != simplified || d.options.Effort.AboveDefault(),
		OfferInput:       offersInput,
		OfferDefinitions: offersOtherForms,
		// To offer the engines an expanded formula, the simplification expands the innermost
		// universal block, copies the result, and undoes the expansion. A proof cannot contain
		// steps that are undone, so the offer is not made if a proof is written.
		OfferExpansion: offersOtherForms && d.proof == nil,
		Endless:        endless,
		AwaitEngines:   d.goal == simplified && !endless,
	}
}

// engineHooks implements schedule.Engines, which documents the methods. Only the coroutine that
// runs the simplification calls these methods.
type engineHooks struct{ d *driver }

// roleOfForm translates a schedule.Form into the corresponding snapshotRole. Both types say which
// version of the formula the engines get, such as the input or a simplified formula.
var roleOfForm = [...]snapshotRole{
	schedule.InputForm:      inputRole,
	schedule.SimplifiedForm: simplifiedRole,
	schedule.DefinedForm:    definedRole,
	schedule.ExpandedForm:   expandedRole,
}

func (h engineHooks) Usable() bool {
	d := h.d
	if d.goal != simplified {
		return true
	}
	return slices.ContainsFunc(engines(), d.isSwitchedOn) && !d.refused && !d.searchWasRefused()
}

func (h engineHooks) Offer(form schedule.Form) {
	d := h.d
	f := d.run.F
	// The engines normally get no formula that simplification has already decided. In incremental
	// solving they get such a formula once, because queries need the values that simplification has
	// forced on the frozen variables.
	wantsDecided := d.goal == answered && !d.offeredDecided
	if !h.Usable() || f.Decided() && !wantsDecided || f.Meter.Stopped() {
		return
	}
	gates := d.run.Gates()
	if d.goal == answered {
		gates = gate.Recovered{Circuit: d.frame.Circuit(f, gates)}
		d.offeredDecided = f.Decided()
	}
	if !f.Meter.Stopped() {
		h.OfferCircuit(gates, form)
	}
}

func (h engineHooks) OfferCircuit(gates gate.Recovered, form schedule.Form) {
	h.d.add(h.d.newSnapshot(gates, roleOfForm[form]))
}

func (h engineHooks) PrepareSearch() schedule.ShortSearch {
	d := h.d
	start := time.Now()
	p := d.newSnapshot(d.run.Gates(), briefRole)
	d.engineTime += time.Since(start)
	if p == nil {
		return nil
	}
	return d.newShortSearch(p)
}

func (h engineHooks) LimitTechniques(percent int) {
	d := h.d
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.techniques.percent = weight(percent)
	d.techniques.laterPercent = tuning.DeepeningPercent
	d.share()
}

func (h engineHooks) TakeUnits() []schedule.ProvedUnits { return h.d.takeUnits() }

func (h engineHooks) AwaitTotal(ticks work.Ticks) {
	spent := h.d.used - h.d.techniques.ticks
	h.await(ticks - spent)
}

// await pauses the simplification until the other workers have spent the given number of ticks, or
// have all ended.
func (h engineHooks) await(ticks work.Ticks) {
	h.d.techniques.pause = ticks
	h.d.techniques.task.Yield()
}
