package driver

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
	"qprep/internal/fileio/aiger"
	"qprep/internal/formula/evidence"
	"qprep/internal/reconstruct/certificate"
	"qprep/internal/rewrite"
	"qprep/qdimacs"
)

// certified returns the verdict with its certificate, if one is needed and the winner has one. It returns nil if the
// worker is stopped or runs out of memory first.
func (d *driver) certified(v *verdict, w *worker) *verdict {
	needed := d.run.F.Needs(evidence.Herbrand) || d.run.F.Needs(evidence.Skolem) && v.Truth == qdimacs.True
	if needed && !v.certify(w.meter, d.room()) {
		return nil
	}
	return v
}

// certify sets the Certificate, and reports whether the meter and the memory let it.
func (v *verdict) certify(meter *work.Meter, maxBytes int64) bool {
	b := certificate.NewBuilder(v.Moment, v.Truth, meter)
	v.Certificate = b
	b.Refute = func(c circuit.Circuit, source []logic.Var, g *circuit.Graph, functions circuit.ByVariable) bool {
		outcome := refute(c, meter, maxBytes)
		found := outcome.Truth == qdimacs.False && game.OnCircuit(outcome.Functions, c.Graph, logic.Extend(source, c.Len()), g, functions) != nil
		b.Note(outcome.Lemma)
		return found
	}
	if v.Interpolates {
		if outcome := trySearch(v.Circuit, meter); outcome.Truth != qdimacs.Unknown {
			v.Outcome = outcome
		}
	}
	if v.Engine != "" {
		functions, found := v.functions(b.Graph, b.Functions)
		b.Note(v.Lemma)
		if !found || v.Incomplete && !completeLastBlock(v.Game, b) {
			return false
		}
		// Defined variables get their gates, if they are the winner's.
		if v.Game == nil && v.Truth == qdimacs.True {
			b.Graph.Compose(v.Graph, functions)
			for x, l := range v.Lits {
				if b.Wins(logic.Var(x)) {
					b.Functions[x] = functions.Of(l)
				}
			}
		}
	}
	return !meter.Stopped() && b.Finish()
}

// functions sets those of the winner's variables in the formula, given the loser's. If the engine played on the
// circuit, it also returns the functions by node. It reports whether the engine finished.
func (v *verdict) functions(g *circuit.Graph, functions circuit.ByVariable) (byNode circuit.Image, found bool) {
	if v.Game != nil {
		return nil, v.Functions.OnClauses(v.Game, g, functions)
	}
	byNode = game.OnCircuit(v.Functions, v.Graph, logic.Extend(slices.Clone(v.Vars), v.Len()), g, functions)
	return byNode, byNode != nil
}

// trySearch gives the search a try at functions. Expansion is often quicker, but its interpolants are several times
// larger than what the search derives, and have no hints.
func trySearch(c circuit.Circuit, meter *work.Meter) (outcome game.Outcome) {
	meter.Within(tuning.RefutationTicks, func() { outcome = search.NewOnCircuit(c, meter, true).Solve() })
	return outcome
}

// refute solves a false circuit for the sake of its functions.
func refute(c circuit.Circuit, meter *work.Meter, maxBytes int64) game.Outcome {
	outcome := trySearch(c, meter)
	if outcome.Truth == qdimacs.Unknown {
		outcome = expansion.New(c, meter, expansion.Options{MaxBytes: maxBytes, Certify: true}).Solve()
	}
	return outcome
}

// completeLastBlock gives the last universal block its functions, after refinement by expansion.
func completeLastBlock(g *game.Game, b *certificate.Builder) bool {
	levels := make([]logic.Level, len(b.Functions))
	clauses := make([][]logic.Lit, len(g.Clauses))
	for v, x := range g.Source {
		levels[x] = g.Levels[v]
	}
	for i, clause := range g.Clauses {
		for _, l := range clause {
			clauses[i] = append(clauses[i], g.Source[l.Var()].Pos().NotIf(l.Negative()))
		}
	}
	return b.Complete(clauses, func(x logic.Var) logic.Level { return levels[x] }, logic.Level(len(g.Blocks)-2))
}

// certificate returns the finished functions under the input's names, made small. levels has those of
// the input by variable, or is nil for a DQBF, and omitted has variables to leave out.
func (d *driver) certificate(ctx context.Context, levels []logic.Level, omitted map[qdimacs.Var]bool) *certificate.Certificate {
	r := d.run
	b := d.verdict.Certificate
	names := &r.F.Names
	c := &aiger.Circuit{Lemmas: b.Lemmas}
	for v := range logic.Var(names.Inputs()) {
		number := names.Of(v.Pos()).Var()
		name, isVariable := r.Input.Names[number]
		port := aiger.Port{Name: cmp.Or(r.Input.Ports[number], name, strconv.Itoa(int(number))), Lit: b.Functions[v], Number: logic.Node(number)}
		switch {
		case r.Input.Names != nil && !isVariable:
		case !b.Wins(v):
			c.Inputs = append(c.Inputs, port)
		case !omitted[number]:
			c.Outputs = append(c.Outputs, port)
		}
	}
	functions := rewrite.Functions{Graph: b.Graph}
	for _, port := range c.Inputs {
		functions.Inputs = append(functions.Inputs, port.Lit)
		if v, _ := names.Lookup(qdimacs.Var(port.Number)); levels != nil {
			functions.Levels = append(functions.Levels, levels[v])
		}
	}
	functions.Outputs = c.OutputLits()
	// Shrinking would take away the gates that the hints go through.
	if b.Lemmas == nil {
		functions = functions.Shrink(work.NewMeter(ctx))
	}
	var image circuit.Image
	c.Graph, image = certificate.ToAIGER(functions.Graph, b.Lemmas...)
	for i, l := range functions.Inputs {
		c.Inputs[i].Lit = image.Of(l)
	}
	for i, l := range functions.Outputs {
		c.Outputs[i].Lit = image.Of(l)
	}
	return certificate.New(c, d.verdict.Truth, r.Input.Names)
}
