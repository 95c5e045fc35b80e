package solve

import (
	"cmp"
	"context"
	"sync/atomic"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/core/gate"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
	"qprep/internal/engine/selection"
	"qprep/internal/engine/strategy"
	"qprep/internal/schedule"
)

// track is a simplified copy of the input, in the forms that the engines take.
type track struct {
	run   *schedule.Run
	gates gate.Recovered
	game  *game.Game
	// outermost is the first level that a gate may have.
	outermost logic.Level
	expanded  bool
	useless   atomic.Bool
}

// usualRoom is what the expansion engine may take without a memory limit.
const usualRoom = 8 << 30

func (t *track) play(ctx context.Context, engine Engine, options Options) *verdict {
	v, meter := &verdict{track: t, engine: engine}, work.NewMeter(ctx)
	switch engine {
	case Search:
		v.outcome = search.Solve(t.gates.Circuit, meter, search.Options{Style: search.StyleFor(t.gates.Circuit), Certify: options.Certify})
	case clauseSearch:
		v.engine, v.clauses, v.outcome = Search, t.game, search.SolveClauses(t.game, meter)
	case Expansion:
		v.outcome = expansion.Solve(t.gates.Circuit, meter, expansion.Options{MaxBytes: cmp.Or(options.Preprocess.Memory/4, usualRoom), Certify: options.Certify})
	case Strategy:
		v.clauses, v.outcome = t.game, strategy.Solve(t.game, meter, strategy.ByStrategies)
	default:
		t.playClauses(v, meter, options)
	}
	return v
}

// playClauses runs abstraction or selection: on the gates' own encoding, unless the
// evidence must speak of the formula's clauses.
func (t *track) playClauses(v *verdict, meter *work.Meter, options Options) {
	var g *game.Game
	evident := options.Certify || options.CAP != nil
	if !evident {
		g = game.OfCircuit(t.gates.Circuit, t.outermost, meter)
	}
	if g == nil {
		g, v.clauses = t.game, t.game
	}
	if v.engine == Selection {
		v.outcome = selection.Solve(g, meter, options.Certify)
	} else {
		if evident {
			v.proof = &abstraction.Proof{}
		}
		v.outcome = abstraction.Solve(g, meter, v.proof)
	}
	if v.clauses != nil {
		return
	}
	byNode := make(game.Play, t.gates.Len())
	for i, n := range g.Source {
		if int(n) < len(byNode) {
			byNode[n] = v.outcome.Play[i]
		}
	}
	v.outcome.Play = byNode
}
