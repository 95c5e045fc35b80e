package solve

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"qprep/internal/base/memory"
	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
	"qprep/internal/core/proof"
	"qprep/internal/engine/game"
	"qprep/internal/engine/turns"
	"qprep/internal/schedule"
	"qprep/internal/schedule/report"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// race runs engines on differently simplified copies of the input, until the
// first has a verdict.
type race struct {
	input   schedule.Input
	options Options
	proof   *proof.Writer
	pool    *turns.Pool
	stop    context.CancelCauseFunc

	simplified atomic.Bool

	mutex   sync.Mutex
	verdict *verdict
	err     error
	// reported is the run of the first plan, and proved the truth value that it found.
	reported *schedule.Run
	proved   qdimacs.Truth
}

var errMemory = errors.New("memory limit")

func (r *race) run(parent context.Context) (*Result, error) {
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	r.stop, r.pool = stop, turns.New(ctx, r.options.Threads, r.watchMemory)
	// A worker starts them, so that with one core none runs before all are in line.
	r.pool.Go(1, func(context.Context) {
		for i, p := range r.options.plans() {
			r.pool.Go(p.weight, func(ctx context.Context) { r.follow(ctx, p, i == 0) })
		}
	})
	r.pool.Wait()
	if errors.Is(r.err, circuit.ErrUnfinished) {
		return r.unfinished(parent), nil
	}
	if r.err != nil {
		return nil, r.err
	}
	in := r.reported.Input
	result := &Result{Answer: qdimacs.Answer{Variables: in.Variables, Clauses: in.Clauses}, Outer: r.reported.F.Names.Outer, Stats: report.Of(parent, r.reported)}
	r.proved = result.Stats.Status
	result.Proved = r.proof != nil && r.proved != qdimacs.Unknown
	switch {
	case r.verdict != nil:
		result.Stats.Status, result.Stats.Stopped = r.verdict.outcome.Truth, preprocess.StopDecided
		return result, r.verdict.fill(result, r.input.Clauses, r.options)
	// An engine gives up by itself only for lack of room.
	case errors.Is(context.Cause(ctx), errMemory) || parent.Err() == nil:
		result.Stats.Stopped = preprocess.StopMemory
	default:
		result.Stats.Stopped = report.Interruption(parent)
	}
	result.Stats.Status = qdimacs.Unknown
	return result, nil
}

// unfinished is the result of a run that a limit ended during prenexing.
func (r *race) unfinished(ctx context.Context) *Result {
	result := &Result{Answer: qdimacs.Answer{Variables: r.input.Circuit.MaxVar(), Clauses: len(r.input.Circuit.Gates)}}
	result.Stats = preprocess.Stats{Stopped: preprocess.StopMemory}
	if ctx.Err() != nil {
		result.Stats.Stopped = report.Interruption(ctx)
	}
	return result
}

// watchMemory ends the race while the collector still has room to work in.
func (r *race) watchMemory() {
	if limit := r.options.Preprocess.Memory; limit > 0 && memory.LiveExceeds(limit/2) {
		r.stop(errMemory)
	}
}

func (r *race) config(p plan, reported bool) schedule.Config {
	o := r.options.Preprocess
	if r.options.NoPreprocess {
		o.Only = []preprocess.Technique{}
	}
	// The engines do the searching.
	o.Skip = append([]preprocess.Technique{"search"}, o.Skip...)
	if p.noExpansion {
		o.Skip = append([]preprocess.Technique{"expand"}, o.Skip...)
	}
	config := schedule.NewConfig(o.Only, o.Skip, string(o.Effort))
	config.MaxLiterals = o.MaxLiterals
	config.MaxBytes, config.Recording = o.Memory/2, formula.RecordOuter
	if r.options.Certify {
		config.Recording = formula.RecordAll
	}
	config.OmitFixed = o.OmitFixed || !reported
	if reported {
		config.Proof = r.proof
	}
	if reported && o.Progress != nil {
		config.Progress = func(round int, technique string, clauses int) {
			o.Progress(preprocess.Progress{Round: round, Technique: preprocess.Technique(technique), Clauses: clauses})
		}
	}
	return config
}

// follow simplifies by a plan and starts its engines.
func (r *race) follow(ctx context.Context, p plan, reported bool) {
	if !reported && ctx.Err() != nil {
		return
	}
	run, err := schedule.Load(ctx, r.input, r.config(p, reported))
	if err != nil {
		r.finish(nil, err)
		return
	}
	if reported {
		r.reported = run
	}
	if p.simplify {
		run.Reduce()
	}
	f := run.F
	t := &track{run: run, outermost: f.OutermostFor(), expanded: f.Expanded()}
	if t.expanded && r.options.Certify && f.Truth() != qdimacs.True {
		twin := plan{simplify: true, noExpansion: true, weight: p.weight}
		r.pool.Go(p.weight, func(ctx context.Context) { r.follow(ctx, twin, false) })
	}
	if !f.Decided() && ctx.Err() == nil {
		entries := r.startEngines(t, p)
		if p.simplify {
			r.simplified.Store(true)
			r.pool.Go(attemptWeight(entries), func(ctx context.Context) { r.attempt(trackContext{ctx, t}, t) })
		}
		return
	}
	r.offer(&verdict{track: t, outcome: game.Outcome{Truth: f.Truth()}})
}

func (r *race) startEngines(t *track, p plan) []entry {
	t.gates = t.run.Gates()
	entries := r.options.entries(p, t.gates.Circuit)
	if slices.ContainsFunc(entries, func(e entry) bool { return e.engine != Search && e.engine != Expansion }) {
		t.game = game.New(t.run.F)
	}
	for _, e := range entries {
		later := e.weight
		if !p.simplify {
			later = r.options.laterWeight(e, t.gates.Circuit)
		}
		weight := func() int {
			if r.simplified.Load() {
				return later
			}
			return e.weight
		}
		r.pool.GoWeighted(weight, func(ctx context.Context) {
			if ctx.Err() == nil && !t.useless.Load() {
				r.offer(t.play(trackContext{ctx, t}, e.engine, r.options))
			}
		})
	}
	return entries
}

// attempt tries to decide a track by expanding all universals. The engines have their own
// copies, and unless it succeeds the formula is again as they know it when the race ends.
func (r *race) attempt(ctx context.Context, t *track) {
	f := t.run.F
	f.Meter.Follow(ctx)
	t.run.Attempt(func() bool { return f.Truth() == qdimacs.True || f.Decided() && !r.options.Certify })
	r.offer(&verdict{track: t, outcome: game.Outcome{Truth: f.Truth()}})
}

// trackContext also ends when its track turns out to be of no use.
type trackContext struct {
	context.Context
	track *track
}

func (c trackContext) Err() error {
	if c.track.useless.Load() {
		return context.Canceled
	}
	return c.Context.Err()
}

func (r *race) offer(v *verdict) {
	switch {
	case v.outcome.Truth == qdimacs.Unknown:
	case r.options.Certify && v.expanded && v.outcome.Truth == qdimacs.False:
		// Nothing says which branch of an expansion the universal player should take.
		v.useless.Store(true)
	default:
		r.finish(v, nil)
	}
}

func (r *race) finish(v *verdict, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.verdict == nil && r.err == nil {
		r.verdict, r.err = v, err
		r.stop(nil)
	}
}
