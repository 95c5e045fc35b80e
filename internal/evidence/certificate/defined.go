package certificate

import (
	"context"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/internal/core/plain"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
	"slices"
	"strconv"
)

// definitions returns the gates among the clauses of f, and the store whose variables they go by, or nil.
func definitions(ctx context.Context, f plain.Formula) (gate.Recovered, *formula.Formula) {
	store, _, err := formula.Load(f.Clauses, formula.Config{DQBF: f.DQBF}, work.NewMeter(ctx))
	if err != nil {
		return gate.Recovered{}, nil
	}
	return gate.Recovery{}.Recover(store), store
}

// Defined returns the variables that Check can complete in a certificate for a true formula.
func Defined(ctx context.Context, f plain.Formula) map[qdimacs.Var]bool {
	gates, store := definitions(ctx, f)
	defined := map[qdimacs.Var]bool{}
	for i, l := range gates.Lits {
		if v := logic.Var(i); ctx.Err() == nil && store.Occurs(v) && (!gates.IsVariable(l.Var()) || gates.Vars[l.Var()] != v) {
			defined[store.Names.Of(v.Pos()).Var()] = true
		}
	}
	return defined
}

// completeDefined gives the existentials without a function those of their gates. These are only
// proposals, and are checked like any output.
func (c *checker) completeDefined(ctx context.Context) {
	gates, store := definitions(ctx, plain.Formula{Clauses: c.f, DQBF: c.dqbf})
	if store == nil {
		return
	}
	g, image := c.circuit.Graph, make(circuit.Image, gates.Len())
	for n := range gates.Nodes() {
		image[n] = aiger.True
		if gates.IsVariable(n) {
			number := store.Names.Of(gates.Vars[n].Pos()).Var()
			if _, named := c.nodes[number]; !named {
				return
			}
			image[n] = c.nodes[number]
		}
		for _, l := range gates.Inputs(n) {
			image[n] = g.And(image[n], image.Of(l))
		}
	}
	longer := *c.circuit
	longer.Outputs, c.circuit = slices.Clip(longer.Outputs), &longer
	for i, l := range gates.Lits {
		number := store.Names.Of(logic.Var(i).Pos()).Var()
		if _, named := c.nodes[number]; !named && store.Occurs(logic.Var(i)) && c.places[number].quantifier == qdimacs.Exists {
			c.nodes[number], longer.Outputs = image.Of(l), append(longer.Outputs, aiger.Port{Name: strconv.Itoa(int(number)), Lit: image.Of(l)})
		}
	}
}
