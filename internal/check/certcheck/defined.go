package certcheck

// A certificate for a true formula may leave out the existentials that the clauses define as gates.
// This file recovers these gates, and uses them as the missing functions. The recovery is not
// trusted: its functions are checked like those in the certificate.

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

// recovery holds the gate definitions that were recovered from a formula's clauses.
type recovery struct {
	gate.Recovered
	// f is the formula from which the gates were recovered. The gates use the variable numbering of
	// f.
	f *formula.Formula
}

// recoverGates finds the gate definitions among a problem's clauses. ok is false if the problem
// could not be loaded.
func recoverGates(ctx context.Context, p *problem.Problem) (r recovery, ok bool) {
	f, _, err := formula.Load(p, formula.Config{}, work.NewMeter(ctx))
	if err != nil {
		return recovery{}, false
	}
	return recovery{Recovered: gate.Recovery{}.Recover(f), f: f}, true
}

// number returns the number that the variable v of r.f has in the input file.
func (r recovery) number(v logic.Var) qdimacs.Var { return r.f.Names.Of(v.Pos()).Var() }

// Defined returns the variables that a certificate for a true formula may leave out.
func Defined(ctx context.Context, p *problem.Problem) map[qdimacs.Var]bool {
	defined := map[qdimacs.Var]bool{}
	r, ok := recoverGates(ctx, p)
	// Check later repeats the gate recovery to supply the functions that a certificate leaves out.
	// An interrupted recovery may find other gates than Check will find. So after an interruption,
	// return the empty set, which lets the certificate leave out nothing.
	if !ok || ctx.Err() != nil {
		return defined
	}
	for i, l := range r.Lits {
		v := logic.Var(i)
		staysVariable := r.IsVariable(l.Node()) && r.Vars[l.Node()] == v
		if r.f.Occurs(v) && !staysVariable {
			defined[r.number(v)] = true
		}
	}
	return defined
}

// addDefinedFunctions completes a certificate. If the clauses define an existential as a gate and
// the certificate has no function for that existential, the gate is added as its function. Nothing
// is added if the certificate also lacks a variable that is not a gate.
func (c *checker) addDefinedFunctions(ctx context.Context) {
	r, ok := recoverGates(ctx, c.f)
	if !ok {
		return
	}
	image := make(circuit.Image, r.Len())
	for n := range r.Nodes() {
		if r.IsVariable(n) {
			function, hasPort := c.functions[r.number(r.Vars[n])]
			if !hasPort {
				return
			}
			image[n] = function
			continue
		}
		image[n] = aiger.True
		for _, l := range r.Inputs(n) {
			image[n] = c.certificate.Graph.And(image[n], image.Of(l))
		}
	}
	outputs := slices.Clip(c.certificate.Outputs)
	for i, l := range r.Lits {
		v := r.number(logic.Var(i))
		_, hasPort := c.functions[v]
		if !hasPort && r.f.Occurs(logic.Var(i)) && c.bindings[v].quantifier == qdimacs.Exists {
			c.functions[v] = image.Of(l)
			outputs = append(outputs, aiger.Port{Name: strconv.Itoa(int(v)), Lit: image.Of(l)})
			c.truth = qdimacs.True
		}
	}
	c.setOutputs(outputs)
}
