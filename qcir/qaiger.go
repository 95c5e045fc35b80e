package qcir

// This file reads QAIGER: an AIGER file without latches and with one output, whose inputs are
// named "LEVEL NAME". Even levels are existential, and lower levels are outer.

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

func (p *parser) qaiger() (*Circuit, error) {
	file, err := p.readAIGER()
	if err != nil {
		return nil, err
	}
	// indexOf gives, for each AIGER node, the node's index in the parser's symbol table.
	indexOf := make([]qdimacs.Var, file.Graph.Len())
	if err := p.qaigerPrefix(file.Inputs, indexOf); err != nil {
		return nil, err
	}
	p.qaigerGates(file, indexOf)
	c, err := p.finish()
	if err != nil {
		return nil, err
	}
	c.Ports = map[qdimacs.Var]string{}
	for _, port := range file.Inputs {
		c.Ports[p.list[indexOf[port.Lit.Node()]].number] = port.Name
	}
	return c, nil
}

// readAIGER reads a combinational AIGER file with one output.
func (p *parser) readAIGER() (*aiger.Circuit, error) {
	file, err := aiger.ReadOptions{UnnamedOutputs: true, MaxLiterals: p.options.MaxLiterals}.Read(p.in)
	switch {
	case errors.Is(err, aiger.ErrSequential):
		return nil, notQAIGER("it has latches or properties")
	case err != nil:
		return nil, err
	case len(file.Outputs) != 1:
		return nil, notQAIGER("it has %d outputs", len(file.Outputs))
	}
	return file, nil
}

func notQAIGER(format string, args ...any) error {
	return &qdimacs.Error{Line: 1, Err: fmt.Errorf("this is AIGER, but not QAIGER: "+format, args...)}
}

// qaigerPrefix adds a quantified variable for each input of the AIGER file. It sets indexOf[n], for
// the input's node n, to the variable's index in the parser's symbol table.
func (p *parser) qaigerPrefix(inputs []aiger.Port, indexOf []qdimacs.Var) error {
	byLevel := map[uint64][]qdimacs.Var{}
	seen := map[string]bool{}
	for _, port := range inputs {
		level, name, err := parseInputName(port.Name)
		if err != nil {
			return err
		}
		index := p.intern([]byte(name), 1)
		// Inputs at different quantifier levels may have the same name, as in the time steps of an
		// unrolled transition system. A repeated name gets the suffix "@LEVEL".
		if p.list[index].inPrefix {
			index = p.intern(fmt.Appendf(nil, "%s@%d", name, level), 1)
		}
		if p.list[index].inPrefix || seen[port.Name] {
			return notQAIGER("two inputs are named %q", port.Name)
		}
		seen[port.Name] = true
		p.list[index].inPrefix = true
		p.list[index].lastQuantifier = 1
		indexOf[port.Lit.Node()] = index
		byLevel[level] = append(byLevel[level], index)
	}
	for _, level := range slices.Sorted(maps.Keys(byLevel)) {
		block := qdimacs.Block{Quantifier: qdimacs.Exists, Vars: byLevel[level]}
		if level%2 == 1 {
			block.Quantifier = qdimacs.ForAll
		}
		p.circuit.Prefix = append(p.circuit.Prefix, block)
	}
	return nil
}

// parseInputName splits the name of a QAIGER input, which has the form "LEVEL NAME". In a solver's
// answer, blanks separate names and a leading minus is the sign. So parseInputName replaces the
// blanks in NAME by underscores, and puts an underscore before a leading minus.
func parseInputName(text string) (level uint64, name string, err error) {
	const malformed = `the input %q is not named "LEVEL NAME"`
	words := strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\t' })
	if len(words) < 2 {
		return 0, "", notQAIGER(malformed, text)
	}
	level, err = strconv.ParseUint(words[0], 10, 32)
	if err != nil {
		return 0, "", notQAIGER(malformed, text)
	}
	name = strings.Join(words[1:], "_")
	if name[0] == '-' {
		name = "_" + name
	}
	if len(name) > maxName || !isPlainText([]byte(name)) {
		return 0, "", notQAIGER("the name %q is too long or not plain text", name)
	}
	return level, name, nil
}

// qaigerGates adds the file's gates and sets the output.
func (p *parser) qaigerGates(file *aiger.Circuit, indexOf []qdimacs.Var) {
	literal := func(l aiger.Lit) qdimacs.Lit {
		if l.Negative() {
			return -qdimacs.Lit(indexOf[l.Node()])
		}
		return qdimacs.Lit(indexOf[l.Node()])
	}
	add := func(node logic.Node, kind Kind, inputs ...qdimacs.Lit) {
		indexOf[node] = qdimacs.Var(len(p.list))
		p.circuit.Gates = append(p.circuit.Gates, Gate{Output: indexOf[node], Kind: kind, Inputs: inputs})
		p.list = append(p.list, symbol{gate: int32(len(p.circuit.Gates))})
	}
	output := file.Outputs[0].Lit
	// The graph folds constants, so only the output can be a constant. The constant false is
	// represented by an OR gate without inputs.
	if output.Node() == aiger.False.Node() {
		add(output.Node(), Or)
	}
	for node := range logic.Node(len(indexOf)) {
		if a, b, isGate := file.Graph.Gate(node); isGate {
			add(node, And, literal(b), literal(a))
		}
	}
	p.circuit.Output = literal(output)
}
