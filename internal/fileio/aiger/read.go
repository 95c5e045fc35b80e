package aiger

import (
	"bufio"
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

const (
	maxNodes = 1 << 30
	// maxLine is the greatest length, in bytes, that a line before the comment section may have.
	maxLine = 1 << 16
)

// ErrSequential is wrapped by the error for an AIGER file that has latches or properties.
var ErrSequential = errors.New("a certificate has no latches and no properties")

// ReadOptions holds the options for reading an AIGER file.
type ReadOptions struct {
	// UnnamedOutputs allows a symbol table that names only the inputs.
	UnnamedOutputs bool
	// MaxLiterals bounds the size of the circuit, where each input and each gate counts as two
	// literals. It also bounds the number of literals in the lemmas of the comment section. Zero
	// means qdimacs.DefaultMaxLiterals.
	MaxLiterals int
	// Hints makes Read parse the lemmas that a certificate's comment section holds for the
	// certificate checker.
	Hints bool
}

// Read reads a combinational circuit in text or binary AIGER, possibly compressed. Its memory use
// is proportional to the file's content, however large the counts in the header are. Faults in the
// input are of type *qdimacs.Error.
func (o ReadOptions) Read(r io.Reader) (*Circuit, error) {
	if o.MaxLiterals <= 0 {
		o.MaxLiterals = qdimacs.DefaultMaxLiterals
	}
	p := &parser{
		ReadOptions: o,
		in:          bufio.NewReaderSize(codec.Text(r), maxLine),
		gates:       map[logic.Node][2]Lit{},
		names:       map[string]string{},
		built:       map[logic.Node]Lit{0: False},
	}
	c, err := p.parse()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the AIGER file ends too early; it looks cut off")
	}
	if err != nil {
		return nil, &qdimacs.Error{Line: max(p.line, 1), Err: err}
	}
	return c, nil
}

// parser first collects a file's lines, and then builds a graph from them. The file and the graph
// number their nodes differently. All fields use the file's numbering, except that `built` maps to
// literals of the graph.
type parser struct {
	ReadOptions
	in   *bufio.Reader
	line int

	// These fields come from the header.
	binary                             bool
	largest                            Lit
	inputCount, outputCount, gateCount int

	// inputs and outputs hold the literals that the file lists. inputs is empty for a binary file,
	// which states only the number of its inputs.
	inputs, outputs []Lit
	gates           map[logic.Node][2]Lit
	// gateOrder lists the nodes of the gates, in the order in which the file defines them.
	gateOrder []logic.Node
	// names is the symbol table. Its keys are positions such as "i0" and "o3".
	names map[string]string
	// built maps a node of the file to its literal in the graph.
	built map[logic.Node]Lit
}

func (p *parser) parse() (*Circuit, error) {
	err := p.header()
	if err == nil && !p.binary {
		p.inputs, err = p.oneLiteralPerLine(p.inputCount)
	}
	if err != nil {
		return nil, err
	}
	p.outputs, err = p.oneLiteralPerLine(p.outputCount)
	if err != nil {
		return nil, err
	}
	for i := range p.gateCount {
		if err := p.gate(i); err != nil {
			return nil, err
		}
	}
	if err := p.symbolTable(); err != nil {
		return nil, err
	}
	c, err := p.build()
	if err != nil {
		return nil, err
	}
	return c, p.readComment(c)
}

// nextLine returns a line without the blanks around it. A line ends with LF, CRLF or CR.
func (p *parser) nextLine() (string, error) {
	p.line++
	var line []byte
	c, err := p.in.ReadByte()
	for ; err == nil && c != '\n' && c != '\r'; c, err = p.in.ReadByte() {
		line = append(line, c)
		if len(line) > maxLine {
			return "", errors.New("the line is too long for AIGER")
		}
	}
	if err == nil && c == '\r' {
		err = p.skipLineFeed()
	}
	if errors.Is(err, io.EOF) && len(line) > 0 {
		err = nil
	}
	return strings.Trim(string(line), " \t\x1a"), err
}

// skipLineFeed skips the next byte if it is a line feed.
func (p *parser) skipLineFeed() error {
	c, err := p.in.ReadByte()
	if err == nil && c != '\n' {
		return p.in.UnreadByte()
	}
	return err
}

