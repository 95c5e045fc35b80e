package referee

import (
	"fmt"
	"strings"
)

// The constant literals of AIGER.
const (
	aigerFalse = 0
	aigerTrue  = 1
)

// andInverterGraph collects the gates of an AIGER file. Its literals are twice the node, plus one
// for a negation.
type andInverterGraph struct {
	nodes int
	gates []andGate
}

func (g *andInverterGraph) newNode() int {
	g.nodes++
	return 2 * g.nodes
}

func (g *andInverterGraph) and(left, right int) int {
	output := g.newNode()
	g.gates = append(g.gates, andGate{output: output, left: left, right: right})
	return output
}

func (g *andInverterGraph) or(left, right int) int { return g.and(left^1, right^1) ^ 1 }

func (g *andInverterGraph) ite(condition, then, otherwise int) int {
	return g.or(g.and(condition, then), g.and(condition^1, otherwise))
}

// gate returns the literal of an and, or, xor or ite gate.
func (g *andInverterGraph) gate(kind string, inputs []int) int {
	if kind == "ite" {
		return g.ite(inputs[0], inputs[1], inputs[2])
	}
	result := aigerFalse
	if kind == "and" {
		result = aigerTrue
	}
	for _, input := range inputs {
		switch kind {
		case "and":
			result = g.and(result, input)
		case "or":
			result = g.or(result, input)
		default:
			result = g.ite(input, result^1, result)
		}
	}
	return result
}

// QAIGER returns a prenex circuit with a linear prefix as text QAIGER.
func (f *Formula) QAIGER(s Spelling) string {
	var g andInverterGraph
	var inputs, symbols strings.Builder
	literals := map[int]int{}
	define := func(number, literal int) {
		literals[number] = literal
		literals[-number] = literal ^ 1
	}
	level := 0
	for i, v := range f.Prefix {
		// Odd levels are universal.
		if v.Universal != (level%2 == 1) {
			level++
		}
		define(v.Number, g.newNode())
		fmt.Fprintln(&inputs, literals[v.Number])
		fmt.Fprintf(&symbols, "i%d %d %s%d\n", i, level, s, v.Number)
	}
	for _, gate := range f.Gates {
		var operands []int
		for _, l := range gate.Inputs {
			operands = append(operands, literals[l])
		}
		define(gate.Output, g.gate(gate.Kind, operands))
	}
	var text strings.Builder
	fmt.Fprintf(&text, "aag %d %d 0 1 %d\n", g.nodes, len(f.Prefix), len(g.gates))
	fmt.Fprintf(&text, "%s%d\n", inputs.String(), literals[f.Clauses[0][0]])
	for _, gate := range g.gates {
		fmt.Fprintln(&text, gate.output, gate.left, gate.right)
	}
	return text.String() + symbols.String()
}
