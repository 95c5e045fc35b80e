package query

// In a QCIR file, a named requirement is stored as a named gate that is a conjunct of the output.
// QCIR allows fewer names than Solver.Require does, so names are percent-encoded, as in a URL:
//
//	output(9)
//	shut%20at%20night = or(7)
//	alarm% = or(8)
//	9 = and(shut%20at%20night, alarm%)
//
// A percent sign is appended if the gate's name would otherwise be a number or a variable's name.
// Decoding drops this final percent sign.

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// requirement is a literal that must hold, with the name under which Explain reports it.
type requirement struct {
	name string
	lit  qdimacs.Lit
}

// gateNameFor encodes the name of a requirement as a valid QCIR gate name. The returned name
// differs from every key of `taken`.
func gateNameFor(requirementName string, taken map[string]qdimacs.Var) string {
	var encoded strings.Builder
	for rest := requirementName; rest != ""; {
		_, size := utf8.DecodeRuneInString(rest)
		character := rest[:size]
		rest = rest[size:]
		innerMinus := character == "-" && encoded.Len() > 0
		if innerMinus || character != "%" && qcir.CheckName(character) == nil {
			encoded.WriteString(character)
			continue
		}
		for _, b := range []byte(character) {
			fmt.Fprintf(&encoded, "%%%02X", b)
		}
	}
	name := encoded.String()
	for taken[name] != 0 || strings.Trim(name, "0123456789") == "" {
		name += "%"
	}
	return name
}

// requirementNameOf decodes a QCIR gate name into the name of a requirement, and so is the inverse
// of gateNameFor. A gate name that is not a valid encoding is returned unchanged.
func requirementNameOf(gateName string) string {
	name, err := url.PathUnescape(strings.TrimRight(gateName, "%"))
	if err != nil || name == "" || !isPlainText(name) {
		return gateName
	}
	return name
}

// conjunctsOf splits a circuit's output into its conjuncts. A conjunct that is an unnamed AND gate
// is split further. The conjuncts that are named gates are returned in `named`, and all other
// conjuncts in `unnamed`.
func conjunctsOf(p *problem.Problem) (named []requirement, unnamed []qdimacs.Lit) {
	if !slices.ContainsFunc(p.Gates, func(g qcir.Gate) bool { return g.Name != "" }) {
		return nil, []qdimacs.Lit{p.Output}
	}
	gates := make(map[qdimacs.Var]*qcir.Gate, len(p.Gates))
	for i := range p.Gates {
		gates[p.Gates[i].Output] = &p.Gates[i]
	}
	seen := map[qdimacs.Lit]bool{}
	for stack := []qdimacs.Lit{p.Output}; len(stack) > 0; {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[l] {
			continue
		}
		seen[l] = true
		g := gates[l.Var()]
		isConjunction := g != nil && g.Kind == qcir.And && l > 0
		isNamed := g != nil && g.Name != "" && l != p.Output
		switch {
		case isNamed && l < 0:
			named = append(named, requirement{name: "-" + requirementNameOf(g.Name), lit: l})
		case isNamed:
			named = append(named, requirement{name: requirementNameOf(g.Name), lit: l})
		case isConjunction:
			for _, input := range slices.Backward(g.Inputs) {
				stack = append(stack, input)
			}
		default:
			unnamed = append(unnamed, l)
		}
	}
	return named, unnamed
}
