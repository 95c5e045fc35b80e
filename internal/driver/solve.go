package driver

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/check/certcheck"
	"qprep/internal/circuit"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/formula/evidence"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// Result is what a run has found, with the way back to its input.
type Result struct {
	// Problem is the simplified one. Only Simplify sets it.
	Problem *problem.Problem
	// Answer is for the input, and Outer the block that it speaks of. Only Solve sets them.
	Answer qdimacs.Answer
	Outer  qdimacs.Block
	// Engine found the verdict. It is empty if the techniques did, or nothing.
	Engine Engine
	// Map and Certificate are set if they were asked for, and Proved tells that the proof reaches the verdict.
	Map         *answermap.Map
	Certificate *certificate.Certificate
	Proved      bool
	Stats       schedule.Stats
	// ticks is the work of the techniques.
	ticks work.Ticks
}

// Solve decides a problem. When ctx ends or no worker has room, the answer is unknown and there is no error.
func Solve(ctx context.Context, p *problem.Problem, options Options) (*Result, error) {
	d, err := start(ctx, p, options, decided, nil)
	if errors.Is(err, circuit.ErrUnfinished) {
		return &Result{Answer: p.Header(), Stats: schedule.Stats{Stopped: whyUndecided(ctx)}}, nil
	} else if err != nil {
		return nil, err
	}
	defer d.close()
	f := d.run.F
	var levels []logic.Level
	var omitted map[qdimacs.Var]bool
	var places []int
	if f.Needs(evidence.Herbrand) {
		levels = f.Moment().Levels
	}
	if options.CAP != nil || options.Certify && options.OmitDefined && !p.IsCircuit() {
		assumed, _ := p.Assume(options.Assume) // loading has checked them
		places = placesOfClauses(&assumed.Matrix)
		if options.OmitDefined {
			omitted = certcheck.Defined(ctx, assumed)
		}
	}
	err = d.drive(ctx, work.Unlimited)
	d.stopWorkers()
	d.verdict = cmp.Or(d.verdict, d.unproved)
	result := &Result{Answer: d.answer(), Outer: f.Names.Outer, Proved: d.endProof(), Stats: d.run.Stats(ctx)}
	result.Stats.Status, result.Stats.Stopped = result.Answer.Truth, whyUndecided(ctx)
	if v := d.verdict; v != nil && err == nil {
		result.Stats.Stopped = schedule.StopDecided
		result.Engine = v.Engine
		if v.Engine == clauseSearch {
			result.Engine = Search
		}
		if v.Certificate != nil {
			result.Certificate = d.certificate(ctx, levels, omitted)
		}
		if options.Map {
			result.Map = answermap.Decided(result.Outer, result.Answer)
		}
		if options.CAP != nil {
			err = d.writeCAP(places)
		}
	}
	return d.finish(result, err)
}

// finish closes the proof and the statistics of a result, and returns it unless something has failed.
func (d *driver) finish(result *Result, err error) (*Result, error) {
	if d.proof != nil {
		err = cmp.Or(d.proof.Close(result.Stats.Status), err)
	}
	if err != nil {
		return nil, err
	}
	result.Stats.Seconds = time.Since(d.options.Start).Seconds()
	return result, nil
}

// whyUndecided explains a run without a verdict. An engine gives up by itself only for lack of room.
func whyUndecided(ctx context.Context) schedule.Stop {
	if ctx.Err() == nil {
		return schedule.StopMemory
	}
	return schedule.Interruption(ctx)
}

func (d *driver) writeCAP(places []int) error {
	v := d.verdict
	names := abstraction.Names{Variables: d.run.Input.Variables, Clauses: d.run.Input.Clauses, Places: places}
	names.Lit = func(l game.Lit) qdimacs.Lit {
		return d.run.F.Names.Of(v.Game.Source[l.Var()].Pos().NotIf(l.Negative()))
	}
	return cmp.Or(v.Proof, &abstraction.Proof{Truth: v.Truth}).Write(d.options.CAP, v.Game, names)
}

// placesOfClauses returns the positions, from 1, of the clauses that loading
// keeps: all but the tautologies.
func placesOfClauses(m *qdimacs.Matrix) []int {
	var places []int
	place := 0
	for clause := range m.All() {
		place++
		sorted := slices.Sorted(slices.Values(clause))
		if !slices.ContainsFunc(sorted, func(l qdimacs.Lit) bool { _, both := slices.BinarySearch(sorted, -l); return both }) {
			places = append(places, place)
		}
	}
	return places
}

// driveWithin runs a driver as the job of a worker of another, for at most a budget. It hands the ticks on to the
// worker's meter, and pauses when that says so.
func (d *driver) driveWithin(outer *driver, meter *work.Meter, budget work.Ticks) (err error) {
	for end := d.used + budget; d.used < end && !d.over() && !meter.Stopped(); {
		before := d.used
		err = d.drive(outer.ctx, min(end-d.used, tuning.LongestTurn/4))
		meter.Add(int(d.used - before))
	}
	return err
}

// solveWithin decides a problem as the job of a worker. The answer is unknown if the budget, the worker or the memory
// is at its end first; exhausted tells of the last.
func (d *driver) solveWithin(p *problem.Problem, options Options, meter *work.Meter, budget work.Ticks) (answer qdimacs.Answer, exhausted bool, err error) {
	inner, err := start(d.ctx, p, options, decided, nil)
	if errors.Is(err, circuit.ErrUnfinished) {
		return answer, true, nil
	} else if err != nil {
		return answer, false, err
	}
	defer inner.close()
	meter.Add(int(inner.run.F.Meter.Used()))
	err = inner.driveWithin(d, meter, budget)
	return inner.answer(), inner.verdict == nil && len(inner.workers) == 0, err
}
