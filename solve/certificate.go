package solve

import (
	"io"
	"math/big"

	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// Certificate is a winning strategy for a formula, as a circuit: Skolem functions if the formula is
// true, and Herbrand functions if it is false. Variables without a name go by their number in decimal.
type Certificate struct{ c *certificate.Certificate }

func certificateOf(c *certificate.Certificate) *Certificate {
	if c == nil {
		return nil
	}
	return &Certificate{c}
}

// Truth returns the truth value that the certificate shows.
func (c *Certificate) Truth() qdimacs.Truth { return c.c.Truth() }

// Inputs returns the names of the strategy's inputs, which are the losing player's variables.
func (c *Certificate) Inputs() []string { return c.c.Inputs() }

// Outputs returns the names of the strategy's outputs, which are the winning player's variables.
func (c *Certificate) Outputs() []string { return c.c.Outputs() }

// Evaluate applies the strategy: it takes the losing player's values by name, and returns the
// winning player's values. If `wanted` lists any outputs, only these are returned. It is an error
// if a returned output needs an input that has no value. Entries in `values` for the winning
// player's variables are ignored.
func (c *Certificate) Evaluate(values map[string]bool, wanted ...string) (map[string]bool, error) {
	return c.c.Evaluate(values, wanted...)
}

// EvaluateWords is like Evaluate, but the values are numbers. A name stands either for a variable,
// whose value is 0 or 1, or for the bit-vector with the bits name[0], name[1] and so on. The result
// has only the names that are listed in `wanted`.
func (c *Certificate) EvaluateWords(
	values map[string]*big.Int, wanted ...string,
) (map[string]*big.Int, error) {
	return c.c.EvaluateWords(values, wanted...)
}

// WithResult returns the certificate with a last output named "result", which is the formula's truth
// value as a constant. CAQE, QuAbS and CADET write such an output, and their checkers want it.
func (c *Certificate) WithResult() *Certificate { return certificateOf(c.c.WithResult()) }

// WriteText writes the certificate as AIGER text (.aag).
func (c *Certificate) WriteText(w io.Writer) error { return c.c.WriteText(w) }

// WriteBinary writes the certificate as binary AIGER (.aig).
func (c *Certificate) WriteBinary(w io.Writer) error { return c.c.WriteBinary(w) }

// WriteNumbered writes the certificate as AIGER text in which variable n is the formula's variable
// n, as QRPcert does.
func (c *Certificate) WriteNumbered(w io.Writer) error { return c.c.WriteNumbered(w) }

// WriteAs writes the certificate in the AIGER format that a file's name asks for: binary for .aig,
// and text for .aag.
func (c *Certificate) WriteAs(w io.Writer, path string) error { return c.c.WriteAs(w, path) }
