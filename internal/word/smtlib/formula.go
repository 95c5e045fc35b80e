package smtlib

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"qprep/internal/word"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Formula is the conjunction of a script's assertions at one check-sat command. All formulas of one
// script share their terms, so several goroutines must not use these formulas at the same time.
type Formula struct {
	store *word.Store
	// limit is the largest number of literals that the circuit may have. `line` is the number of
	// the script's line that has the check-sat command.
	limit, line int
	constants   []declared
	assertions  []assertion
	// text is the script's text, or nil unless Options.KeepText is set. textEnd is the offset of
	// the check-sat command in the text.
	text    *bytes.Buffer
	textEnd int
}

// Constants returns the declared constants, in the order of their declarations.
func (f *Formula) Constants() []Constant {
	constants := make([]Constant, len(f.constants))
	for i, c := range f.constants {
		constants[i] = c.Constant
	}
	return constants
}

// Form says how much of a script's structure its circuit keeps.
// In every form the declared constants have the same set of solutions.
type Form int

// These constants are the ways in which a script's assertions can be turned into a circuit.
const (
	// Simplified is the conjunction of all assertions, simplified as one formula.
	Simplified Form = iota
	// ByAssertion simplifies each assertion by itself. The output is an AND gate with one named
	// input for each assertion, followed by one for each assumption. An unsatisfiable core is a
	// subset of these inputs.
	ByAssertion
	// AsWritten is like ByAssertion, but keeps the quantifiers and the names of their variables.
	AsWritten
)

// nameSize is about the memory of a named variable, counted in 32-bit literals.
const nameSize = 16

// Circuit returns the formula as a circuit with quantifier gates. The bits of the declared
// constants are its prefix, and are numbered from 1 in the order of [Formula.Constants].
func (f *Formula) Circuit(form Form) (*qcir.Circuit, error) {
	b := &builder{
		store:      f.store,
		circuit:    &qcir.Circuit{Names: map[qdimacs.Var]string{}},
		bits:       map[word.Term][]qdimacs.Lit{},
		isTaken:    map[string]bool{},
		isWord:     map[string]bool{},
		isList:     map[string]bool{},
		namesBound: form == AsWritten,
	}
	if err := f.declareConstants(b); err != nil {
		return nil, err
	}
	blaster := word.NewBlaster(f.store, b)
	var conjuncts []qdimacs.Lit
	for _, part := range f.parts(form) {
		bits, err := blaster.Blast(part.term)
		if errors.Is(err, word.ErrTooLarge) {
			return nil, tooLarge(part.line, f.limit)
		}
		if err != nil {
			return nil, err
		}
		if form == Simplified {
			return b.finish(bits[0]), nil
		}
		// The assertion is wrapped in an xor gate, so that core extraction treats it as one part.
		// Core extraction splits nested conjunctions, but does not look into an xor gate.
		wrapper := qcir.Gate{Kind: qcir.Xor, Inputs: bits, Name: b.uniqueName(part.gateName())}
		conjuncts = append(conjuncts, b.add(wrapper))
	}
	return b.finish(b.add(qcir.Gate{Kind: qcir.And, Inputs: conjuncts})), nil
}

func (f *Formula) declareConstants(b *builder) error {
	size := 0
	for _, c := range f.constants {
		size += c.Sort.Width() * (nameSize + len(c.Name)/4)
		if size > max(f.limit, minMemory) {
			return tooLarge(f.line, f.limit)
		}
		if c.Sort != Bool {
			b.isWord[plainName(c.Name)] = true
		}
	}
	block := qdimacs.Block{Quantifier: qdimacs.Exists}
	for _, c := range f.constants {
		for _, l := range b.declare(c.variable, label(c.Name, c.Sort)) {
			block.Vars = append(block.Vars, l.Var())
		}
	}
	if len(block.Vars) > 0 {
		b.circuit.Prefix = []qdimacs.Block{block}
	}
	return nil
}

