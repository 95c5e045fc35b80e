package referee

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Certificate is an AIGER circuit without latches. Its literals are those of AIGER: twice the node,
// plus one for a negation.
type Certificate struct {
	nodes int
	// inputs and outputs map variables of the formula to the AIGER literals of the certificate's
	// inputs and outputs.
	inputs  map[int]int
	outputs map[int]int
	gates   []andGate
	// result is the AIGER literal of the output that is named "result" or "output". It is -1 if
	// there is no such output.
	result int
}

type andGate struct{ output, left, right int }

// aigerReader keeps the first error, so that a section can be read without a check on each line.
type aigerReader struct {
	*bufio.Reader
	err error
}

func (r *aigerReader) line(format string, values ...any) {
	if r.err == nil {
		_, r.err = fmt.Fscanf(r, format+"\n", values...)
	}
}

func (r *aigerReader) delta() int {
	n, err := binary.ReadUvarint(r)
	r.err = errors.Join(r.err, err)
	return int(n)
}

// ReadCertificate reads binary or text AIGER whose symbol table names all inputs and outputs.
func ReadCertificate(text string, s Spelling) (*Certificate, error) {
	r := &aigerReader{Reader: bufio.NewReaderSize(strings.NewReader(text), len(text))}
	c := &Certificate{inputs: map[int]int{}, outputs: map[int]int{}, result: -1}
	var format string
	var inputCount, outputCount, gateCount int
	r.line("%s %d %d 0 %d %d", &format, &c.nodes, &inputCount, &outputCount, &gateCount)
	isText := format == "aag"
	inputs := make([]int, inputCount)
	for i := range inputs {
		inputs[i] = 2 * (i + 1)
		if isText {
			r.line("%d", &inputs[i])
		}
	}
	outputs := make([]int, outputCount)
	for i := range outputs {
		r.line("%d", &outputs[i])
	}
	for i := range gateCount {
		g := andGate{output: 2 * (inputCount + i + 1)}
		if isText {
			r.line("%d %d %d", &g.output, &g.left, &g.right)
		} else {
			g.left = g.output - r.delta()
			g.right = g.left - r.delta()
		}
		c.gates = append(c.gates, g)
	}
	c.readSymbols(r, "i", inputs, c.inputs, s)
	c.readSymbols(r, "o", outputs, c.outputs, s)
	if r.err != nil {
		return nil, fmt.Errorf("unreadable certificate: %w", r.err)
	}
	return c, nil
}

func (c *Certificate) readSymbols(r *aigerReader, letter string, ports []int, to map[int]int, s Spelling) {
	for i, port := range ports {
		line, err := r.ReadString('\n')
		words := strings.Fields(line)
		if err != nil || len(words) < 2 || words[0] != fmt.Sprint(letter, i) {
			r.err = errors.Join(r.err, err, fmt.Errorf("the symbol %s%d is missing", letter, i))
			return
		}
		// The name is the last word of the symbol's line. In QAIGER, the quantifier level of the
		// variable comes before the name.
		name := words[len(words)-1]
		if name == "result" || name == "output" {
			c.result = port
			continue
		}
		v, err := s.Literal(name)
		r.err = errors.Join(r.err, err)
		to[v] = port
	}
}

// respond evaluates the certificate under `play`, an assignment of its inputs. It returns one
// literal for each output: the output's variable, negated if the output is false.
func (c *Certificate) respond(play []int) []int {
	value := c.simulate(play)
	var response []int
	for v, output := range c.outputs {
		response = append(response, v*(2*value(output)-1))
	}
	return response
}

// Inputs returns the variables that are the circuit's inputs.
func (c *Certificate) Inputs() []int { return slices.Collect(maps.Keys(c.inputs)) }

// Holds reports whether the output named "output" is true, given the literals of the inputs.
func (c *Certificate) Holds(play []int) bool { return c.simulate(play)(c.result) == 1 }

// simulate returns a function that gives the value, 0 or 1, of each AIGER literal.
func (c *Certificate) simulate(play []int) func(int) int {
	values := make([]int, c.nodes+1)
	value := func(literal int) int { return values[literal/2] ^ literal&1 }
	for v, input := range c.inputs {
		if slices.Contains(play, v) {
			values[input/2] = 1
		}
	}
	// Text AIGER may list a gate before its inputs, so the gates are evaluated until none changes.
	for changed := true; changed; {
		changed = false
		for _, g := range c.gates {
			conjunction := value(g.left) & value(g.right)
			changed = changed || conjunction != values[g.output/2]
			values[g.output/2] = conjunction
		}
	}
	return value
}

// CheckCertificate evaluates the certificate of a prenex formula under every assignment of the
// losing player's variables. The certificate's functions must win, and each function must depend
// only on variables that its own variable depends on. If partial is true, some of the winning
// player's variables may lack a function, and that player must still be able to win by choosing
// their values.
func (f *Formula) CheckCertificate(c *Certificate, truth, partial bool) error {
	if c.result >= 0 && (c.result == 1) != truth {
		return fmt.Errorf("wrong result output: %d", c.result)
	}
	losers := f.Owned(truth)
	// tables records the truth table of each function. A key consists of the function's variable
	// and an assignment of the variables that the function may read.
	type entry struct{ variable, observed int }
	tables := map[entry]bool{}
	masks := make([]int, len(f.Prefix))
	for place, v := range f.Prefix {
		for i, loser := range losers {
			if v.Universal != truth && slices.Contains(f.observed(place), loser) {
				masks[place] |= 1 << i
			}
		}
	}
	for values := range 1 << len(losers) {
		play := Assignment(losers, values)
		response := c.respond(slices.Concat(play, f.Assumed))
		for place, v := range f.Prefix {
			if v.Universal == truth || partial && !Mentions(response, v.Number) {
				continue
			}
			if !Mentions(response, v.Number) {
				return fmt.Errorf("missing function: variable %d has none", v.Number)
			}
			value := slices.Contains(response, v.Number)
			key := entry{v.Number, values & masks[place]}
			if earlier, known := tables[key]; known && earlier != value {
				return fmt.Errorf("forbidden dependency: in the function of variable %d", v.Number)
			}
			tables[key] = value
			play = append(play, Assignment([]int{v.Number}, bit(value))...)
		}
		if f.Assume(play...).Truth() != truth {
			return fmt.Errorf("beaten certificate: it loses the play %v", play)
		}
	}
	return nil
}

func bit(value bool) int {
	if value {
		return 1
	}
	return 0
}
