package qdimacs

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/flat"
	"qprep/internal/fileio/scan"
)

// Error is a fault in the input. Its field Line counts from 1, and its field
// Err is the cause.
type Error = scan.Error

// Causes that a caller may want to tell apart with errors.Is.
var (
	ErrCutOff   = errors.New("it looks cut off")
	ErrTooLarge = errors.New("input is too large")
	// ErrShortCount is the kind of ErrCutOff in which only whole clauses are missing.
	ErrShortCount = fmt.Errorf("%w", ErrCutOff)
)

// DefaultMaxLiterals is the limit when ReadOptions names none.
const DefaultMaxLiterals = 500_000_000

// Comments and blanks are not stored, so only the time to read them needs a
// bound: this many bytes for each literal allowed, and a flat allowance.
const (
	bytesPerLiteral = 32
	spareBytes      = 64 << 20
)

// Warning is an oddity of an input that was read all the same.
type Warning struct {
	Line    int
	Message string
}

// ReadOptions adjusts reading. The zero value is what Read uses.
type ReadOptions struct {
	// Force accepts a file that looks cut off.
	Force bool
	// Tolerate, if set, is one cause that is accepted as under Force, such as ErrShortCount.
	Tolerate error
	// MaxLiterals bounds the literals, and likewise the clauses and the
	// variables of the prefix. Zero means DefaultMaxLiterals.
	MaxLiterals int
	// Warn, if set, receives the warnings.
	Warn func(Warning)
}

// Read reads QDIMACS or DIMACS, plain or compressed with gzip, bzip2, xz or
// zstd. Faults in the input are of type *Error.
func Read(r io.Reader) (*Formula, error) { return ReadOptions{}.Read(r) }

// Read is the package's Read under these options.
func (o ReadOptions) Read(r io.Reader) (*Formula, error) {
	p, err := o.parse(r, false)
	if err != nil {
		return nil, err
	}
	return p.formula, nil
}

func (o ReadOptions) parse(r io.Reader, dqbf bool) (*parser, error) {
	if o.MaxLiterals <= 0 {
		o.MaxLiterals = DefaultMaxLiterals
	}
	p := &parser{Scanner: scan.New(r), options: o, formula: &Formula{}}
	if dqbf {
		p.dependencies = [][]Var{}
	}
	p.MaxBytes = min(int64(o.MaxLiterals), math.MaxInt64/2/bytesPerLiteral)*bytesPerLiteral + spareBytes
	err := p.parse()
	if errors.Is(err, scan.ErrTooLong) {
		err = &Error{Line: p.Line(), Err: fmt.Errorf("%w: more than %d bytes of text", ErrTooLarge, p.MaxBytes)}
	}
	return p, err
}

type parser struct {
	*scan.Scanner
	options    ReadOptions
	formula    *Formula
	declared   int // clauses, by the header
	headerLine int
	blockLines []int
	bound      int // variables in the prefix
	// dependencies has the sets of the "d" lines by block, up to the last such line. It is nil if there may be none.
	dependencies [][]Var
}

func (p *parser) parse() error {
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
	return p.checkCounts()
}

func (p *parser) warn(line int, format string, args ...any) {
	if p.options.Warn != nil {
		p.options.Warn(Warning{Line: line, Message: fmt.Sprintf(format, args...)})
	}
}

// next returns the next token outside comments.
func (p *parser) next() scan.Kind {
	for {
		kind := p.Next()
		if kind != scan.Word || !p.IsComment() {
			return kind
		}
		p.SkipLine()
	}
}

func (p *parser) tooMany(what string) error {
	return p.Errorf("%w: more than %d %s", ErrTooLarge, p.options.MaxLiterals, what)
}

// cutOff reports a missing end, as a warning if the caller forces reading.
func (p *parser) cutOff(what string, cause error) error {
	if !p.options.Force && !errors.Is(cause, p.options.Tolerate) || p.Err() != nil {
		return p.Errorf("%s; %w", what, cause)
	}
	p.warn(p.Line(), "%s", what)
	return nil
}

// quantifier returns the quantifier that the last token names, if any.
func (p *parser) quantifier() (Quantifier, bool) {
	text := strings.ToLower(p.Text())
	return Quantifier(text[0]), text == "e" || text == "a" || text == "d" && p.dependencies != nil
}

// prefix reads the quantifier lines and returns the token after them.
func (p *parser) prefix() (scan.Kind, error) {
	for {
		kind := p.next()
		if kind != scan.Word {
			return kind, nil
		}
		q, ok := p.quantifier()
		if !ok {
			return kind, nil
		}
		read := func() error { return p.block(q) }
		if q == 'd' {
			read = p.dependency
		}
		if err := read(); err != nil {
			return kind, err
		}
	}
}

