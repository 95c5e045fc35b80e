package qcir

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/memory"
	"qprep/internal/fileio/codec"
	"qprep/qdimacs"
)

// ReadOptions adjusts reading, as it does for QDIMACS. The inputs of gates count as
// literals. Force also lets the first of two different definitions of a gate hold.
type ReadOptions qdimacs.ReadOptions

// Read reads QCIR, plain or compressed with gzip, bzip2, xz or zstd. A name that is a
// positive number stands for that number, and the others get unused ones. Faults in the
// input are of type *qdimacs.Error.
func Read(r io.Reader) (*Circuit, error) { return ReadOptions{}.Read(r) }

// Read is the package's Read under these options.
func (o ReadOptions) Read(r io.Reader) (*Circuit, error) {
	const bytesPerLiteral, spareBytes = 64, 64 << 20
	if o.MaxLiterals <= 0 {
		o.MaxLiterals = qdimacs.DefaultMaxLiterals
	}
	o.MaxLiterals = min(o.MaxLiterals, math.MaxInt32/2)
	p := &parser{options: o, symbols: symbols{list: make([]symbol, 1), byName: map[string]qdimacs.Var{}}}
	p.lexer = lexer{in: bufio.NewReaderSize(codec.Text(r), 1<<16), left: int64(o.MaxLiterals)*bytesPerLiteral + spareBytes, line: 1, tokenLine: 1}
	for t := p.next(); t != end; t = p.next() {
		p.statement(t)
	}
	c := p.finish()
	if p.err != nil {
		return nil, p.err
	}
	return c, nil
}

// parser builds a circuit over the indices of the symbols, which finish turns into numbers.
type parser struct {
	lexer
	symbols
	options  ReadOptions
	circuit  Circuit
	free     []qdimacs.Var
	literals int
	scratch  []qdimacs.Lit
	// spare is where the inputs of gates are cut from.
	spare []qdimacs.Lit
}

func (p *parser) unexpected(t token, wanted string) {
	switch t {
	case end:
		p.fail(p.tokenLine, "file ends inside a statement; %w", qdimacs.ErrCutOff)
	case word:
		p.fail(p.tokenLine, "%q stands where %s should", p.text, wanted)
	default:
		p.fail(p.tokenLine, "%q stands where %s should", string(t), wanted)
	}
}

// forgive turns the fault that was just found into a warning, if the caller forces reading.
func (p *parser) forgive(line int, format string, args ...any) bool {
	if p.options.Force && p.err == nil && p.options.Warn != nil {
		p.options.Warn(qdimacs.Warning{Line: line, Message: fmt.Sprintf(format, args...)})
	}
	return p.options.Force
}

func (p *parser) statement(t token) {
	if t != word {
		p.unexpected(t, "a keyword or the name of a gate")
		return
	}
	head, line := string(p.text), p.tokenLine
	t = p.next()
	switch t {
	case '=':
		p.gate(p.intern([]byte(head), line), line)
	case '(':
		p.declaration(strings.ToLower(head), line)
	default:
		p.unexpected(t, `"=" or "("`)
	}
}

// arguments reads literals up to a closing mark. They are valid until the next call.
func (p *parser) arguments(closing token) []qdimacs.Lit {
	p.scratch = p.scratch[:0]
	for sign, signed := qdimacs.Lit(1), false; ; {
		t := p.next()
		switch {
		case t == '-':
			sign, signed = -sign, true
		case t == word:
			p.scratch, sign, signed = append(p.scratch, sign*qdimacs.Lit(p.intern(p.text, p.tokenLine))), 1, false
			p.count()
		case t == ',' && !signed:
		case t == closing && !signed || t == end && p.forgive(p.tokenLine, "file ends inside a statement"):
			p.count()
			return p.scratch
		default:
			p.unexpected(t, "a name or "+strconv.Quote(string(closing)))
			return nil
		}
	}
}

func (p *parser) count() {
	p.literals++
	if p.literals > p.options.MaxLiterals {
		p.fail(p.tokenLine, "%w: more than %d literals", qdimacs.ErrTooLarge, p.options.MaxLiterals)
	}
}

