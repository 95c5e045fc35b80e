package solve

import (
	"context"
	"qprep/internal/base/logic"
	"qprep/internal/base/memory"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/internal/core/plain"
	"qprep/internal/engine/game"
	"qprep/internal/engine/portfolio"
	"qprep/internal/evidence/certificate"
	"qprep/internal/schedule"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// run is the portfolio for one formula: the techniques, and the engines on the input and on what
// the techniques make of it.
type run struct {
	*schedule.Run
	options Options
	engines *portfolio.Portfolio
	// frame is set if the run answers questions.
	frame *frame
	// final tells that the engines have a decided formula.
	final bool
	dqbf  bool
	// For a certificate: the input's levels by variable, and the variables to leave out.
	levels  []logic.Level
	omitted map[qdimacs.Var]bool
}

// portfolioOptions gives the engines a third of a memory limit. The techniques have a quarter, and the
// rest is for the input and the collector.
func (o Options) portfolioOptions() portfolio.Options {
	options := portfolio.Options{Threads: o.Threads, MaxBytes: tuning.UsualRoom, Certify: o.Certify, CAP: o.CAP != nil}
	if o.Engine != Auto {
		options.Only = portfolio.Name(o.Engine)
	}
	if limit := o.Preprocess.Memory; limit > 0 {
		options.MaxBytes, options.Overdrawn = limit/3, func() bool { return memory.LiveExceeds(limit / 8 * 5) }
	}
	if o.Progress != nil {
		options.Report = func(r portfolio.Report) { o.Progress(progressOf(r)) }
	}
	return options
}

func (o Options) config() schedule.Config {
	p := o.Preprocess
	if o.NoPreprocess {
		p.Only = []preprocess.Technique{}
	}
	// The engines do the searching.
	p.Skip = append([]preprocess.Technique{"search"}, p.Skip...)
	config := schedule.NewConfig(p.Only, p.Skip, string(p.Effort))
	config.MaxLiterals, config.MaxBytes, config.OmitFixed, config.Recording = p.MaxLiterals, p.Memory/2, p.OmitFixed, formula.RecordOuter
	config.Assume = p.Assume
	if o.Certify {
		config.Recording = formula.RecordAll
	}
	if p.Progress != nil {
		config.Progress = func(round int, technique string, clauses int) {
			p.Progress(preprocess.Progress{Round: round, Technique: preprocess.Technique(technique), Clauses: clauses})
		}
	}
	return config
}

// start loads the input. The caller must close the run's engines.
func start(ctx context.Context, in plain.Formula, options Options, config schedule.Config, frame *frame) (*run, error) {
	loaded, err := schedule.Load(ctx, in, config)
	if err != nil {
		return nil, err
	}
	engines := options.portfolioOptions()
	engines.Questions, engines.OnlyTrue = frame != nil, in.DQBF != nil
	r := &run{Run: loaded, options: options, engines: portfolio.New(engines), frame: frame, dqbf: in.DQBF != nil}
	if options.Certify && in.DQBF == nil {
		r.levels = r.F.Moment().Levels
	}
	if options.Certify && options.OmitDefined && in.Clauses != nil {
		in, _ = in.Assume(config.Assume) // loading has checked them
		r.omitted = certificate.Defined(ctx, in)
	}
	r.engines.Simplify(r.F.Meter, r.simplify)
	return r, nil
}

// simplify is the task of the techniques.
func (r *run) simplify() *portfolio.Verdict {
	f, auto := r.F, r.options.Engine == Auto
	if !r.options.NoPreprocess {
		if auto {
			r.offer(portfolio.Input)
		}
		r.Reduce()
	}
	r.offer(portfolio.Simplified)
	if !r.options.NoPreprocess {
		r.deepen(auto)
	}
	f.Meter.Allow(work.Unlimited)
	verdict := &portfolio.Verdict{Outcome: game.Outcome{Truth: f.Truth()}, Position: &portfolio.Position{Moment: f.Moment()}}
	if !f.Decided() || r.frame != nil || r.options.Certify && (!r.dqbf || f.Truth() == qdimacs.True) && !verdict.Certify(f.Meter, r.options.portfolioOptions().MaxBytes) {
		return nil
	}
	return verdict
}

// deepen runs the later epochs: those that the effort asks for, or all.
func (r *run) deepen(all bool) {
	offered := r.Hardness()
	if !r.Eager() {
		r.engines.Lower(tuning.DeepeningPercent)
	}
	r.Attempt()
	for more := true; ; more = r.Deepen() {
		if now := r.Hardness(); now.ClearlyBelow(offered) || r.F.Decided() {
			r.offer(portfolio.Simplified)
			offered = now
		}
		if all && r.frame == nil {
			r.OfferDefinitions(r.engines)
			r.OfferExpansion(r.engines)
		}
		if !r.Eager() {
			r.engines.Lower(tuning.FirstDeepeningPercent)
		}
		if !more || !all && !r.Eager() {
			return
		}
		for then, units := range r.engines.Units() {
			r.FixFrom(then, units)
		}
	}
}

// offer hands the formula to the engines. Questions need them even if it is decided, for the sake
// of the frozen variables.
func (r *run) offer(role portfolio.Role) {
	f := r.F
	if r.final || f.Decided() && r.frame == nil || f.Meter.Stopped() {
		return
	}
	gates := r.Gates()
	if r.frame != nil {
		gates, r.final = gate.Recovered{Circuit: r.frame.circuit(f, gates)}, f.Decided()
	}
	if !f.Meter.Stopped() {
		r.engines.Add(r.engines.NewPosition(f, gates, role))
	}
}
