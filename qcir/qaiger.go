package qcir

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// aigerHead is enough bytes to tell AIGER by.
const aigerHead = 64

func isAIGER(head []byte) bool {
	return regexp.MustCompile(`^a[ai]g(?:[ \t]+\d+){3}`).Match(head[:min(len(head), aigerHead)])
}

// qaiger reads an AIGER file without latches, with one output, whose inputs are named
// "LEVEL NAME". Even levels are existential, and lower ones outer.
func (p *parser) qaiger() (*Circuit, error) {
	file, err := aiger.ReadOptions{UnnamedOutputs: true, MaxNodes: p.options.MaxLiterals/2 + 1}.Read(p.in)
	switch {
	case errors.Is(err, aiger.ErrTooLarge):
		return nil, &qdimacs.Error{Line: 1, Err: fmt.Errorf("%w: more than %d literals", qdimacs.ErrTooLarge, p.options.MaxLiterals)}
	case errors.Is(err, aiger.ErrSequential):
		return nil, notQAIGER("it has latches or properties")
	case err != nil:
		return nil, err
	case len(file.Outputs) != 1:
		return nil, notQAIGER(fmt.Sprintf("it has %d outputs", len(file.Outputs)))
	}
	indices := make([]qdimacs.Var, file.Graph.Len()) // by node
	if err := p.qaigerPrefix(file.Inputs, indices); err != nil {
		return nil, err
	}
	lit := func(l aiger.Lit) qdimacs.Lit {
		return qdimacs.Lit(indices[l.Node()]) * qdimacs.Lit(logic.ValueOf(!l.Negative()))
	}
	for node := range logic.Node(len(indices)) {
		g := Gate{Output: qdimacs.Var(len(p.list)), Kind: Or} // false, if it gets no inputs
		if a, b, isGate := file.Graph.Gate(node); isGate {
			g.Kind, g.Inputs = And, []qdimacs.Lit{lit(b), lit(a)}
		} else if node != file.Outputs[0].Lit.Node() || node != aiger.False.Node() {
			continue
		}
		indices[node] = g.Output
		p.circuit.Gates = append(p.circuit.Gates, g)
		p.list = append(p.list, symbol{gate: int32(len(p.circuit.Gates))})
	}
	p.circuit.Output = lit(file.Outputs[0].Lit)
	c := p.finish()
	c.Ports = map[qdimacs.Var]string{}
	for _, port := range file.Inputs {
		c.Ports[p.list[indices[port.Lit.Node()]].number] = port.Name
	}
	return c, nil
}

func notQAIGER(why string) error {
	return &qdimacs.Error{Line: 1, Err: errors.New("this is AIGER, but not QAIGER: " + why)}
}

// qaigerPrefix makes a variable of each input, and notes its index.
func (p *parser) qaigerPrefix(inputs []aiger.Port, indices []qdimacs.Var) error {
	byLevel := map[uint64][]qdimacs.Var{}
	seen := map[string]bool{}
	for _, port := range inputs {
		words := strings.FieldsFunc(port.Name, func(r rune) bool { return r == ' ' || r == '\t' })
		level, err := strconv.ParseUint(append(words, "")[0], 10, 32)
		if err != nil || len(words) < 2 {
			return notQAIGER(fmt.Sprintf(`the input %q is not named "LEVEL NAME"`, port.Name))
		}
		// A name must suit an answer, where blanks separate the names and a leading minus is the sign.
		name := strings.Join(words[1:], "_")
		if name[0] == '-' {
			name = "_" + name
		}
		if !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || len(name) > maxName {
			return notQAIGER(fmt.Sprintf("the name %q is too long or not plain text", name))
		}
		index := p.intern([]byte(name), 1)
		// Levels may reuse a name, as the steps of an unrolled system do.
		if p.list[index].inPrefix {
			index = p.intern(fmt.Appendf(nil, "%s@%d", name, level), 1)
		}
		if p.list[index].inPrefix || seen[port.Name] {
			return notQAIGER(fmt.Sprintf("two inputs are named %q", port.Name))
		}
		seen[port.Name] = true
		p.list[index].inPrefix = true
		p.list[index].quantifier = 1
		indices[port.Lit.Node()] = index
		byLevel[level] = append(byLevel[level], index)
	}
	for _, level := range slices.Sorted(maps.Keys(byLevel)) {
		quantifier := [...]qdimacs.Quantifier{qdimacs.Exists, qdimacs.ForAll}[level%2]
		p.circuit.Prefix = append(p.circuit.Prefix, qdimacs.Block{Quantifier: quantifier, Vars: byLevel[level]})
	}
	return nil
}