// parts returns the formulas that become the conjuncts of the circuit's output. `form` says whether
// the assertions are joined into one formula, and whether they are simplified.
func (f *Formula) parts(form Form) []assertion {
	parts := slices.Clone(f.assertions)
	if form == Simplified {
		terms := make([]word.Term, len(parts))
		for i, part := range parts {
			terms[i] = part.term
		}
		parts = []assertion{{term: f.store.And(terms...), line: f.line}}
	}
	if form != AsWritten {
		for i := range parts {
			parts[i].term = f.store.Simplify(parts[i].term)
		}
	}
	return parts
}

func (a assertion) gateName() string {
	if a.name != "" {
		return plainName(a.name)
	}
	return "line:" + strconv.Itoa(a.line)
}

// WriteOnly writes the script up to its check-sat command, but keeps only the assertions and
// assumptions whose indices are in `places`. The assertions are numbered from 0, and the
// assumptions follow them, as in [ByAssertion]. The written script also asserts each literal in
// `fixed`. These literals must refer to bits of the declared constants. WriteOnly needs
// [Options.KeepText].
func (f *Formula) WriteOnly(w io.Writer, places []int, fixed []qdimacs.Lit) error {
	var out bytes.Buffer
	var assumptions []string
	text := f.text.Bytes()
	written := 0
	for place, a := range f.assertions {
		_, isKept := slices.BinarySearch(places, place)
		switch {
		case a.assumption != "" && isKept:
			assumptions = append(assumptions, a.assumption)
		case a.assumption == "" && !isKept:
			out.Write(text[written:a.start])
			written = a.end
			if slices.ContainsFunc(a.labelled, func(f *function) bool { return f.isUsed }) {
				// This assertion is to be left out, but it defines a name with :named that a later
				// term uses. So the assertion φ is written as (or true φ), which defines the name
				// and constrains nothing.
				c, err := newLexer(bytes.NewReader(text[a.start:a.end]), f.limit).readCommand()
				if err != nil {
					return err
				}
				fmt.Fprintf(&out, "\n(assert (or true %v))", c.items()[1])
			}
		}
	}
	out.Write(text[written:f.textEnd])
	for _, formula := range append(assumptions, literalFormulas(f.Constants(), fixed)...) {
		fmt.Fprintf(&out, "\n(assert %s)", formula)
	}
	out.WriteString("\n(check-sat)\n")
	_, err := out.WriteTo(w)
	return err
}

// builder collects the gates of a circuit. Variables and gates share one numbering.
type builder struct {
	store   *word.Store
	circuit *qcir.Circuit
	last    qdimacs.Var
	bits    map[word.Term][]qdimacs.Lit
	// isTaken is the set of names that are already used for Booleans, gates and words.
	isTaken map[string]bool
	// isWord is the set of the names of bit-vectors. The bits of a bit-vector x are named x[i].
	// isList contains x if a name x[i] belongs to something that is not a bit of x. No name may be
	// in both sets, because a user can write x to select all variables named x[i].
	isWord, isList map[string]bool
	// namesBound is true if the bits of quantified variables get names in the circuit.
	namesBound bool
}

// Bits implements word.Builder.
func (b *builder) Bits(variable word.Term) []qdimacs.Lit {
	switch {
	case b.bits[variable] != nil:
		return b.bits[variable]
	case b.namesBound:
		return b.declare(variable, b.store.Name(variable))
	}
	return b.declare(variable, "")
}

// Add implements word.Builder.
func (b *builder) Add(gate qcir.Gate) (qdimacs.Lit, error) { return b.add(gate), nil }

func (b *builder) add(gate qcir.Gate) qdimacs.Lit {
	b.last++
	gate.Output = b.last
	b.circuit.Gates = append(b.circuit.Gates, gate)
	return qdimacs.Lit(b.last)
}

