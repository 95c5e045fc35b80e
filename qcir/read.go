package qcir

import (
	"bufio"
	"errors"
	"io"
	"math"

	"qprep/internal/fileio/codec"
	"qprep/qdimacs"
)

// These errors are kinds of fault in an input. A caller can test for them with errors.Is, and can
// list them in ReadOptions.Tolerate.
var (
	// ErrRedefined is the cause when a gate is defined twice in different ways.
	ErrRedefined = errors.New("is defined in different ways")
	// ErrUndeclared is wrapped by the error for a name that is used, but is neither a gate nor
	// bound by a quantifier at that place.
	ErrUndeclared = errors.New("nothing binds or defines")
)

// ReadOptions holds the options for reading a circuit. The package-level Read uses the zero value.
// The type has the same fields as qdimacs.ReadOptions, so each of the two types converts to the
// other.
type ReadOptions struct {
	// Force accepts three faults, each with a warning. A file that looks cut off is read as far as
	// it goes. If a gate has two different definitions, the later definition is used. A name that
	// is neither quantified nor a gate becomes a free variable.
	Force bool
	// Tolerate, if set, names a kind of fault, such as ErrUndeclared, that gives only a warning, as
	// if Force were set. Use errors.Join to name several kinds.
	Tolerate error
	// MaxLiterals bounds the size of the input, where each statement and each argument of a
	// statement counts as one. Zero means qdimacs.DefaultMaxLiterals.
	MaxLiterals int
	// Warn, if set, receives the warnings.
	Warn func(qdimacs.Warning)
}

// Read reads QCIR or QAIGER, plain or compressed with gzip, bzip2, xz or zstd. A name that is a
// positive number stands for that number, and every other name gets an unused number. Faults in
// the input are of type *qdimacs.Error.
func Read(r io.Reader) (*Circuit, error) { return ReadOptions{}.Read(r) }

// Read is like the package-level Read, with these options.
func (o ReadOptions) Read(r io.Reader) (*Circuit, error) {
	c, err := o.ReadAny(r)
	if err == nil && c.Depends != nil {
		cause := errors.New("this is DQCIR, not QCIR: it has dependency sets")
		return nil, &qdimacs.Error{Line: 1, Err: cause}
	}
	return c, err
}

// ReadAny is like Read, but also reads DQCIR. In that format, a line "depend(Y, U1, U2, …)"
// declares an existential Y that depends on the universals U1, U2 and so on.
func (o ReadOptions) ReadAny(r io.Reader) (*Circuit, error) {
	// The length of the text is limited to bytesPerLiteral bytes for each allowed literal, plus
	// spareBytes. MaxLiterals alone would not stop an endless stream of comments or blanks.
	const (
		bytesPerLiteral = 64
		spareBytes      = 64 << 20
	)
	if o.MaxLiterals <= 0 {
		o.MaxLiterals = qdimacs.DefaultMaxLiterals
	}
	o.MaxLiterals = min(o.MaxLiterals, math.MaxInt32/2)
	in := bufio.NewReader(codec.Text(r))
	head, err := in.Peek(aigerHead)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, &qdimacs.Error{Line: 1, Err: err}
	}
	p := &parser{
		lexer:   newLexer(in, int64(o.MaxLiterals)*bytesPerLiteral+spareBytes),
		symbols: newSymbols(),
		options: qdimacs.ReadOptions(o),
	}
	if isAIGER(head) {
		return p.qaiger()
	}
	for t := p.next(); t != end; t = p.next() {
		p.statement(t)
	}
	return p.finish()
}