// parseNumbers parses each word as a number, which must lie between 0 and `limit`.
func parseNumbers(words []string, limit Lit) ([]Lit, error) {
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

// literals reads a line of n literals.
func (p *parser) literals(n int) ([]Lit, error) {
	line, err := p.nextLine()
	if err != nil {
		return nil, err
	}
	words := strings.Fields(line)
	if len(words) != n {
		return nil, fmt.Errorf("the line has %d numbers and should have %d", len(words), n)
	}
	return parseNumbers(words, p.largest)
}

func (p *parser) oneLiteralPerLine(lines int) ([]Lit, error) {
	var all []Lit
	for range lines {
		lits, err := p.literals(1)
		if err != nil {
			return nil, err
		}
		all = append(all, lits[0])
	}
	return all, nil
}

func (p *parser) header() error {
	// These constants are the positions of the counts in an AIGER header. Any counts after the
	// number of gates count properties.
	const (
		nodes = iota
		inputs
		latches
		outputs
		gates
		properties
	)
	line, err := p.nextLine()
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	words := strings.Fields(line)
	if len(words) <= properties || words[0] != "aag" && words[0] != "aig" {
		return errors.New(`this is not AIGER: the header must read "aag M I L O A" or "aig M I L O A"`)
	}
	counts, err := parseNumbers(words[1:], maxNodes)
	if err != nil {
		return err
	}
	p.binary = words[0] == "aig"
	p.largest = 2*counts[nodes] + 1
	p.inputCount = int(counts[inputs])
	p.outputCount = int(counts[outputs])
	p.gateCount = int(counts[gates])
	hasProperties := slices.ContainsFunc(counts[properties:], func(n Lit) bool { return n != 0 })
	switch {
	case counts[latches] != 0 || hasProperties:
		return ErrSequential
	case counts[inputs]+counts[gates] > counts[nodes]:
		return errors.New("the header has more inputs and gates than nodes")
	case p.inputCount+p.gateCount > p.MaxLiterals/2+1 || p.outputCount > p.MaxLiterals:
		return fmt.Errorf("%w: more than %d literals", qdimacs.ErrTooLarge, p.MaxLiterals)
	}
	return nil
}

// gate reads the gate with the given index.
func (p *parser) gate(index int) error {
	var lits []Lit
	var err error
	if p.binary {
		lits, err = p.binaryGate(index)
	} else {
		lits, err = p.literals(3)
	}
	if err != nil {
		return err
	}
	output := lits[0]
	if _, twice := p.gates[output.Node()]; twice || output.Negative() || output == False {
		return fmt.Errorf("%d cannot be defined as a gate", output)
	}
	p.gates[output.Node()] = [2]Lit{lits[1], lits[2]}
	p.gateOrder = append(p.gateOrder, output.Node())
	return nil
}

// binaryGate reads a gate of a binary AIGER file, and returns the gate's own literal followed by
// its two inputs. The file stores each input as its difference from the literal before it in this
// list.
func (p *parser) binaryGate(index int) ([]Lit, error) {
	lits := make([]Lit, 3)
	lits[0] = logic.Node(p.inputCount + index + 1).Pos()
	for i := 1; i < len(lits); i++ {
		delta, err := binary.ReadUvarint(p.in)
		if err != nil {
			return nil, err
		}
		if delta > uint64(lits[i-1]) {
			return nil, fmt.Errorf("gate %d has a negative input", lits[0])
		}
		lits[i] = lits[i-1] - Lit(delta)
	}
	return lits, nil
}

// symbolTable reads up to the end of the file, or up to and including the line that opens the
// comment section.
func (p *parser) symbolTable() error {
	for {
		line, err := p.nextLine()
		// A name is the rest of its line, and may contain blanks.
		end := strings.IndexAny(line+" ", " \t")
		position := line[:end]
		name := strings.TrimLeft(line[end:], " \t")
		switch {
		case errors.Is(err, io.EOF) || strings.HasPrefix(line, "c"):
			// The line just read is not part of the symbol table. Step back, so that later errors
			// about the table as a whole name the table's last line.
			p.line--
			return nil
		case err != nil:
			return err
		case line == "":
		case name == "" || p.names[position] != "" || len(p.names) == p.inputCount+p.outputCount:
			return errors.New("the AIGER symbol table must give each input and output one name, " +
				"on a line of its own")
		default:
			p.names[position] = name
		}
	}
}