// finish returns the circuit without the gates that the output does not need, such as those
// for the unused bits of a word.
func (b *builder) finish(output qdimacs.Lit) *qcir.Circuit {
	isNeeded := make([]bool, b.last+1)
	isNeeded[output.Var()] = true
	for _, gate := range slices.Backward(b.circuit.Gates) {
		for _, input := range gate.Inputs {
			isNeeded[input.Var()] = isNeeded[input.Var()] || isNeeded[gate.Output]
		}
	}
	isUnneeded := func(gate qcir.Gate) bool { return !isNeeded[gate.Output] }
	b.circuit.Gates = slices.DeleteFunc(b.circuit.Gates, isUnneeded)
	b.circuit.Output = output
	return b.circuit
}

// declare creates a circuit variable for each bit of a variable, and returns their literals. It
// derives the names of the bits from `label`. If `label` is empty, the bits get no names.
func (b *builder) declare(variable word.Term, label string) []qdimacs.Lit {
	stem, isWord := strings.CutSuffix(label, wordMark)
	if isWord {
		stem = b.uniqueStem(stem)
	}
	bits := make([]qdimacs.Lit, b.store.Width(variable))
	for i := range bits {
		b.last++
		bits[i] = qdimacs.Lit(b.last)
		switch {
		case isWord:
			b.circuit.Names[b.last] = stem + "[" + strconv.Itoa(i) + "]"
		case label != "":
			b.circuit.Names[b.last] = b.uniqueName(label)
		}
	}
	b.bits[variable] = bits
	return bits
}

// uniqueName reserves and returns an unused name. Normally the result is `wanted`. If `wanted` is
// in use or looks like a bit of a bit-vector, an exclamation mark and a number are appended.
func (b *builder) uniqueName(wanted string) string {
	name := wanted
	for number := int(b.last); b.isTaken[name] || b.isWord[listOf(name)]; number++ {
		name = wanted + "!" + strconv.Itoa(number)
	}
	b.isTaken[name] = true
	b.isList[listOf(name)] = true
	return name
}

// uniqueStem reserves and returns a name x for a bit-vector, whose bits will be named x[i]. It
// chooses x so that no existing name has the form x[i].
func (b *builder) uniqueStem(wanted string) string {
	stem := b.uniqueName(wanted)
	for b.isList[stem] {
		stem = b.uniqueName(wanted)
	}
	b.isWord[stem] = true
	return stem
}

// listOf returns the x of a name x[i], and "" for any other name.
func listOf(name string) string {
	bracket := strings.LastIndexByte(name, '[')
	if bracket < 0 || !strings.HasSuffix(name, "]") {
		return ""
	}
	return name[:bracket]
}

// wordMark is appended to a name to show that the name stands for a whole bit-vector. The suffix
// cannot be mistaken for a part of the name, because it contains a blank and plainName escapes all
// blanks.
const wordMark = " bits"

// label returns the name under which an SMT-LIB symbol appears in a circuit. For a bit-vector, the
// suffix wordMark is appended to the name.
func label(symbol string, sort Sort) string {
	if sort == Bool {
		return plainName(symbol)
	}
	return plainName(symbol) + wordMark
}

// maxPlainName bounds the bytes of a name in a circuit, without its index.
const maxPlainName = 1000

// plainName converts an SMT-LIB symbol to a name that is valid in a circuit and in a user's list of
// literals. It escapes each character that such a name cannot contain: every byte of the character
// becomes % and two hexadecimal digits.
func plainName(symbol string) string {
	if symbol == "" {
		return "||"
	}
	var name []byte
	for at := 0; at < len(symbol) && len(name) < maxPlainName; {
		r, size := utf8.DecodeRuneInString(symbol[at:])
		character := symbol[at : at+size]
		// In a user's list of literals, a name that starts with a digit, a sign or @ would be read
		// as a number, a signed literal or a file name. So such a first character is escaped.
		misleads := at == 0 && strings.ContainsRune("0123456789+-@", r)
		if misleads || !strconv.IsPrint(r) || qcir.CheckName("x"+character) != nil {
			for _, c := range []byte(character) {
				name = fmt.Appendf(name, "%%%02X", c)
			}
		} else {
			name = append(name, character...)
		}
		at += size
	}
	return string(name)
}
