package solve

import (
	"context"
	"errors"
	"sync"

	"qprep/internal/base/memory"
	"qprep/internal/base/work"
	"qprep/internal/core/formula"
	"qprep/internal/core/proof"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/engine/selection"
	"qprep/internal/engine/strategy"
	"qprep/internal/engine/turns"
	"qprep/internal/evidence/outermap"
	"qprep/internal/schedule"
	"qprep/internal/schedule/report"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// race runs engines on differently simplified copies of the input, until the
// first has a verdict.
type race struct {
	input   *qdimacs.Formula
	options Options
	proof   *proof.Writer
	pool    *turns.Pool
	stop    context.CancelCauseFunc

	mutex   sync.Mutex
	verdict *verdict
	err     error
	stats   preprocess.Stats
}

// plan is one way of simplifying, with the engines that follow it.
type plan struct {
	simplify bool
	// noExpansion keeps Herbrand functions within reach. A plan that expanded is
	// followed by such a twin when a certificate is wanted.
	noExpansion bool
	// weight and the entries' weights are shares of the cores.
	weight  int
	entries []entry
}

type entry struct {
	engine Engine
	weight int
}

// plans returns what to run; the first plan is the one that is reported.
func (o Options) plans() []plan {
	entries := []entry{{o.Engine, 4}}
	if o.Engine == Auto {
		entries = []entry{{Selection, 5}, {Abstraction, 3}, {Strategy, 2}}
		if o.Certify {
			entries = entries[:2]
		}
	}
	plans := []plan{{simplify: !o.NoPreprocess, weight: 16, entries: entries}}
	if o.Engine == Auto && !o.NoPreprocess {
		// Simplification sometimes hurts, so the input keeps a small share.
		plans = append(plans, plan{weight: 1, entries: []entry{{Selection, 1}}})
	}
	return plans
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
	if r.err != nil {
		return nil, r.err
	}
	result := &Result{Answer: qdimacs.Answer{Variables: r.input.MaxVar(), Clauses: r.input.Matrix.Len()}, Stats: r.stats}
	result.Proved = r.proof != nil && r.stats.Status != qdimacs.Unknown
	switch {
	case r.verdict != nil:
		result.Stats.Status, result.Stats.Stopped = r.verdict.outcome.Truth, preprocess.StopDecided
		return result, r.verdict.fill(result, r.input, r.options)
	case errors.Is(context.Cause(ctx), errMemory):
		result.Stats.Stopped = preprocess.StopMemory
	default:
		result.Stats.Stopped = report.Interruption(parent)
	}
	result.Stats.Status = qdimacs.Unknown
	return result, nil
}

// watchMemory ends the race while the collector still has room to work in.
func (r *race) watchMemory() {
	if limit := r.options.Preprocess.Memory; limit > 0 && memory.LiveExceeds(limit/2) {
		r.stop(errMemory)
	}
}

func (r *race) config(p plan, reported bool) schedule.Config {
	o := r.options.Preprocess
	if !p.simplify {
		o.Only = []preprocess.Technique{}
	}
	if p.noExpansion {
		o.Skip = append([]preprocess.Technique{"expand"}, o.Skip...)
	}
	config := schedule.NewConfig(o.Only, o.Skip, string(o.Effort))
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
	run.Simplify()
	stats, f := report.Of(ctx, run), run.F
	if reported {
		r.stats = stats
	}
	t := &track{f: f, header: outermap.Header{Variables: r.input.MaxVar(), Clauses: r.input.Matrix.Len()}}
	if f.Expanded() && r.options.Certify && f.Truth() != qdimacs.True {
		p.noExpansion = true
		r.pool.Go(p.weight, func(ctx context.Context) { r.follow(ctx, p, false) })
	}
	if f.Decided() {
		r.offer(&verdict{track: t, outcome: game.Outcome{Truth: f.Truth()}})
		return
	}
	if ctx.Err() != nil {
		return
	}
	t.game = game.New(f)
	for _, e := range p.entries {
		r.pool.Go(e.weight, func(ctx context.Context) {
			if ctx.Err() == nil && !t.useless.Load() {
				r.offer(r.play(trackContext{ctx, t}, t, e.engine))
			}
		})
	}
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

func (r *race) play(ctx context.Context, t *track, engine Engine) *verdict {
	v, meter := &verdict{track: t, engine: engine}, work.NewMeter(ctx)
	switch engine {
	case Selection:
		v.outcome = selection.Solve(t.game, meter, r.options.Certify)
	case Strategy:
		v.outcome = strategy.Solve(t.game, meter, strategy.ByStrategies)
	default:
		if r.options.Certify || r.options.CAP != nil {
			v.proof = &abstraction.Proof{}
		}
		v.outcome = abstraction.Solve(t.game, meter, v.proof)
	}
	return v
}

func (r *race) offer(v *verdict) {
	switch {
	case v.outcome.Truth == qdimacs.Unknown:
	case r.options.Certify && v.f.Expanded() && v.outcome.Truth == qdimacs.False:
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
