package smtlib

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/fileio/emit"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Write writes a script that asserts a circuit of "and" and "or" gates over free variables. Each
// gate becomes a definition.
//
// If the circuit comes from a script, `constants` lists that script's constants. The new script
// declares each constant of which the circuit has a bit. Any other variable becomes a Boolean
// constant.
func Write(to io.Writer, c *qcir.Circuit, constants []Constant) error {
	w := &writer{Writer: emit.New(to), terms: map[qdimacs.Var]string{}}
	declared := w.nameVariables(c, constants)
	for _, constant := range declared {
		if strings.ContainsAny(constant.Name, `|\`) || slices.Contains(coreSymbols, constant.Name) {
			return fmt.Errorf("SMT-LIB cannot have a constant named %q; "+
				"rename the variable or choose another format", constant.Name)
		}
	}
	if slices.ContainsFunc(declared, func(c Constant) bool { return c.Sort != Bool }) {
		w.Text("(set-logic QF_BV)\n")
	} else {
		w.Text("(set-logic QF_UF)\n")
	}
	for _, constant := range declared {
		w.Text(fmt.Sprintf("(declare-const %s %v)\n", Quote(constant.Name), constant.Sort))
	}
	stem := unusedStem(declared)
	for i, g := range c.Gates {
		w.terms[g.Output] = stem + strconv.Itoa(i+1)
		w.Text("(define-fun " + w.terms[g.Output] + " () Bool ")
		w.gate(g)
		w.Text(")\n")
	}
	w.Text("(assert " + w.literal(c.Output) + ")\n(check-sat)\n")
	return w.Flush()
}

// coreSymbols are the functions of the theory Core, which no script may declare again.
var coreSymbols = []string{"true", "false", "not", "=>", "and", "or", "xor", "=", "distinct", "ite"}

type writer struct {
	*emit.Writer
	// terms has the Boolean term of each variable and gate.
	terms map[qdimacs.Var]string
}

// nameVariables stores in w.terms the SMT-LIB term for each variable of the circuit. It returns the
// constants that the script must declare for these terms.
func (w *writer) nameVariables(c *qcir.Circuit, constants []Constant) (declared []Constant) {
	var vars []qdimacs.Var
	for _, b := range c.Prefix {
		vars = append(vars, b.Vars...)
	}
	slices.Sort(vars)
	firstBit := 1
	for _, constant := range constants {
		end := firstBit + constant.Sort.Width()
		if len(vars) > 0 && int(vars[0]) < end {
			declared = append(declared, constant)
		}
		for ; len(vars) > 0 && int(vars[0]) < end; vars = vars[1:] {
			w.terms[vars[0]] = constant.Bit(int(vars[0]) - firstBit)
		}
		firstBit = end
	}
	for _, v := range vars {
		declared = append(declared, Constant{Name: c.Name(v), Sort: Bool})
		w.terms[v] = Quote(c.Name(v))
	}
	return declared
}

// unusedStem returns a string that is not a prefix of any constant's name.
func unusedStem(constants []Constant) string {
	stem := "gate!"
	for slices.ContainsFunc(constants, func(c Constant) bool { return strings.HasPrefix(c.Name, stem) }) {
		stem += "!"
	}
	return stem
}

// gate writes a gate's term. The standard's "and" and "or" need at least two operands.
func (w *writer) gate(g qcir.Gate) {
	switch len(g.Inputs) {
	case 0:
		w.Text(strconv.FormatBool(g.Kind == qcir.And))
	case 1:
		w.Text(w.literal(g.Inputs[0]))
	default:
		w.Text("(" + string(g.Kind))
		for _, l := range g.Inputs {
			w.Text(" " + w.literal(l))
		}
		w.Text(")")
	}
}

func (w *writer) literal(l qdimacs.Lit) string {
	if l < 0 {
		return "(not " + w.terms[l.Var()] + ")"
	}
	return w.terms[l.Var()]
}
