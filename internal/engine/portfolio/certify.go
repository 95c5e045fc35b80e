package portfolio

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/evidence/certificate"
	"qprep/qdimacs"
	"slices"
)

// Certify sets the Certificate, and reports whether the meter and the memory let it.
func (v *Verdict) Certify(meter *work.Meter, maxBytes int64) bool {
	b := certificate.NewBuilder(v.Moment, v.Truth, meter, maxBytes)
	v.Certificate = b
	switch {
	case v.Engine == "":
	case v.Game != nil:
		if v.Functions.Through(v.Game.Source, func(logic.Var) bool { return true }, b.Graph, b.Functions) == nil ||
			v.Incomplete && !completeLastBlock(v.Game, b, meter, maxBytes) {
			return false
		}
	default:
		functions := v.Functions.Through(logic.Extend(slices.Clone(v.Vars), v.Len()), v.IsVariable, b.Graph, b.Functions)
		if functions == nil {
			return false
		}
		// Defined variables get their gates, if they are the winner's.
		if v.Truth == qdimacs.True {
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

// completeLastBlock gives the last universal block its functions, after refinement by expansion. With the
// functions of the earlier blocks put in, what is left is a false formula of three blocks. The expansion
// engine refutes that, and interpolates.
func completeLastBlock(g *game.Game, b *certificate.Builder, meter *work.Meter, maxBytes int64) bool {
	last, rest := logic.Level(len(g.Blocks)-2), circuit.NewGraph()
	image, lits, source := slices.Repeat(circuit.Image{logic.NoLit}, b.Graph.Len()), make(circuit.Image, len(g.Levels)), make([]logic.Var, 1)
	image[0] = circuit.False
	for v, level := range g.Levels {
		if x := g.Source[v]; level >= last || !level.Universal() {
			lits[v], source = rest.Variable(max(level+1, last)-last), append(source, x)
			if !level.Universal() {
				image[b.Functions[x].Var()] = lits[v]
			}
		}
	}
	for v, level := range g.Levels {
		if l := b.Functions[g.Source[v]]; level < last && level.Universal() {
			lits[v] = rest.Substitute(b.Graph, l.Var(), image, nil).NotIf(l.Negative())
		}
	}
	clauses := make([]circuit.Lit, len(g.Clauses))
	for i, clause := range g.Clauses {
		clauses[i] = rest.Any(lits, clause)
	}
	c := circuit.Circuit{Graph: rest, Output: rest.And(clauses...)}
	outcome := expansion.New(c, meter, expansion.Options{MaxBytes: maxBytes, Certify: true}).Solve()
	return outcome.Truth == qdimacs.False && outcome.Functions.Through(logic.Extend(source, rest.Len()), rest.IsVariable, b.Graph, b.Functions) != nil
}
