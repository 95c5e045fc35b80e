package solve

import (
	"cmp"
	"context"
	"io"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/evidence/certificate"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
	"qprep/rewrite"
	"slices"
	"strconv"
)

// certificate returns the finished functions under the input's names, made small.
func (r *run) certificate(ctx context.Context, b *certificate.Builder, truth qdimacs.Truth) *Certificate {
	names, c := &r.F.Names, &aiger.Circuit{}
	for v := range logic.Var(names.Inputs()) {
		number := names.Of(v.Pos()).Var()
		name, isVariable := r.Input.Names[number]
		port := aiger.Port{Name: cmp.Or(r.Input.Ports[number], name, strconv.Itoa(int(number))), Lit: b.Functions[v], Number: logic.Var(number)}
		switch {
		case r.Input.Names != nil && !isVariable:
		case !b.Wins(v):
			c.Inputs = append(c.Inputs, port)
		case !r.omitted[number]:
			c.Outputs = append(c.Outputs, port)
		}
	}
	functions := rewrite.Functions{Graph: b.Graph}
	for _, port := range c.Inputs {
		functions.Inputs = append(functions.Inputs, port.Lit)
		if v, _ := names.Lookup(qdimacs.Var(port.Number)); !r.dqbf {
			functions.Levels = append(functions.Levels, r.levels[v])
		}
	}
	for _, port := range c.Outputs {
		functions.Outputs = append(functions.Outputs, port.Lit)
	}
	functions = functions.Shrink(work.NewMeter(ctx))
	var image circuit.Image
	c.Graph, image = certificate.ToAIGER(functions.Graph)
	for i, l := range functions.Inputs {
		c.Inputs[i].Lit = image.Of(l)
	}
	for i, l := range functions.Outputs {
		c.Outputs[i].Lit = image.Of(l)
	}
	return &Certificate{c, truth}
}

// Certificate is a winning strategy for the input, as a circuit: Skolem
// functions if it is true, Herbrand functions if it is false.
type Certificate struct {
	circuit *aiger.Circuit
	truth   qdimacs.Truth
}

// WithResult returns the certificate with a last output named "result", the formula's truth
// value as a constant. CAQE, QuAbS and CADET write one, and their checkers want it.
func (c *Certificate) WithResult() *Certificate {
	longer := *c.circuit
	longer.Outputs = append(slices.Clip(longer.Outputs), aiger.Port{Name: certificate.ResultName, Lit: aiger.True.NotIf(c.truth == qdimacs.False)})
	return &Certificate{&longer, c.truth}
}

// WriteText writes the certificate as AIGER text (.aag).
func (c *Certificate) WriteText(w io.Writer) error { return c.circuit.Write(w, false) }

// WriteBinary writes the certificate as binary AIGER (.aig).
func (c *Certificate) WriteBinary(w io.Writer) error { return c.circuit.Write(w, true) }

// WriteNumbered writes the certificate as AIGER text in which variable n is the
// formula's variable n, as QRPcert does.
func (c *Certificate) WriteNumbered(w io.Writer) error { return c.circuit.WriteNumbered(w) }
