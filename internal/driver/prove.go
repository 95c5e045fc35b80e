package driver

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
	"qprep/internal/formula/evidence"
	"qprep/internal/reconstruct/refutation"
	"qprep/qdimacs"
)

// proved returns an engine's verdict with the end of its proof, if the run needs that. It returns nil if the worker is
// stopped or runs out of memory first.
func (d *driver) proved(v *verdict, w *worker) *verdict {
	if v == nil || d.proof == nil || v.Truth == qdimacs.True && !d.provesTruth() {
		return v
	}
	d.mutex.Lock()
	// The first proof gets most of the work. The others go on, since another engine's may be shorter.
	if d.unproved == nil {
		d.unproved = new(*v)
		w.percent = tuning.ProofPercent
		w.laterPercent = tuning.ProofPercent
		d.share()
	}
	d.mutex.Unlock()
	if (v.Engine == Instantiation || v.Plays != nil) && v.Truth == qdimacs.False {
		v.Refutation = refutation.ByPlays(v.clauses, v.plays(d.needs.Has(evidence.DQRAT)), w.meter, d.room())
	}
	if v.Refutation == nil && (v.Engine != Instantiation || v.Truth == qdimacs.True) && !w.meter.Stopped() {
		if strategy, found := v.strategy(); found && v.Truth == qdimacs.False {
			v.Refutation = refutation.ByHerbrand(v.clauses, strategy, w.meter, d.room())
		} else if found {
			v.Refutation = refutation.BySkolem(v.clauses, strategy, w.meter, d.room())
		}
	}
	if v.Refutation == nil {
		return nil
	}
	return v
}

// provesTruth reports whether an engine's true verdict gets a proof. When solving, its evidence is the certificate. The
// proof cannot follow dependency sets, nor keep the values of frozen variables.
func (d *driver) provesTruth() bool {
	return d.goal == simplified && !d.needs.Has(evidence.DQRAT) && !d.options.KeepOuter
}

// strategy returns the engine's functions for the position's clauses.
func (v *verdict) strategy() (s refutation.Strategy, found bool) {
	g := circuit.NewGraph()
	functions := make(circuit.ByVariable, len(v.Levels))
	for _, x := range v.clauses.Source {
		if game.Winner(v.Levels[x]) != v.Truth {
			functions[x] = g.Variable(v.Levels[x])
		}
	}
	byNode, found := v.functions(g, functions)
	if !found {
		return s, false
	}
	s.Graph = g
	if v.Game == nil {
		g.Compose(v.Graph, byNode)
	}
	for _, x := range v.clauses.Source {
		if v.Game == nil && v.Truth == qdimacs.True {
			functions[x] = cmp.Or(functions[x], byNode.Of(v.Lits[x]))
		}
		s.Functions = append(s.Functions, functions[x])
	}
	if v.Game == nil && v.Truth == qdimacs.False {
		s.Guesses, s.Hints = v.hints(functions, byNode)
	}
	return s, true
}

// hints returns the cubes that help the SAT solver to refute the position's clauses after an engine has refuted its
// circuit. The guesses state that each gate agrees with the variable that it defines, which holds in at least one
// direction. The hints state that the output's conjuncts hold, and go on with the engine's own.
func (v *verdict) hints(functions circuit.ByVariable, byNode circuit.Image) (guesses, hints []aiger.Hint) {
	cube := func(lits ...circuit.Lit) aiger.Hint { return aiger.Hint{Cube: lits} }
	for _, x := range slices.SortedFunc(slices.Values(v.clauses.Source), func(a, b logic.Var) int { return cmp.Compare(v.Lits[a], v.Lits[b]) }) {
		if gate := byNode.Of(v.Lits[x]); gate != functions[x] {
			guesses = append(guesses, cube(functions[x], gate.Not()), cube(functions[x].Not(), gate))
		}
	}
	if v.Lemma == nil {
		return guesses, nil
	}
	conjuncts, _ := v.Conjuncts(v.Output)
	for _, l := range conjuncts {
		negation := byNode.Append(nil, v.Inputs(l.Node()))
		if !v.IsGate(l.Node()) {
			negation = append(negation, byNode.Of(l).Not())
		}
		hints = append(hints, cube(negation...))
	}
	return guesses, append(hints, v.Lemma.Hints...)
}

// plays returns the engine's plays for the position's clauses.
func (v *verdict) plays(dqrat bool) refutation.Plays {
	p := refutation.Plays{DQRAT: dqrat, Gone: v.gone}
	index := map[logic.Var]game.Var{}
	universals := v.clauses.Universals()
	levelOf := func(x game.Var) logic.Level { return v.Levels[v.clauses.Source[x]] }
	for i, x := range v.clauses.Source {
		index[x] = game.Var(i)
	}
	for _, move := range v.Plays {
		play := make(game.Play, len(v.clauses.Source))
		for _, l := range move {
			if x, occurs := index[v.Vars[l.Node()]]; occurs {
				play[x] = !l.Negative()
			}
		}
		p.Plays = append(p.Plays, play)
	}
	sets := map[logic.Level][]game.Var{}
	p.On = func(x game.Var) []game.Var {
		level := levelOf(x)
		if _, known := sets[level]; !known {
			sets[level] = slices.DeleteFunc(slices.Clone(universals), func(u game.Var) bool {
				return v.Sets == nil && levelOf(u) > level || v.Sets != nil && !v.Sets.Sees(level, levelOf(u))
			})
		}
		return sets[level]
	}
	return p
}

// endProof writes the lines that prove an engine's verdict, if there are any. It reports whether the proof shows the
// run's verdict.
func (d *driver) endProof() bool {
	if v := d.verdict; v != nil && v.Refutation != nil {
		d.proof.End(v.place, func() { v.Refutation.Write(d.proof, &d.run.F.Names) })
		return true
	}
	return d.proof != nil && d.run.F.Decided()
}
