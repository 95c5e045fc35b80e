package aiger

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/codec"
	"qprep/qdimacs"
)

// Read reads a combinational circuit in either form of AIGER, possibly
// compressed. Without a symbol table, ports are named by their AIGER variables.
// Memory follows the content, not the
// header's numbers. Faults are of type *qdimacs.Error.
func Read(r io.Reader) (*Circuit, error) { return ReadOptions{Hints: true}.Read(r) }

// Causes that a caller may word in its own way.
var (
	ErrSequential = errors.New("a certificate has no latches and no properties")
	ErrTooLarge   = errors.New("the header declares too many inputs and gates")
)

// ReadOptions adjusts reading. Read sets only Hints.
type ReadOptions struct {
	// UnnamedOutputs lets a symbol table leave out the outputs.
	UnnamedOutputs bool
	// MaxNodes, if positive, bounds the inputs and gates.
	MaxNodes int
	// Hints asks for the lemmas in the comment section.
	Hints bool
}

// Read is the package's Read under these options.
func (o ReadOptions) Read(r io.Reader) (*Circuit, error) {
	p := &parser{ReadOptions: o, in: bufio.NewReaderSize(codec.Text(r), 1<<16), gates: map[logic.Node][2]Lit{}, names: map[string]string{}}
	c, err := p.parse()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the AIGER file ends too early; it looks cut off")
	}
	if err != nil {
		return nil, &qdimacs.Error{Line: max(p.line, 1), Err: err}
	}
	return c, nil
}

const maxNodes = 1 << 30

type parser struct {
	ReadOptions
	in   *bufio.Reader
	line int

	binary             bool
	largest            Lit
	inputs, ands       int
	inputLits, outputs []Lit
	gates              map[logic.Node][2]Lit
	order              []logic.Node
	names              map[string]string // by position, such as "i0"
}

// fields returns the words of the next line.
func (p *parser) fields() ([]string, error) {
	line, err := p.nextLine()
	return strings.Fields(line), err
}

// nextLine returns a line without the blanks around it. A line of text ends with LF, CRLF or CR.
func (p *parser) nextLine() (string, error) {
	const longest = 1 << 16
	p.line++
	var line []byte
	c, err := p.in.ReadByte()
	for ; err == nil && c != '\n' && c != '\r'; c, err = p.in.ReadByte() {
		line = append(line, c)
		if len(line) > longest {
			return "", errors.New("the line is too long for AIGER")
		}
	}
	if next, _ := p.in.Peek(1); c == '\r' && string(next) == "\n" { // an error of Peek comes up again
		_, err = p.in.Discard(1)
	}
	if errors.Is(err, io.EOF) && len(line) > 0 {
		err = nil
	}
	return strings.Trim(string(line), " \t\x1a"), err
}

// numbers parses unsigned numbers up to the limit.
func numbers(words []string, limit Lit) ([]Lit, error) {
	lits := make([]Lit, len(words))
	for i, word := range words {
		n, err := strconv.ParseUint(word, 10, 32)
		if err != nil || Lit(n) > limit {
			return nil, fmt.Errorf("%q is not a number from 0 to %d", word, limit)
		}
		lits[i] = Lit(n)
	}
	return lits, nil
}

func (p *parser) literals(n int) ([]Lit, error) {
	words, err := p.fields()
	if err != nil {
		return nil, err
	}
	if len(words) != n {
		return nil, fmt.Errorf("the line has %d numbers and should have %d", len(words), n)
	}
	return numbers(words, p.largest)
}

func (p *parser) parse() (*Circuit, error) {
	outputs, err := p.header()
	if err != nil {
		return nil, err
	}
	if !p.binary {
		if p.inputLits, err = p.column(p.inputs); err != nil {
			return nil, err
		}
	}
	if p.outputs, err = p.column(outputs); err != nil {
		return nil, err
	}
	for i := range p.ands {
		if err := p.gate(i); err != nil {
			return nil, err
		}
	}
	if err := p.symbols(); err != nil {
		return nil, err
	}
	return p.build()
}

func (p *parser) header() (outputs int, err error) {
	const counted = 5
	words, err := p.fields()
	if err != nil && len(words) == 0 && !errors.Is(err, io.EOF) {
		return 0, err
	}
	if err != nil || len(words) <= counted || words[0] != "aag" && words[0] != "aig" {
		return 0, errors.New(`this is not AIGER: the header must read "aag M I L O A" or "aig M I L O A"`)
	}
	counts, err := numbers(words[1:], maxNodes)
	if err != nil {
		return 0, err
	}
	for _, n := range append(counts[counted:], counts[2]) {
		if n != 0 {
			return 0, ErrSequential
		}
	}
	p.binary = words[0] == "aig"
	p.largest = 2*counts[0] + 1
	p.inputs = int(counts[1])
	p.ands = int(counts[4])
	if counts[1]+counts[4] > counts[0] {
		return 0, errors.New("the header has more inputs and gates than nodes")
	}
	if p.MaxNodes > 0 && p.inputs+p.ands > p.MaxNodes {
		return 0, ErrTooLarge
	}
	return int(counts[3]), nil
}

