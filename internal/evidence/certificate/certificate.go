package certificate

import (
	"io"
	"slices"

	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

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
	longer.Outputs = append(slices.Clip(longer.Outputs), aiger.Port{Name: aiger.ResultName, Lit: aiger.True.NotIf(c.truth == qdimacs.False)})
	return &Certificate{&longer, c.truth}
}

// WriteText writes the certificate as AIGER text (.aag).
func (c *Certificate) WriteText(w io.Writer) error { return c.circuit.Write(w, false) }

// WriteBinary writes the certificate as binary AIGER (.aig).
func (c *Certificate) WriteBinary(w io.Writer) error { return c.circuit.Write(w, true) }

// WriteNumbered writes the certificate as AIGER text in which variable n is the
// formula's variable n, as QRPcert does.
func (c *Certificate) WriteNumbered(w io.Writer) error { return c.circuit.WriteNumbered(w) }

// New returns the certificate of a truth value with these functions.
func New(functions *aiger.Circuit, truth qdimacs.Truth) *Certificate {
	return &Certificate{functions, truth}
}