// variables reads the variables of a quantifier, each once.
func (p *parser) variables(closing token, inPrefix bool) (vars []qdimacs.Var) {
	p.quantifiers++
	for _, l := range p.arguments(closing) {
		switch s := &p.list[l.Var()]; {
		case l < 0:
			p.fail(p.tokenLine, "the quantified variable %s is negated", p.name(l.Var()))
		case s.quantifier == p.quantifiers:
		case s.inPrefix && inPrefix:
			p.fail(p.tokenLine, "variable %s is in two quantifier blocks", p.name(l.Var()))
		case s.gate != 0:
			p.fail(p.tokenLine, "%s is quantified, but line %d defines it as a gate", p.name(l.Var()), p.circuit.Gates[s.gate-1].Line)
		default:
			s.quantifier, s.inPrefix, vars = p.quantifiers, s.inPrefix || inPrefix, append(vars, l.Var())
		}
	}
	return vars
}

func (p *parser) declaration(keyword string, line int) {
	c := &p.circuit
	switch keyword {
	case "free":
		p.free = append(p.free, p.variables(')', true)...)
	case string(Exists):
		c.Prefix = append(c.Prefix, qdimacs.Block{Quantifier: qdimacs.Exists, Vars: p.variables(')', true)})
	case string(ForAll):
		c.Prefix = append(c.Prefix, qdimacs.Block{Quantifier: qdimacs.ForAll, Vars: p.variables(')', true)})
	case "output":
		if lits := p.arguments(')'); len(lits) != 1 || c.Output != 0 && c.Output != lits[0] {
			p.fail(line, "a circuit has exactly one output")
		} else {
			c.Output = lits[0]
		}
	default:
		p.fail(line, "%q is none of free, exists, forall and output", keyword)
	}
}

func (p *parser) kind() Kind {
	if t := p.next(); t != word {
		p.unexpected(t, "the kind of a gate")
		return ""
	}
	kinds := [...]Kind{And, Or, Xor, Ite, Exists, ForAll}
	at := slices.IndexFunc(kinds[:], func(k Kind) bool { return strings.EqualFold(string(k), string(p.text)) })
	name := string(p.text)
	if t := p.next(); t != '(' {
		p.unexpected(t, `"("`)
	}
	if at < 0 {
		p.fail(p.tokenLine, "%q is none of the gates %v", name, kinds)
		return ""
	}
	return kinds[at]
}

func (p *parser) gate(output qdimacs.Var, line int) {
	g := Gate{Output: output, Kind: p.kind(), Line: line}
	quantifies := g.Kind == Exists || g.Kind == ForAll
	if quantifies {
		g.Bound = p.variables(';', false)
	}
	inputs := p.arguments(')')
	if len(p.spare) < len(inputs) {
		p.spare = make([]qdimacs.Lit, len(inputs)+min(p.literals, 1<<16))
	}
	n := copy(p.spare, inputs)
	g.Inputs, p.spare = p.spare[:n:n], p.spare[n:]
	switch s := &p.list[output]; {
	case quantifies && n != 1 || g.Kind == Ite && n != 3:
		p.fail(line, "this %s gate cannot have %d inputs", g.Kind, n)
	case s.quantifier != 0:
		p.fail(line, "%s is quantified, and cannot also be a gate", p.name(output))
	case s.gate == 0:
		p.circuit.Gates = append(memory.Reserve(p.circuit.Gates, 1), g)
		s.gate = int32(len(p.circuit.Gates))
	case !alike(g, p.circuit.Gates[s.gate-1]):
		const twice = "gate %s is defined in different ways on lines %d and %d"
		if first := p.circuit.Gates[s.gate-1].Line; !p.forgive(line, twice+"; the first holds", p.name(output), first, line) {
			p.fail(line, twice+" (under --force the first holds)", p.name(output), first, line)
		}
	}
}

func alike(a, b Gate) bool {
	normal := func(g Gate) []qdimacs.Lit {
		if g.Kind == Ite {
			return g.Inputs
		}
		sorted := slices.Sorted(slices.Values(g.Inputs))
		if g.Kind == Xor {
			return sorted
		}
		return slices.Compact(sorted)
	}
	return a.Kind == b.Kind && slices.Equal(normal(a), normal(b)) && slices.Equal(a.Bound, b.Bound)
}