func (p *parser) block(q Quantifier) error {
	line := p.Line()
	var vars []Var
	for {
		switch kind := p.next(); {
		case kind == scan.Word:
			if _, ok := p.quantifier(); ok {
				return p.Errorf("the quantifier block of line %d lacks its closing 0", line)
			}
			return p.NoNumber()
		case kind == scan.End || p.Number == 0:
			if len(vars) > 0 {
				p.formula.Prefix = append(flat.Reserve(p.formula.Prefix, 1), Block{Quantifier: q, Vars: vars})
				p.blockLines = append(p.blockLines, line)
			}
			if kind == scan.End {
				return p.cutOff("file ends inside a quantifier block", ErrCutOff)
			}
			return nil
		case p.Number < 0:
			return p.Errorf("negative number %d in the quantifier block of line %d", p.Number, line)
		}
		p.bound++
		if p.bound > p.options.MaxLiterals {
			return p.tooMany("variables in the prefix")
		}
		vars = append(flat.Reserve(vars, 1), Var(p.Number))
		room := min(cap(vars)-len(vars), p.options.MaxLiterals-p.bound)
		more := len(scan.Variables(p.Scanner, vars[len(vars):][:0:room]))
		vars = vars[:len(vars)+more]
		p.bound = p.bound + more
	}
}

// checkPrefix refuses a variable in two blocks and drops one that is repeated
// within a block.
func (p *parser) checkPrefix() error {
	prefix := p.formula.Prefix
	seen := newVarSet(p.formula.MaxVar(), p.bound)
	for i := range prefix {
		if at := slices.IndexFunc(prefix[i].Vars, seen.has); at >= 0 {
			return &Error{Line: p.blockLines[i], Err: fmt.Errorf("variable %d is in two quantifier blocks", prefix[i].Vars[at])}
		}
		kept := prefix[i].Vars[:0]
		for _, v := range prefix[i].Vars {
			if !seen.has(v) {
				seen.add(v)
				kept = append(kept, v)
			} else if len(p.dependencies) > 0 {
				return &Error{Line: p.blockLines[i], Err: fmt.Errorf("variable %d is declared twice", v)}
			}
		}
		prefix[i].Vars = kept
	}
	return nil
}

// matrix reads the clauses; kind is their first token.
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
		room := m.flat().Room(0)
		m.flat().Filled(scan.Clauses(p.Scanner, room[:min(len(room), limit-max(m.Literals(), m.Len()))]))
	}
	if kind == scan.Word {
		if err := p.afterClauses(); err != nil {
			return err
		}
	}
	if len(clause) == 0 {
		return p.Err()
	}
	m.Add(clause...)
	return p.cutOff("the last clause lacks its closing 0", ErrCutOff)
}

// afterClauses explains a word among the clauses. Only the trailer of the
// SATLIB files, a % and a 0, is no fault.
func (p *parser) afterClauses() error {
	if _, ok := p.quantifier(); ok && p.First() {
		return p.Errorf("quantifier line after a clause; the prefix must come first")
	}
	switch word := strings.ToLower(p.Text()); {
	case word == "d" && p.First():
		return p.foreign("DQDIMACS")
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

func (p *parser) checkCounts() error {
	f := p.formula
	if n := f.Matrix.Len(); n < p.declared {
		if err := p.cutOff(fmt.Sprintf("file ends after %d of %d clauses", n, p.declared), ErrShortCount); err != nil {
			return err
		}
	} else if n > p.declared {
		p.warn(p.headerLine, "the header says %d clauses, the file has %d", p.declared, n)
	}
	if largest := f.MaxVar(); largest > f.Variables {
		p.warn(p.headerLine, "the header says %d variables, the file goes up to %d", f.Variables, largest)
		f.Variables = largest
	}
	// Without a prefix the file is plain DIMACS, in which all variables are meant to be free.
	if p.options.Warn == nil || len(f.Prefix) == 0 {
		return nil
	}
	switch free := f.free(); len(free) {
	case 0:
	case 1:
		p.warn(p.blockLines[0], "variable %d is in no block; it counts as existential and outermost", free[0])
	default:
		p.warn(p.blockLines[0], "variables %s are in no block; they count as existential and outermost", scan.Some(free, func(v Var) string { return strconv.Itoa(int(v)) }))
	}
	return nil
}
