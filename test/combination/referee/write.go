package referee

import (
	"fmt"
	"strconv"
	"strings"
)

// Spelling is the text that is written before the number of each variable and gate, to form its
// name in a file.
type Spelling string

// These constants are the two ways to spell a variable or a gate. The value of each constant is the
// text that is written before the number.
const (
	ByNumber Spelling = ""
	ByName   Spelling = "x"
)

// List returns the literals as text, with the separator between them.
func (s Spelling) List(literals []int, separator string) string {
	words := make([]string, len(literals))
	for i, l := range literals {
		words[i] = string(s) + strconv.Itoa(Var(l))
		if l < 0 {
			words[i] = "-" + words[i]
		}
	}
	return strings.Join(words, separator)
}

// Literal reads one literal.
func (s Spelling) Literal(word string) (int, error) {
	name, negated := strings.CutPrefix(word, "-")
	digits, found := strings.CutPrefix(name, string(s))
	v, err := strconv.Atoi(digits)
	if !found || err != nil || v <= 0 {
		return 0, fmt.Errorf("%q is not a literal of the formula", word)
	}
	if negated {
		return -v, nil
	}
	return v, nil
}

// QDIMACS returns the text of a formula without gates, as QDIMACS or DQDIMACS. The first `free`
// variables of the prefix are left out of the quantifier lines.
func (f *Formula) QDIMACS(free int) string {
	var text strings.Builder
	line := func(start string, numbers ...int) {
		text.WriteString(strings.TrimSpace(start+ByNumber.List(numbers, " ")+" 0") + "\n")
	}
	fmt.Fprintf(&text, "p cnf %d %d\n", f.Largest(), len(f.Clauses))
	for _, v := range f.Prefix[free:] {
		switch {
		case v.Universal:
			line("a ", v.Number)
		case v.Restricted:
			line("d ", append([]int{v.Number}, v.DependsOn...)...)
		default:
			line("e ", v.Number)
		}
	}
	for _, clause := range f.Clauses {
		line("", clause...)
	}
	return text.String()
}

// QCIR returns a circuit as QCIR or DQCIR.
func (f *Formula) QCIR(s Spelling) string {
	var text strings.Builder
	line := func(keyword string, numbers ...int) {
		text.WriteString(keyword + "(" + s.List(numbers, ", ") + ")\n")
	}
	text.WriteString("#QCIR-G14\n")
	for _, v := range f.Prefix {
		switch {
		case v.Universal:
			line("forall", v.Number)
		case v.Restricted:
			line("depend", append([]int{v.Number}, v.DependsOn...)...)
		default:
			line("exists", v.Number)
		}
	}
	line("output", f.Clauses[0][0])
	for _, g := range f.Gates {
		operands := s.List(g.Inputs, ", ")
		if len(g.Bound) > 0 {
			operands = s.List(g.Bound, ", ") + "; " + operands
		}
		fmt.Fprintf(&text, "%s%d = %s(%s)\n", s, g.Output, g.Kind, operands)
	}
	return text.String()
}
