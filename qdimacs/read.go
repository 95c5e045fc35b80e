package qdimacs

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"qprep/internal/fileio/scan"
)

// Read reads QDIMACS or DIMACS, plain or compressed with gzip, bzip2, xz or zstd. Faults in
// the input are of type *Error.
func Read(r io.Reader) (*Formula, error) { return ReadOptions{}.Read(r) }

// Read is like the package-level Read, with these options.
func (o ReadOptions) Read(r io.Reader) (*Formula, error) {
	p := newParser(r, o)
	if err := p.parse(); err != nil {
		return nil, err
	}
	return p.formula, nil
}

// ReadAny reads QDIMACS or DQDIMACS. It returns a DQBF if the file has a "d" line, and
// otherwise a Formula.
func (o ReadOptions) ReadAny(r io.Reader) (*Formula, *DQBF, error) {
	p := newParser(r, o)
	p.readsDQBF = true
	if err := p.parse(); err != nil {
		return nil, nil, err
	}
	if !p.isDQBF() {
		return p.formula, nil, nil
	}
	return nil, p.formula.toDQBF(p.dependencySet), nil
}

type parser struct {
	*scan.Scanner
	options ReadOptions
	// readsDQBF is true if "d" lines are allowed.
	readsDQBF bool

	formula         *Formula
	headerLine      int
	declaredClauses int
	// blockLines has the line on which each block of the prefix starts.
	blockLines []int
	// prefixSize counts the numbers in all quantifier lines.
	prefixSize int
	// dependencies[i] is the dependency set of block i if that block comes from a "d" line, and
	// otherwise nil. The parser stores each "d" line as a block with one existential.
	dependencies [][]Var
}

func newParser(r io.Reader, options ReadOptions) *parser {
	// The length of the text is limited to bytesPerLiteral bytes for each allowed literal, plus
	// spareBytes. MaxLiterals alone would not stop an endless stream of comments or blanks.
	const (
		bytesPerLiteral = 32
		spareBytes      = 64 << 20
	)
	if options.MaxLiterals <= 0 {
		options.MaxLiterals = DefaultMaxLiterals
	}
	p := &parser{Scanner: scan.New[Error](r), options: options, formula: &Formula{}}
	literals := min(int64(options.MaxLiterals), math.MaxInt64/2/bytesPerLiteral)
	p.MaxBytes = literals*bytesPerLiteral + spareBytes
	return p
}

func (p *parser) parse() error {
	err := p.sections()
	if errors.Is(err, scan.ErrTooLong) {
		return errorAt(p.Line(), "%w: more than %d bytes of text", ErrTooLarge, p.MaxBytes)
	}
	return err
}

// sections reads and checks the header, the prefix and the matrix.
func (p *parser) sections() error {
	if err := p.header(); err != nil {
		return err
	}
	kind, err := p.prefix()
	if err != nil {
		return err
	}
	if err := p.checkPrefix(); err != nil {
		return err
	}
	if err := p.checkDependencies(); err != nil {
		return err
	}
	if err := p.matrix(kind); err != nil {
		return err
	}
	if err := p.checkCounts(); err != nil {
		return err
	}
	p.warnOfFreeVariables()
	return nil
}

// next returns the next token that is not in a comment.
func (p *parser) next() scan.Kind {
	for {
		kind := p.Next()
		if kind != scan.Word || !p.IsComment() {
			return kind
		}
		p.SkipLine()
	}
}

// matrix reads the clauses. `kind` is the kind of their first token, which was already read.
func (p *parser) matrix(kind scan.Kind) error {
	m := &p.formula.Matrix
	limit := p.options.MaxLiterals
	var clause []Lit
	for ; kind == scan.Number; kind = p.next() {
		if p.Number != 0 {
			clause = append(clause, Lit(p.Number))
			if m.Literals()+len(clause) > limit {
				return p.tooMany("literals")
			}
			continue
		}
		m.Add(clause...)
		if m.Len() > limit {
			return p.tooMany("clauses")
		}
		clause = clause[:0]
		// Take the scanner's fast path for as many of the following lines as it accepts.
		room := m.flat().Room(0)
		allowed := limit - max(m.Literals(), m.Len())
		m.flat().Filled(scan.Clauses(p.Scanner, room[:min(len(room), allowed)]))
	}
	if kind == scan.Word {
		if err := p.wordAmongClauses(); err != nil {
			return err
		}
	}
	if len(clause) == 0 {
		return p.Err()
	}
	m.Add(clause...)
	return p.cutOff("the last clause lacks its closing 0", ErrCutOff)
}

// wordAmongClauses returns the error for a word in the matrix. It returns nil only for the
// trailer of the SATLIB files, which is a % followed by a 0.
func (p *parser) wordAmongClauses() error {
	word := strings.ToLower(p.Text())
	switch {
	case p.atQuantifier() && p.First():
		return p.Errorf("quantifier line after a clause; the prefix must come first")
	case word == "d" && p.First():
		return p.otherFormat("DQDIMACS")
	case word == "p" && p.First():
		return p.Errorf("second header; a file holds one formula")
	case word != "%":
		return p.NoNumber()
	}
	kind := p.next()
	if kind == scan.Number && p.Number == 0 {
		kind = p.next()
	}
	if kind != scan.End {
		return p.Errorf("%q follows the closing %% line", p.Text())
	}
	return nil
}

// checkCounts compares the formula with the two counts in its header.
func (p *parser) checkCounts() error {
	f := p.formula
	clauses := f.Matrix.Len()
	if clauses < p.declaredClauses {
		what := fmt.Sprintf("file ends after %d of %d clauses", clauses, p.declaredClauses)
		if err := p.cutOff(what, ErrShortCount); err != nil {
			return err
		}
	}
	if clauses > p.declaredClauses {
		p.warn(p.headerLine, "the header says %d clauses, the file has %d", p.declaredClauses, clauses)
	}
	if largest := f.MaxVar(); largest > f.Variables {
		p.warn(p.headerLine, "the header says %d variables, the file goes up to %d", f.Variables, largest)
		f.Variables = largest
	}
	return nil
}

func (p *parser) warnOfFreeVariables() {
	// A file without a prefix is plain DIMACS, in which all variables are meant to be free.
	if p.options.Warn == nil || len(p.formula.Prefix) == 0 {
		return
	}
	free := p.formula.free()
	line := p.blockLines[0]
	list := scan.Some(free, func(v Var) string { return strconv.Itoa(int(v)) })
	switch {
	case len(free) == 1:
		p.warn(line, "variable %s is in no block; it counts as existential and outermost", list)
	case len(free) > 1:
		p.warn(line, "variables %s are in no block; they count as existential and outermost", list)
	}
}

func errorAt(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

func (p *parser) warn(line int, format string, args ...any) {
	if p.options.Warn != nil {
		p.options.Warn(Warning{Line: line, Message: fmt.Sprintf(format, args...)})
	}
}

func (p *parser) tooMany(what string) error {
	return p.Errorf("%w: more than %d %s", ErrTooLarge, p.options.MaxLiterals, what)
}

// cutOff returns the error for a file that ends too early. If the options accept the cause, it
// only warns. A broken compressed stream is never accepted.
func (p *parser) cutOff(what string, cause error) error {
	if !p.options.Accepts(cause) || p.Err() != nil {
		return p.Errorf("%s; %w", what, cause)
	}
	p.warn(p.Line(), "%s", what)
	return nil
}

func (p *parser) otherFormat(format string) error {
	return p.Errorf("this is %s, not QDIMACS; convert it first", format)
}
