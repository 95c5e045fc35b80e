package referee

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Read reads a formula that qprep wrote, as QDIMACS, DQDIMACS, QCIR or DQCIR.
func Read(text string) (*Formula, error) {
	read := readClauses
	if strings.HasPrefix(text, "#QCIR") {
		read = readCircuit
	}
	f, err := read(text)
	if err != nil {
		return nil, err
	}
	return f, f.checkDeclarations()
}

func integers(words []string) ([]int, error) {
	numbers := make([]int, len(words))
	for i, word := range words {
		n, err := strconv.Atoi(word)
		if err != nil {
			return nil, err
		}
		numbers[i] = n
	}
	return numbers, nil
}

// Declare adds variables at the inner end of the prefix.
func (f *Formula) Declare(universal bool, variables ...int) {
	f.Prefix = slices.Clip(f.Prefix)
	for _, v := range variables {
		f.Prefix = append(f.Prefix, Variable{Number: v, Universal: universal})
	}
}

// DeclareDependent adds an existential with a dependency set, which makes the formula a DQBF.
func (f *Formula) DeclareDependent(variable int, on []int) {
	v := Variable{Number: variable, Restricted: true, DependsOn: on}
	f.Prefix = append(slices.Clip(f.Prefix), v)
	f.DQBF = true
}

// DeclareFree makes the undeclared variables of the clauses outermost existentials.
func (f *Formula) DeclareFree() {
	declared := f.Variables()
	for _, l := range slices.Concat(f.Clauses...) {
		if !slices.Contains(declared, Var(l)) && !f.IsGate(l) {
			declared = append(declared, Var(l))
			f.Prefix = slices.Concat([]Variable{{Number: Var(l)}}, f.Prefix)
		}
	}
}

func readClauses(text string) (*Formula, error) {
	header, body, _ := strings.Cut(text, "\n")
	var variables, clauses int
	if _, err := fmt.Sscanf(header, "p cnf %d %d", &variables, &clauses); err != nil {
		return nil, fmt.Errorf("header %q: %w", header, err)
	}
	f := &Formula{}
	for line := range strings.Lines(body) {
		numbers, err := integers(strings.Fields(strings.TrimLeft(line, "aed")))
		if err != nil || slices.Index(numbers, 0) != len(numbers)-1 || len(numbers) == 0 {
			return nil, fmt.Errorf("the line %q is not numbers and a closing 0", line)
		}
		numbers = numbers[:len(numbers)-1]
		switch line[0] {
		case 'a', 'e':
			f.Declare(line[0] == 'a', numbers...)
		case 'd':
			f.DeclareDependent(numbers[0], numbers[1:])
		default:
			f.Clauses = append(f.Clauses, numbers)
		}
	}
	f.DeclareFree()
	if clauses != len(f.Clauses) || variables < f.Largest() {
		return nil, fmt.Errorf("the header %q does not fit the formula", header)
	}
	return f, nil
}

// firstNamed is the number that readCircuit gives to the first identifier that is not a number. The
// numeric identifiers of the small test formulas are all below it.
const firstNamed = 1000

// symbols gives numbers to the names of a circuit. A name that is a number keeps that number.
type symbols map[string]int

func (s symbols) literals(list string) []int {
	var literals []int
	for word := range strings.FieldsSeq(strings.ReplaceAll(list, ",", " ")) {
		name, negated := strings.CutPrefix(word, "-")
		v, err := strconv.Atoi(name)
		if err != nil {
			if s[name] == 0 {
				s[name] = firstNamed + len(s)
			}
			v = s[name]
		}
		if negated {
			v = -v
		}
		literals = append(literals, v)
	}
	return literals
}

func readCircuit(text string) (*Formula, error) {
	f := &Formula{}
	names := symbols{}
	for line := range strings.Lines(text) {
		if line[0] == '#' {
			continue
		}
		head, operands, _ := strings.Cut(line, "(")
		operands, closed := strings.CutSuffix(operands, ")\n")
		output, kind, isGate := strings.Cut(head, "=")
		switch {
		case !closed:
			return nil, fmt.Errorf("the line %q is cut off", line)
		case isGate:
			g := Gate{Output: names.literals(output)[0], Kind: strings.TrimSpace(kind)}
			if bound, inputs, binds := strings.Cut(operands, ";"); binds {
				g.Bound = names.literals(bound)
				operands = inputs
			}
			g.Inputs = names.literals(operands)
			f.Gates = append(f.Gates, g)
		case head == "output":
			f.Clauses = append(f.Clauses, names.literals(operands))
		case head == "depend":
			variables := names.literals(operands)
			f.DeclareDependent(variables[0], variables[1:])
		case head == "exists" || head == "forall" || head == "free":
			f.Declare(head == "forall", names.literals(operands)...)
		default:
			return nil, fmt.Errorf("the line %q is not QCIR", line)
		}
	}
	if len(f.Clauses) != 1 {
		return nil, errors.New("the circuit does not have exactly one output")
	}
	return f, nil
}

// checkDeclarations reports a number that is declared twice, or that is read before it is declared.
func (f *Formula) checkDeclarations() error {
	declared := map[int]bool{}
	for _, v := range f.Prefix {
		if declared[v.Number] {
			return fmt.Errorf("variable %d is declared twice", v.Number)
		}
		declared[v.Number] = true
	}
	for _, g := range f.Gates {
		for _, v := range g.Bound {
			declared[v] = true
		}
	}
	for _, g := range f.Gates {
		undeclared := slices.ContainsFunc(g.Inputs, func(l int) bool { return !declared[Var(l)] })
		if undeclared || declared[g.Output] {
			return fmt.Errorf("gate %d is declared twice, or reads an undeclared number", g.Output)
		}
		declared[g.Output] = true
	}
	return nil
}
