package schedule

import (
	"cmp"
	"math"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qbcp"
)

// Load prepares a run that simplifies the given problem. A circuit is first simplified by circuit
// rewriting, and then encoded as clauses. The run does not read the problem's clauses or gates
// after Load has returned.
func Load(in *problem.Problem, options Options, config formula.Config, meter *work.Meter) (*Run, error) {
	header := in.Header()
	r := &Run{
		Rounds: 1,
		Input: answermap.Input{
			Header: answermap.Header{Variables: header.Variables, Clauses: header.Clauses},
			Ports:  in.Ports,
		},
		options:        options,
		start:          config.Start,
		requestedScale: options.Effort.scale(),
		scale:          min(options.Effort.scale(), whole),
		history:        history{fixedInInput: math.MaxInt},
	}
	config.OmitFixed = options.OmitFixed
	if !options.OmitFixed {
		r.variables = variablesOf(in)
	}
	in, err := in.Assume(options.Assume)
	if err != nil {
		return nil, err
	}
	if options.KeepOuter {
		config.Frozen = in.Outer().Vars
	}
	r.hasFrozen = len(config.Frozen) > 0
	for _, row := range techniques {
		if options.Chooses(row.Name) && (in.IsCircuit() || !row.CircuitsOnly) {
			r.openAccount(row)
		}
	}
	if in.IsCircuit() {
		err = r.loadCircuit(in, config, meter)
	} else {
		r.F, r.Before, err = formula.Load(in, config, meter)
	}
	if err != nil {
		return nil, err
	}
	r.check("loading")
	r.F.Ceiling = max(tuning.MaxGrowth*r.Before.Literals, tuning.AnySize)
	r.mergesBlocks = slices.ContainsFunc(r.Accounts, func(a *Account) bool { return a.Name != "qbce" })
	r.propagator = &qbcp.Propagator{F: r.F, Unit: r.tallyOf("unit"), Pure: r.tallyOf("pure")}
	r.startPasses()
	return r, nil
}

// startPasses creates the passes on clauses. It leaves out a pass if the options or the effort
// exclude it, or if a requested proof or certificate could not justify its changes.
func (r *Run) startPasses() {
	for _, row := range passes {
		if row.start == nil || !r.enables(row) || !r.F.May(row.step) {
			continue
		}
		p := &activePass{pass: row, runner: row.start(r), account: r.Account(row.technique)}
		r.all = append(r.all, p)
		if p.phase == incremental {
			r.incremental = append(r.incremental, p)
		} else {
			r.global = append(r.global, p)
		}
		if p.opening > 0 {
			r.opening = append(r.opening, p)
		}
		switch p.role {
		case eliminating:
			r.eliminator = p
		case expanding:
			r.expander = p
		case sweeping:
			r.sweeper = p
		case satSolving:
			r.satSolver = p
		}
	}
	slices.SortFunc(r.opening, func(a, b *activePass) int { return cmp.Compare(a.opening, b.opening) })
}
