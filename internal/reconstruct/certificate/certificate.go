// Package certificate builds winning strategies as circuits: Skolem functions for a true formula,
// and Herbrand functions for a false formula.
//
// A Builder starts from functions that win a simplified formula, and turns them into functions that
// win the input. A Certificate holds the finished functions, and evaluates or writes them.
package certificate

import (
	"io"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Certificate is a winning strategy for the input, as a circuit. It has Skolem functions if the
// input is true, and Herbrand functions if the input is false.
type Certificate struct {
	circuit *aiger.Circuit
	truth   qdimacs.Truth
	// names maps the formula's variables to their names, if the formula is a circuit. These names
	// normally label the certificate's inputs and outputs too, but a certificate for a QAIGER
	// formula uses different labels.
	names map[qdimacs.Var]string
}

// New returns a certificate with the given Skolem or Herbrand functions, for a formula with the
// given truth value. `names` maps variables to their names, and may be nil.
func New(functions *aiger.Circuit, truth qdimacs.Truth, names map[qdimacs.Var]string) *Certificate {
	return &Certificate{circuit: functions, truth: truth, names: names}
}

// withOutputs returns a copy of the certificate with the given outputs appended.
func (c *Certificate) withOutputs(outputs ...aiger.Port) *Certificate {
	longer := *c.circuit
	longer.Outputs = slices.Concat(longer.Outputs, outputs)
	return New(&longer, c.truth, c.names)
}

// WithResult returns a copy of the certificate with a last output named "result", which is the
// formula's truth value as a constant. CAQE, QuAbS and CADET write such an output, and their
// checkers require it.
func (c *Certificate) WithResult() *Certificate {
	return c.withOutputs(aiger.Port{Name: aiger.ResultName, Lit: aiger.True.NotIf(c.truth == qdimacs.False)})
}

// WithValues returns a copy of c with one more output for each literal in `values`. The new output
// is the constant function that makes the literal true. The problem p supplies the names of the
// variables.
func WithValues(c *Certificate, p *problem.Problem, values []qdimacs.Lit) *Certificate {
	var outputs []aiger.Port
	for _, l := range values {
		name := p.Ports[l.Var()]
		if name == "" {
			name = p.Name(l.Var())
		}
		constant := aiger.True.NotIf(l < 0)
		outputs = append(outputs, aiger.Port{Name: name, Lit: constant, Number: logic.Node(l.Var())})
	}
	longer := c.withOutputs(outputs...)
	longer.names = maps.Collect(maps.All(c.names))
	maps.Copy(longer.names, p.Names)
	return longer
}

// WithComment returns a copy of a certificate whose comment section starts with the given lines.
func WithComment(c *Certificate, lines string) *Certificate {
	commented := c.withOutputs()
	commented.circuit.Comment = lines
	return commented
}

// WriteText writes the certificate in the text format of AIGER (.aag).
func (c *Certificate) WriteText(w io.Writer) error { return c.circuit.Write(w, false) }

// WriteBinary writes the certificate as binary AIGER (.aig).
func (c *Certificate) WriteBinary(w io.Writer) error { return c.circuit.Write(w, true) }

// WriteNumbered writes the certificate as AIGER text in which variable n is the formula's variable
// n, as QRPcert does.
func (c *Certificate) WriteNumbered(w io.Writer) error { return c.circuit.WriteNumbered(w) }

// WriteAs writes the certificate in the format that a file's name asks for: binary AIGER for
// ".aig", and text for ".aag" or a name that asks for no format. Any other format is an error.
func (c *Certificate) WriteAs(w io.Writer, path string) error {
	format, err := problem.OutputFormat(path, problem.TextAIGER, problem.BinaryAIGER)
	if err != nil {
		return err
	}
	return c.circuit.Write(w, format == problem.BinaryAIGER)
}
