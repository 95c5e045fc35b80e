package certificate

import (
	"cmp"
	"io"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Certificate is a winning strategy for the input, as a circuit: Skolem
// functions if it is true, Herbrand functions if it is false.
type Certificate struct {
	circuit *aiger.Circuit
	truth   qdimacs.Truth
	// names has those of a circuit's variables, which the ports of QAIGER do not go by.
	names map[qdimacs.Var]string
}

// WithResult returns the certificate with a last output named "result", the formula's truth
// value as a constant. CAQE, QuAbS and CADET write one, and their checkers want it.
func (c *Certificate) WithResult() *Certificate {
	return c.with(aiger.Port{Name: aiger.ResultName, Lit: aiger.True.NotIf(c.truth == qdimacs.False)})
}

func (c *Certificate) with(outputs ...aiger.Port) *Certificate {
	longer := *c.circuit
	longer.Outputs = slices.Concat(longer.Outputs, outputs)
	return &Certificate{&longer, c.truth, c.names}
}

// WithValues returns a certificate with constant functions for further variables of a problem.
func WithValues(c *Certificate, p *problem.Problem, values []qdimacs.Lit) *Certificate {
	var outputs []aiger.Port
	for _, l := range values {
		outputs = append(outputs, aiger.Port{Name: cmp.Or(p.Ports[l.Var()], p.Name(l.Var())), Lit: aiger.True.NotIf(l < 0), Number: logic.Node(l.Var())})
	}
	longer := c.with(outputs...)
	longer.names = maps.Collect(maps.All(c.names))
	maps.Copy(longer.names, p.Names)
	return longer
}

// WriteText writes the certificate as AIGER text (.aag).
func (c *Certificate) WriteText(w io.Writer) error { return c.circuit.Write(w, false) }

// WriteBinary writes the certificate as binary AIGER (.aig).
func (c *Certificate) WriteBinary(w io.Writer) error { return c.circuit.Write(w, true) }

// WriteNumbered writes the certificate as AIGER text in which variable n is the
// formula's variable n, as QRPcert does.
func (c *Certificate) WriteNumbered(w io.Writer) error { return c.circuit.WriteNumbered(w) }

// New returns the certificate of a truth value with these functions. names has those of the variables, if any.
func New(functions *aiger.Circuit, truth qdimacs.Truth, names map[qdimacs.Var]string) *Certificate {
	return &Certificate{functions, truth, names}
}

// WriteAs writes the certificate as binary AIGER if a file's name ends in .aig, and else as text.
func (c *Certificate) WriteAs(w io.Writer, path string) error {
	return c.circuit.Write(w, codec.Suffix(path) == ".aig")
}

// WithComment returns a certificate whose comment section starts with some lines.
func WithComment(c *Certificate, lines string) *Certificate {
	commented := c.with()
	commented.circuit.Comment = lines
	return commented
}
