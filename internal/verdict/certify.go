package verdict

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// Certify builds Skolem functions for the input if it is true, and Herbrand functions if it is
// false. It reports whether it finished within the meter's budget. It may use maxBytes of
// additional memory.
func (v *Verdict) Certify(meter *work.Meter, maxBytes int64) bool {
	b := certificate.NewBuilder(v.Moment, v.Truth, meter)
	v.certificate = b
	b.Refute = func(
		c circuit.Circuit, source []logic.Var, g *circuit.Graph, functions circuit.ByVariable,
	) bool {
		outcome := refute(c, meter, maxBytes)
		if outcome.Truth != qdimacs.False {
			return false
		}
		byNode := game.OnCircuit(outcome.Functions, c.Graph, logic.Extend(source, c.Len()), g, functions)
		b.Note(outcome.Lemma)
		return byNode != nil
	}
	if v.Interpolates {
		if outcome := trySearch(v.Circuit, meter); outcome.Truth != qdimacs.Unknown {
			v.Outcome = outcome
		}
	}
	if v.ByEngine() && !v.addEngineFunctions(b) {
		return false
	}
	return !meter.Stopped() && b.Finish()
}

// addEngineFunctions stores in b the winning functions that the engine found for the simplified
// formula. It reports whether it finished.
func (v *Verdict) addEngineFunctions(b *certificate.Builder) bool {
	byNode, found := v.functions(b.Graph, b.Functions)
	b.Note(v.Lemma)
	if !found || v.Incomplete && !completeLastBlock(v.Game, b) {
		return false
	}
	// If the engine worked on a circuit, some existentials were replaced by gates. The Skolem
	// function of such an existential is the function that its gate computes.
	if v.Game == nil && v.Truth == qdimacs.True {
		b.Graph.Compose(v.Graph, byNode)
		for x, l := range v.Lits {
			if b.Wins(logic.Var(x)) {
				b.Functions[x] = byNode.Of(l)
			}
		}
	}
	return true
}

// functions asks the engine to build the winning player's Skolem or Herbrand functions in the graph
// g. The slice `functions` is indexed by variable. The caller must set the losing player's entries
// to inputs of g, and the engine fills in the winning player's entries. If the engine worked on a
// circuit, byNode has the same functions, indexed by circuit node. `found` is false if the engine
// did not finish.
func (v *Verdict) functions(
	g *circuit.Graph, functions circuit.ByVariable,
) (byNode circuit.Image, found bool) {
	if v.Game != nil {
		return nil, v.Functions.OnClauses(v.Game, g, functions)
	}
	byNode = game.OnCircuit(v.Functions, v.Graph, logic.Extend(slices.Clone(v.Vars), v.Len()), g, functions)
	return byNode, byNode != nil
}

// trySearch tries to solve the circuit by QCDCL within a small budget, because QCDCL gives better
// certificates than the expansion engine. The expansion engine's Skolem or Herbrand functions are
// interpolants. Interpolants are several times larger than QCDCL's functions, and have no hints for
// the certificate checker.
func trySearch(c circuit.Circuit, meter *work.Meter) (outcome game.Outcome) {
	meter.Within(tuning.RefutationTicks, func() { outcome = search.NewOnCircuit(c, meter, true).Solve() })
	return outcome
}

// refute solves a circuit that is known to be false, to get its Herbrand functions.
func refute(c circuit.Circuit, meter *work.Meter, maxBytes int64) game.Outcome {
	if outcome := trySearch(c, meter); outcome.Truth != qdimacs.Unknown {
		return outcome
	}
	return expansion.New(c, meter, expansion.Options{MaxBytes: maxBytes, Certify: true}).Solve()
}

// completeLastBlock builds the Herbrand functions for the innermost universal block, and reports
// whether it finished. It is needed if the engine has expanded that block, because the engine then
// has no functions for the block's variables.
func completeLastBlock(g *game.Game, b *certificate.Builder) bool {
	levels := make([]logic.Level, len(b.Functions))
	for v, x := range g.Source {
		levels[x] = g.Levels[v]
	}
	clauses := make([][]logic.Lit, len(g.Clauses))
	for i, clause := range g.Clauses {
		for _, l := range clause {
			clauses[i] = append(clauses[i], sourceOf(g, l))
		}
	}
	lastUniversal := logic.Level(len(g.Blocks) - 2)
	return b.Complete(clauses, func(x logic.Var) logic.Level { return levels[x] }, lastUniversal)
}

// sourceOf translates the literal l from the variable numbering of g to the numbering of the
// working formula.
func sourceOf(g *game.Game, l game.Lit) logic.Lit { return g.Source[l.Var()].Pos().NotIf(l.Negative()) }
