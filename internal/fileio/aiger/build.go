package aiger

// This file builds the graph from the lines that the parser has collected.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"qprep/internal/base/logic"
)

func (p *parser) build() (*Circuit, error) {
	c := &Circuit{Graph: New(), Numbered: len(p.names) == 0}
	if p.UnnamedOutputs {
		p.nameOutputsByPosition()
	}
	if ports := p.inputCount + p.outputCount; !c.Numbered && len(p.names) != ports {
		return nil, fmt.Errorf("the AIGER symbol table has %d names for %d inputs and outputs",
			len(p.names), ports)
	}
	for i, l := range p.inputLiterals(c.Numbered) {
		_, isGate := p.gates[l.Node()]
		if _, twice := p.built[l.Node()]; twice || isGate || l.Negative() {
			return nil, fmt.Errorf("%d cannot be an input", l)
		}
		p.built[l.Node()] = c.Graph.Input()
		c.Inputs = append(c.Inputs, p.port("i"+strconv.Itoa(i), l, c.Numbered))
	}
	for _, node := range p.gateOrder {
		if err := p.buildGate(c.Graph, node); err != nil {
			return nil, err
		}
	}
	for i, l := range p.outputs {
		if _, defined := p.built[l.Node()]; !defined {
			return nil, fmt.Errorf("output %d is not defined", l)
		}
		c.Outputs = append(c.Outputs, p.port("o"+strconv.Itoa(i), l, c.Numbered && !p.UnnamedOutputs))
	}
	unnamed := func(port Port) bool { return port.Name == "" }
	if slices.ContainsFunc(c.Inputs, unnamed) || slices.ContainsFunc(c.Outputs, unnamed) {
		return nil, errors.New("the symbol table names something that is no input or output")
	}
	return c, nil
}

// nameOutputsByPosition gives a name such as "o0" to each output that has none.
func (p *parser) nameOutputsByPosition() {
	for i := range p.outputs {
		if position := "o" + strconv.Itoa(i); p.names[position] == "" {
			p.names[position] = position
		}
	}
}

// port returns the circuit's input or output that has the literal l in the file. `position` is the
// port's key in the symbol table, such as "i0". `numbered` is true if the file has no symbol table.
// The port is then named by the number of l's variable, and the sign of l is ignored.
func (p *parser) port(position string, l Lit, numbered bool) Port {
	if numbered {
		return Port{Name: strconv.Itoa(int(l.Node())), Lit: p.built[l.Node()]}
	}
	return Port{Name: p.names[position], Lit: p.built[l.Node()].NotIf(l.Negative())}
}

// inputLiterals returns the literals of the file's inputs. `numbered` is true if the file has no
// symbol table. For a binary file without a symbol table, the result has only the inputs that some
// gate reads. Such a file states nothing about its inputs but their count, and a huge count must
// not cost memory.
func (p *parser) inputLiterals(numbered bool) (lits []Lit) {
	if !p.binary {
		return p.inputs
	}
	if !numbered {
		for i := range p.inputCount {
			lits = append(lits, logic.Node(i+1).Pos())
		}
		return lits
	}
	for _, inputs := range p.gates {
		for _, l := range inputs {
			if node := l.Node(); node > 0 && int(node) <= p.inputCount {
				lits = append(lits, node.Pos())
			}
		}
	}
	slices.Sort(lits)
	return slices.Compact(lits)
}

// buildGate adds to g the gate that has the node number `root` in the file. It first adds the gates
// that `root` depends on, because a text AIGER file may list its gates in any order.
func (p *parser) buildGate(g *Graph, root logic.Node) error {
	for path := []logic.Node{root}; len(path) > 0; {
		node := path[len(path)-1]
		inputs, defined := p.gates[node]
		if !defined || len(path) > len(p.gates) {
			return fmt.Errorf("gate %d is undefined or depends on itself", node.Pos())
		}
		a, haveA := p.built[inputs[0].Node()]
		b, haveB := p.built[inputs[1].Node()]
		switch {
		case !haveA:
			path = append(path, inputs[0].Node())
		case !haveB:
			path = append(path, inputs[1].Node())
		default:
			p.built[node] = g.And(a.NotIf(inputs[0].Negative()), b.NotIf(inputs[1].Negative()))
			path = path[:len(path)-1]
		}
	}
	return nil
}
