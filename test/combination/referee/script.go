package referee

import (
	"fmt"
	"strings"
)

// ReadScript reads a circuit that `qprep eliminate` wrote as SMT-LIB: Boolean constants, one
// definition for each gate, and one assertion.
func ReadScript(text string, s Spelling) (*Formula, error) {
	f := &Formula{}
	literalOf := map[string]int{}
	plain := strings.NewReplacer("(not ", "-", "(", " ", ")", " ", "|", "")
	for line := range strings.Lines(text) {
		words := strings.Fields(plain.Replace(line))
		switch words[0] {
		case "set-logic", "check-sat":
		case "declare-const":
			v, err := s.Literal(words[1])
			if err != nil {
				return nil, err
			}
			f.Declare(false, v)
			literalOf[words[1]] = v
			literalOf["-"+words[1]] = -v
		case "define-fun":
			g := gateOf(words[3:], literalOf)
			g.Output = firstNamed + len(f.Gates)
			f.Gates = append(f.Gates, g)
			literalOf[words[1]] = g.Output
			literalOf["-"+words[1]] = -g.Output
		case "assert":
			f.Clauses = append(f.Clauses, []int{literalOf[words[1]]})
		default:
			return nil, fmt.Errorf("the line %q is not expected in a script", line)
		}
	}
	return f, f.checkDeclarations()
}

// gateOf converts an SMT-LIB term, given as a list of tokens, to a gate.
func gateOf(words []string, literalOf map[string]int) Gate {
	switch words[0] {
	case "true":
		return Gate{Kind: "and"}
	case "false":
		return Gate{Kind: "or"}
	case "and", "or":
		g := Gate{Kind: words[0]}
		for _, word := range words[1:] {
			g.Inputs = append(g.Inputs, literalOf[word])
		}
		return g
	default:
		return Gate{Kind: "and", Inputs: []int{literalOf[words[0]]}}
	}
}
