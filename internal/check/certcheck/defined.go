package certcheck

import (
	"context"
	"slices"
	"strconv"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// definitions returns the gates among the clauses of f, and the store whose variables they go by, or nil.
func definitions(ctx context.Context, f *problem.Problem) (gate.Recovered, *formula.Formula) {
	store, _, err := formula.Load(f, formula.Config{}, work.NewMeter(ctx))
	if err != nil {
		return gate.Recovered{}, nil
	}
	return gate.Recovery{}.Recover(store), store
}

// Defined returns the variables that Check can complete in a certificate for a true formula.
func Defined(ctx context.Context, f *problem.Problem) map[qdimacs.Var]bool {
	gates, store := definitions(ctx, f)
	defined := map[qdimacs.Var]bool{}
	for i, l := range gates.Lits {
		if v := logic.Var(i); ctx.Err() == nil && store.Occurs(v) && (!gates.IsVariable(l.Node()) || gates.Vars[l.Node()] != v) {
			defined[store.Names.Of(v.Pos()).Var()] = true
		}
	}
	return defined
}

// completeDefined gives the existentials without a function those of their gates. These are only
// proposals, and are checked like any output.
func (c *checker) completeDefined(ctx context.Context) {
	gates, store := definitions(ctx, c.f)
	if store == nil {
		return
	}
	g := c.circuit.Graph
	image := make(circuit.Image, gates.Len())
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