func (p *parser) column(n int) ([]Lit, error) {
	var all []Lit
	for range n {
		lits, err := p.literals(1)
		if err != nil {
			return nil, err
		}
		all = append(all, lits[0])
	}
	return all, nil
}

func (p *parser) gate(i int) (err error) {
	lits := []Lit{logic.Node(p.inputs + i + 1).Pos(), 0, 0}
	if !p.binary {
		if lits, err = p.literals(len(lits)); err != nil {
			return err
		}
	}
	for j := 1; j < len(lits) && p.binary; j++ {
		delta, err := binary.ReadUvarint(p.in)
		if err != nil {
			return err
		}
		if delta > uint64(lits[j-1]) {
			return fmt.Errorf("gate %d has a negative input", lits[0])
		}
		lits[j] = lits[j-1] - Lit(delta)
	}
	if _, twice := p.gates[lits[0].Node()]; twice || lits[0].Negative() || lits[0] == False {
		return fmt.Errorf("%d cannot be defined as a gate", lits[0])
	}
	p.gates[lits[0].Node()] = [2]Lit{lits[1], lits[2]}
	p.order = append(p.order, lits[0].Node())
	return nil
}

func (p *parser) symbols() error {
	for {
		line, err := p.nextLine()
		// A name is the rest of its line, whatever blanks it has.
		end := strings.IndexAny(line+" ", " \t")
		position := line[:end]
		name := strings.TrimLeft(line[end:], " \t")
		switch {
		case errors.Is(err, io.EOF) || strings.HasPrefix(line, "c"):
			p.line--
			return nil
		case err != nil:
			return err
		case line == "":
		case name == "" || p.names[position] != "":
			return errors.New("the AIGER symbol table must give each input and output one name, on a line of its own")
		default:
			p.names[position] = name
		}
	}
}

func (p *parser) build() (*Circuit, error) {
	numbered := len(p.names) == 0
	for i := 0; i < len(p.outputs) && p.UnnamedOutputs; i++ {
		position := "o" + strconv.Itoa(i)
		p.names[position] = cmp.Or(p.names[position], position)
	}
	if !numbered && len(p.names) != p.inputs+len(p.outputs) {
		return nil, fmt.Errorf("the AIGER symbol table has %d names for %d inputs and outputs", len(p.names), p.inputs+len(p.outputs))
	}
	c := &Circuit{Graph: New(), Numbered: numbered}
	built := map[logic.Node]Lit{0: False}
	port := func(kind string, i int, l Lit) Port {
		if numbered && (kind == "i" || !p.UnnamedOutputs) {
			return Port{Name: strconv.Itoa(int(l.Node())), Lit: built[l.Node()]}
		}
		return Port{Name: p.names[kind+strconv.Itoa(i)], Lit: built[l.Node()].NotIf(l.Negative())}
	}
	for i, l := range p.allInputs(!numbered) {
		_, isGate := p.gates[l.Node()]
		if _, twice := built[l.Node()]; twice || isGate || l.Negative() {
			return nil, fmt.Errorf("%d cannot be an input", l)
		}
		built[l.Node()] = c.Graph.Input()
		c.Inputs = append(c.Inputs, port("i", i, l))
	}
	for _, node := range p.order {
		if err := p.buildGate(c.Graph, node, built); err != nil {
			return nil, err
		}
	}
	for i, l := range p.outputs {
		if _, defined := built[l.Node()]; !defined {
			return nil, fmt.Errorf("output %d is not defined", l)
		}
		c.Outputs = append(c.Outputs, port("o", i, l))
	}
	if slices.ContainsFunc(slices.Concat(c.Inputs, c.Outputs), func(port Port) bool { return port.Name == "" }) {
		return nil, errors.New("the symbol table names something that is no input or output")
	}
	return c, p.readComment(c, built)
}

// allInputs returns the inputs. A binary file only counts them, so unless they have
// names those that no gate reads are left out.
func (p *parser) allInputs(named bool) []Lit {
	lits := p.inputLits
	for i := 0; p.binary && named && i < p.inputs; i++ {
		lits = append(lits, logic.Node(i+1).Pos())
	}
	if !p.binary || named {
		return lits
	}
	for _, in := range p.gates {
		lits = append(lits, in[0].Node().Pos(), in[1].Node().Pos())
	}
	slices.Sort(lits)
	return slices.DeleteFunc(slices.Compact(lits), func(l Lit) bool { return l == False || int(l.Node()) > p.inputs })
}

// buildGate builds a gate after its inputs, which text files list in any order.
func (p *parser) buildGate(g *Graph, root logic.Node, built map[logic.Node]Lit) error {
	for path := []logic.Node{root}; len(path) > 0; {
		node := path[len(path)-1]
		in, defined := p.gates[node]
		if !defined || len(path) > len(p.gates) {
			return fmt.Errorf("gate %d is undefined or depends on itself", node.Pos())
		}
		a, haveA := built[in[0].Node()]
		b, haveB := built[in[1].Node()]
		switch {
		case !haveA:
			path = append(path, in[0].Node())
		case !haveB:
			path = append(path, in[1].Node())
		default:
			built[node] = g.And(a.NotIf(in[0].Negative()), b.NotIf(in[1].Negative()))
			path = path[:len(path)-1]
		}
	}
	return nil
}
