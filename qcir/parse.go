package qcir

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/flat"
	"qprep/qdimacs"
)

// parser reads the statements of a file into a circuit. During parsing, the circuit's variables and
// gates are identified by their indices in the symbol table. Afterwards, `finish` gives them their
// final numbers.
type parser struct {
	lexer
	symbols
	options qdimacs.ReadOptions

	circuit Circuit
	// free lists the variables of the "free" statements.
	free    []qdimacs.Var
	depends []dependLine
	// size counts the arguments and statements so far, for the limit on the input's size.
	size int
	// quantifiers counts the quantifier blocks and quantifier gates so far.
	quantifiers int32
	// truncated is true if the text ended inside the current list of arguments.
	truncated bool
	// arguments holds the list of arguments that was read last.
	arguments []qdimacs.Lit
	// arena is the unused rest of a large allocation. The input lists of gates are sliced from it,
	// to save allocations.
	arena []qdimacs.Lit
}

func (p *parser) warn(line int, format string, args ...any) {
	if p.err == nil && p.options.Warn != nil {
		p.options.Warn(qdimacs.Warning{Line: line, Message: fmt.Sprintf(format, args...)})
	}
}

// cutOff records an error because the file ends too early. If the options accept such a file,
// cutOff gives only a warning.
func (p *parser) cutOff(line int, what string) {
	if p.options.Accepts(qdimacs.ErrCutOff) {
		p.warn(line, "%s", what)
	} else {
		p.fail(line, "%s; %w", what, qdimacs.ErrCutOff)
	}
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

// statement reads a declaration or a gate. `first` is its first token, which was already read.
func (p *parser) statement(first token) {
	if first != word {
		p.unexpected(first, "a keyword or the name of a gate")
		return
	}
	head := string(p.text)
	line := p.tokenLine
	switch t := p.next(); t {
	case '=':
		if kind, ok := p.gateKind(); ok {
			p.gate(Gate{Output: p.intern([]byte(head), line), Kind: kind, Line: line})
		}
	case '(':
		p.declaration(strings.ToLower(head), line)
	default:
		p.unexpected(t, `"=" or "("`)
	}
}

// literals reads a list of literals that ends with the token given in `closing`, such as ")". The
// returned list is valid until the next call.
func (p *parser) literals(closing token) []qdimacs.Lit {
	p.arguments = p.arguments[:0]
	sign := qdimacs.Lit(1)
	afterMinus := false
	for {
		t := p.next()
		switch {
		case t == '-':
			sign = -sign
			afterMinus = true
		case t == word:
			p.arguments = append(p.arguments, sign*qdimacs.Lit(p.intern(p.text, p.tokenLine)))
			sign = 1
			afterMinus = false
			p.countTowardsLimit()
		case t == ',' && !afterMinus:
		case t == closing && !afterMinus:
			p.countTowardsLimit()
			return p.arguments
		case t == end:
			p.unexpected(t, "")
			p.truncated = true
			return p.arguments
		default:
			p.unexpected(t, "a name or "+strconv.Quote(string(closing)))
			return nil
		}
	}
}

func (p *parser) countTowardsLimit() {
	p.size++
	if p.size > p.options.MaxLiterals {
		p.fail(p.tokenLine, "%w: more than %d literals", qdimacs.ErrTooLarge, p.options.MaxLiterals)
	}
}

// scope says whether a quantifier is in the prefix or is a quantifier gate.
type scope int

const (
	inPrefix scope = iota
	inGate
)

// bind records that one quantifier binds the given names, and returns their variables without
// repetitions.
func (p *parser) bind(names []qdimacs.Lit, where scope) (vars []qdimacs.Var) {
	p.quantifiers++
	for _, l := range names {
		v := l.Var()
		s := &p.list[v]
		switch {
		case l < 0:
			p.fail(p.tokenLine, "the quantified variable %s is negated", p.name(v))
		// A name that is repeated within one quantifier is ignored.
		case s.lastQuantifier == p.quantifiers:
		case s.inPrefix && where == inPrefix:
			p.fail(p.tokenLine, "variable %s is in two quantifier blocks", p.name(v))
		case s.isGate():
			definition := p.circuit.Gates[s.gate-1].Line
			p.fail(p.tokenLine, "%s is quantified, but line %d defines it as a gate", p.name(v), definition)
		default:
			s.lastQuantifier = p.quantifiers
			s.inPrefix = s.inPrefix || where == inPrefix
			vars = append(vars, v)
		}
	}
	return vars
}

// declaration reads a statement that starts with a keyword, after its opening parenthesis.
func (p *parser) declaration(keyword string, line int) {
	switch keyword {
	case "free":
		p.free = append(p.free, p.bind(p.literals(')'), inPrefix)...)
	case "exists":
		p.block(qdimacs.Exists)
	case "forall":
		p.block(qdimacs.ForAll)
	case "depend":
		p.depend(line)
	case "output":
		p.output(line)
	default:
		p.fail(line, "%q is none of free, exists, forall, depend and output", keyword)
	}
}

func (p *parser) block(q qdimacs.Quantifier) {
	vars := p.bind(p.literals(')'), inPrefix)
	p.circuit.Prefix = append(p.circuit.Prefix, qdimacs.Block{Quantifier: q, Vars: vars})
}

func (p *parser) output(line int) {
	lits := p.literals(')')
	earlier := p.circuit.Output
	switch {
	case p.truncated && len(lits) == 0:
	case len(lits) != 1 || earlier != 0 && earlier != lits[0]:
		p.fail(line, "a circuit has exactly one output")
	default:
		p.circuit.Output = lits[0]
	}
}

// gateKind reads the keyword of a gate and the opening parenthesis after it.
func (p *parser) gateKind() (kind Kind, ok bool) {
	if t := p.next(); t != word {
		p.unexpected(t, "the kind of a gate")
		return "", false
	}
	keyword := string(p.text)
	if t := p.next(); t != '(' {
		p.unexpected(t, `"("`)
		return "", false
	}
	kinds := [...]Kind{And, Or, Xor, Ite, Exists, ForAll}
	for _, kind := range kinds {
		if strings.EqualFold(string(kind), keyword) {
			return kind, true
		}
	}
	p.fail(p.tokenLine, "%q is none of the gates %v", keyword, kinds)
	return "", false
}

// gate reads the arguments of a gate, and adds the gate to the circuit. If the file is cut off
// inside the gate, the gate keeps the inputs that were read. Such a gate is left out if it has too
// few inputs for its kind.
func (p *parser) gate(g Gate) {
	if g.Kind.quantifies() {
		g.Bound = p.bind(p.literals(';'), inGate)
	}
	var inputs []qdimacs.Lit
	if !p.truncated {
		inputs = p.literals(')')
	}
	g.Inputs = p.store(inputs)
	s := &p.list[g.Output]
	switch {
	case !g.Kind.takes(len(inputs)):
		if !p.truncated {
			p.fail(g.Line, "this %s gate cannot have %d inputs", g.Kind, len(inputs))
		}
	case s.isQuantified():
		p.fail(g.Line, "%s is quantified, and cannot also be a gate", p.name(g.Output))
	case s.isGate():
		p.redefine(&p.circuit.Gates[s.gate-1], g)
	default:
		p.circuit.Gates = append(flat.Reserve(p.circuit.Gates, 1), g)
		s.gate = int32(len(p.circuit.Gates))
	}
}

// store returns a copy of a gate's inputs. The copy is sliced from a large allocation that many
// gates share.
func (p *parser) store(inputs []qdimacs.Lit) []qdimacs.Lit {
	const maxSpare = 1 << 16
	if len(p.arena) < len(inputs) {
		p.arena = make([]qdimacs.Lit, len(inputs)+min(p.size, maxSpare))
	}
	n := copy(p.arena, inputs)
	stored := p.arena[:n:n]
	p.arena = p.arena[n:]
	return stored
}

// redefine handles a second definition of a gate.
func (p *parser) redefine(first *Gate, second Gate) {
	if sameDefinition(*first, second) {
		return
	}
	fault := fmt.Errorf("gate %s %w on lines %d and %d",
		p.name(second.Output), ErrRedefined, first.Line, second.Line)
	if !p.options.Accepts(ErrRedefined) {
		p.fail(second.Line, "%w", fault)
		return
	}
	p.warn(second.Line, "%v; the last holds", fault)
	*first = second
}

func sameDefinition(a, b Gate) bool {
	return a.Kind == b.Kind &&
		slices.Equal(canonicalInputs(a), canonicalInputs(b)) &&
		slices.Equal(a.Bound, b.Bound)
}

// canonicalInputs returns a gate's inputs in a normal form for comparing gates. The inputs are
// sorted unless the gate is an if-then-else. Repeated inputs are removed unless the gate is an
// if-then-else or an XOR.
func canonicalInputs(g Gate) []qdimacs.Lit {
	if g.Kind == Ite {
		return g.Inputs
	}
	sorted := slices.Sorted(slices.Values(g.Inputs))
	if g.Kind == Xor {
		return sorted
	}
	return slices.Compact(sorted)
}
