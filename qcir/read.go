package qcir

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/flat"
	"qprep/internal/fileio/codec"
	"qprep/qdimacs"
)

// ReadOptions adjusts reading, as it does for QDIMACS. The inputs of gates count as
// literals. Force also lets the last of two different definitions of a gate hold.
type ReadOptions qdimacs.ReadOptions

// Read reads QCIR or QAIGER, plain or compressed with gzip, bzip2, xz or zstd. A name that is a
// positive number stands for that number, and the others get unused ones. Faults in the
// input are of type *qdimacs.Error.
func Read(r io.Reader) (*Circuit, error) { return ReadOptions{}.Read(r) }

// Read is the package's Read under these options.
func (o ReadOptions) Read(r io.Reader) (*Circuit, error) {
	c, err := o.ReadAny(r)
	if err == nil && c.Depends != nil {
		return nil, &qdimacs.Error{Line: 1, Err: errors.New("this is DQCIR, not QCIR: it has dependency sets")}
	}
	return c, err
}

// ReadAny is Read for DQCIR too, in which a line "depend(Y, U1, U2, …)" gives an existential its dependency set.
func (o ReadOptions) ReadAny(r io.Reader) (*Circuit, error) {
	const bytesPerLiteral, spareBytes = 64, 64 << 20
	if o.MaxLiterals <= 0 {
		o.MaxLiterals = qdimacs.DefaultMaxLiterals
	}
	o.MaxLiterals = min(o.MaxLiterals, math.MaxInt32/2)
	in := bufio.NewReaderSize(codec.Text(r), 1<<16)
	p := &parser{options: o, symbols: symbols{list: make([]symbol, 1), byName: map[string]qdimacs.Var{}}}
	p.lexer = lexer{in: in, left: int64(o.MaxLiterals)*bytesPerLiteral + spareBytes, line: 1, tokenLine: 1}
	if head, _ := in.Peek(aigerHead); isAIGER(head) { // a read error comes up again
		return p.qaiger()
	}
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
	depends  []dependLine
	literals int
	// topDown tells that some gate is used before its definition.
	topDown bool
	// cut tells that the text ended inside the statement being read.
	cut     bool
	scratch []qdimacs.Lit
	// spare is where the inputs of gates are cut from.
	spare []qdimacs.Lit
}

func (p *parser) unexpected(t token, wanted string) {
	switch t {
	case end:
		p.cutOff(p.tokenLine, "file ends inside a statement")
	case word:
		p.fail(p.tokenLine, "%q stands where %s should", p.text, wanted)
	default:
		p.fail(p.tokenLine, "%q stands where %s should", string(t), wanted)
	}
}

func (p *parser) warn(line int, format string, args ...any) {
	if p.err == nil && p.options.Warn != nil {
		p.options.Warn(qdimacs.Warning{Line: line, Message: fmt.Sprintf(format, args...)})
	}
}

// cutOff reports a missing end, as a warning if the caller forces reading.
func (p *parser) cutOff(line int, what string) {
	if p.options.Force || p.options.Tolerate != nil && errors.Is(p.options.Tolerate, qdimacs.ErrCutOff) && !errors.Is(p.options.Tolerate, qdimacs.ErrShortCount) {
		p.warn(line, "%s", what)
	} else {
		p.fail(line, "%s; %w", what, qdimacs.ErrCutOff)
	}
}

// ErrRedefined is the cause when a gate is defined twice in different ways.
var ErrRedefined = errors.New("is defined in different ways")

func (p *parser) statement(t token) {
	if t != word {
		p.unexpected(t, "a keyword or the name of a gate")
		return
	}
	head := string(p.text)
	line := p.tokenLine
	t = p.next()
	switch t {
	case '=':
		if kind := p.kind(); kind != "" {
			p.gate(Gate{Output: p.intern([]byte(head), line), Kind: kind, Line: line})
		}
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
			sign = -sign
			signed = true
		case t == word:
			p.scratch = append(p.scratch, sign*qdimacs.Lit(p.intern(p.text, p.tokenLine)))
			sign = 1
			signed = false
			p.count()
		case t == ',' && !signed:
		case t == closing && !signed:
			p.count()
			return p.scratch
		case t == end:
			p.unexpected(t, "")
			p.cut = true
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
func (p *parser) variables(closing token, inPrefix bool) []qdimacs.Var {
	return p.quantify(p.arguments(closing), inPrefix)
}

func (p *parser) quantify(lits []qdimacs.Lit, inPrefix bool) (vars []qdimacs.Var) {
	p.quantifiers++
	for _, l := range lits {
		switch s := &p.list[l.Var()]; {
		case l < 0:
			p.fail(p.tokenLine, "the quantified variable %s is negated", p.name(l.Var()))
		case s.quantifier == p.quantifiers:
		case s.inPrefix && inPrefix:
			p.fail(p.tokenLine, "variable %s is in two quantifier blocks", p.name(l.Var()))
		case s.gate != 0:
			p.fail(p.tokenLine, "%s is quantified, but line %d defines it as a gate", p.name(l.Var()), p.circuit.Gates[s.gate-1].Line)
		default:
			s.quantifier = p.quantifiers
			s.inPrefix = s.inPrefix || inPrefix
			vars = append(vars, l.Var())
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
	case "depend":
		p.depend(line)
	case "output":
		switch lits := p.arguments(')'); {
		case p.cut && len(lits) == 0:
		case len(lits) != 1 || c.Output != 0 && c.Output != lits[0]:
			p.fail(line, "a circuit has exactly one output")
		default:
			c.Output = lits[0]
		}
	default:
		p.fail(line, "%q is none of free, exists, forall, depend and output", keyword)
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
		return ""
	}
	if at < 0 {
		p.fail(p.tokenLine, "%q is none of the gates %v", name, kinds)
		return ""
	}
	return kinds[at]
}

// gate reads the arguments of a gate. One that is cut off keeps those that it has, or is
// left out if they are too few.
func (p *parser) gate(g Gate) {
	quantifies := g.Kind == Exists || g.Kind == ForAll
	if quantifies {
		g.Bound = p.variables(';', false)
	}
	var inputs []qdimacs.Lit
	if !p.cut {
		inputs = p.arguments(')')
	}
	if len(p.spare) < len(inputs) {
		p.spare = make([]qdimacs.Lit, len(inputs)+min(p.literals, 1<<16))
	}
	n := copy(p.spare, inputs)
	g.Inputs = p.spare[:n:n]
	p.spare = p.spare[n:]
	switch s, misfit := &p.list[g.Output], quantifies && n != 1 || g.Kind == Ite && n != 3; {
	case misfit && p.cut:
	case misfit:
		p.fail(g.Line, "this %s gate cannot have %d inputs", g.Kind, n)
	case s.quantifier != 0:
		p.fail(g.Line, "%s is quantified, and cannot also be a gate", p.name(g.Output))
	case s.gate == 0:
		p.circuit.Gates = append(flat.Reserve(p.circuit.Gates, 1), g)
		s.gate = int32(len(p.circuit.Gates))
	default:
		p.redefine(&p.circuit.Gates[s.gate-1], g)
	}
}

func (p *parser) redefine(known *Gate, g Gate) {
	switch {
	case alike(g, *known):
	case p.options.Force || errors.Is(p.options.Tolerate, ErrRedefined):
		p.warn(g.Line, "gate %s %v on lines %d and %d; the last holds", p.name(g.Output), ErrRedefined, known.Line, g.Line)
		*known = g
	default:
		p.fail(g.Line, "gate %s %w on lines %d and %d", p.name(g.Output), ErrRedefined, known.Line, g.Line)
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
