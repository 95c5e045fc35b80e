package verdict

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
	"qprep/internal/formula"
	"qprep/internal/formula/proof"
	"qprep/internal/reconstruct/refutation"
	"qprep/qdimacs"
)

// Prove builds the last lines of a QRAT or DQRAT proof, which derive the verdict from the clauses
// of the simplified formula. If the engine refuted the formula with a set of universal assignments,
// Prove expands the formula by these assignments. If there is no such set, or the expansion fails,
// Prove uses the engine's Skolem or Herbrand functions. It reports whether it finished within the
// meter's budget and within maxBytes of memory.
func (v *Verdict) Prove(dqrat bool, meter *work.Meter, maxBytes int64) bool {
	if v.Plays != nil && v.Truth == qdimacs.False {
		v.proofEnd = refutation.ByPlays(v.Clauses, v.plays(dqrat), meter, maxBytes)
	}
	if v.proofEnd == nil && v.Functions != nil && !meter.Stopped() {
		v.proofEnd = v.proveByFunctions(meter, maxBytes)
	}
	return v.proofEnd != nil
}

// WriteProof appends the final proof lines, which Prove has built, to w. It returns false if Prove
// has built no lines.
func (v *Verdict) WriteProof(w *proof.Writer, names *formula.Names) bool {
	if v.proofEnd == nil {
		return false
	}
	w.End(v.ProofMark, func() { v.proofEnd.Write(w, names) })
	return true
}

func (v *Verdict) proveByFunctions(meter *work.Meter, maxBytes int64) *refutation.ProofEnd {
	strategy, found := v.strategy()
	switch {
	case !found:
		return nil
	case v.Truth == qdimacs.False:
		return refutation.ByHerbrand(v.Clauses, strategy, meter, maxBytes)
	}
	return refutation.BySkolem(v.Clauses, strategy, meter, maxBytes)
}

// strategy returns the winning player's functions, indexed by the variables of v.Clauses.
func (v *Verdict) strategy() (s refutation.Strategy, found bool) {
	g := circuit.NewGraph()
	functions := make(circuit.ByVariable, len(v.Levels))
	for _, x := range v.Clauses.Source {
		if game.Winner(v.Levels[x]) != v.Truth {
			functions[x] = g.Variable(v.Levels[x])
		}
	}
	byNode, found := v.functions(g, functions)
	if !found {
		return s, false
	}
	s.Graph = g
	onCircuit := v.Game == nil
	if onCircuit {
		g.Compose(v.Graph, byNode)
	}
	for _, x := range v.Clauses.Source {
		// An existential that was replaced by a gate of the circuit has no function yet. Its Skolem
		// function is the function that the gate computes.
		if onCircuit && v.Truth == qdimacs.True && functions[x] == circuit.False {
			functions[x] = byNode.Of(v.Lits[x])
		}
		s.Functions = append(s.Functions, functions[x])
	}
	if onCircuit && v.Truth == qdimacs.False {
		s.Guesses = v.definitionGuesses(functions, byNode)
		s.Hints = v.hints(byNode)
	}
	return s, true
}

// definitionGuesses returns cubes that a SAT solver can try to refute as intermediate steps of a
// proof. The cubes help if the engine refuted a circuit that was recovered from the clauses,
// because the proof must refute the clauses themselves. For each variable x that was replaced by a
// gate g, the result has the cubes x ∧ ¬g and ¬x ∧ g. At least one of the two contradicts the
// clauses. The cubes are in the topological order of their gates.
func (v *Verdict) definitionGuesses(functions circuit.ByVariable, byNode circuit.Image) []aiger.Hint {
	var guesses []aiger.Hint
	byGate := func(a, b logic.Var) int { return cmp.Compare(v.Lits[a], v.Lits[b]) }
	for _, x := range slices.SortedFunc(slices.Values(v.Clauses.Source), byGate) {
		variable := functions[x]
		gate := byNode.Of(v.Lits[x])
		if gate != variable {
			guesses = append(guesses,
				aiger.Hint{Cube: []circuit.Lit{variable, gate.Not()}},
				aiger.Hint{Cube: []circuit.Lit{variable.Not(), gate}})
		}
	}
	return guesses
}

// hints returns cubes that a SAT solver should refute, in order, as intermediate steps of the
// proof. The first cubes are ¬c for each conjunct c of the circuit's output. The cubes that the
// solving engine supplied come after them. If the engine supplied no cubes, the result is nil.
func (v *Verdict) hints(byNode circuit.Image) (hints []aiger.Hint) {
	if v.Lemma == nil {
		return nil
	}
	conjuncts, _ := v.Conjuncts(v.Output)
	for _, l := range conjuncts {
		// `negation` is ¬l, written as a cube. If l is a negated AND gate, the cube consists of the
		// gate's inputs. Otherwise l is a literal of a variable, and the cube has the single
		// literal ¬l.
		negation := byNode.Append(nil, v.Inputs(l.Node()))
		if !v.IsGate(l.Node()) {
			negation = append(negation, byNode.Of(l).Not())
		}
		hints = append(hints, aiger.Hint{Cube: negation})
	}
	return append(hints, v.Lemma.Hints...)
}

// plays returns the universal assignments with which the engine refuted the formula, translated to
// the variables of v.Clauses.
func (v *Verdict) plays(dqrat bool) refutation.Plays {
	plays := refutation.Plays{DQRAT: dqrat, Gone: v.AbsentUniversals, On: v.dependencySets()}
	inClauses := map[logic.Var]game.Var{}
	for i, x := range v.Clauses.Source {
		inClauses[x] = game.Var(i)
	}
	for _, assignment := range v.Plays {
		play := make(game.Play, len(v.Clauses.Source))
		for _, l := range assignment {
			if x, occurs := inClauses[v.Vars[l.Node()]]; occurs {
				play[x] = !l.Negative()
			}
		}
		plays.Plays = append(plays.Plays, play)
	}
	return plays
}

// dependencySets returns a function that lists the universals on which an existential of v.Clauses
// depends.
func (v *Verdict) dependencySets() func(game.Var) []game.Var {
	universals := v.Clauses.Universals()
	levelOf := func(x game.Var) logic.Level { return v.Levels[v.Clauses.Source[x]] }
	setOf := map[logic.Level][]game.Var{}
	return func(x game.Var) []game.Var {
		level := levelOf(x)
		if _, known := setOf[level]; !known {
			independent := func(u game.Var) bool { return !v.dependsOn(level, levelOf(u)) }
			setOf[level] = slices.DeleteFunc(slices.Clone(universals), independent)
		}
		return setOf[level]
	}
}

// dependsOn reports whether the variables at the level `existential` may depend on the variables at
// the level `universal`.
func (s *Subject) dependsOn(existential, universal logic.Level) bool {
	if s.Sets == nil {
		return universal <= existential
	}
	return s.Sets.MayDependOn(existential, universal)
}
