package problem

// This file reads the lists of literals that users write. In such a list, one name can stand for a
// group of bits. For example, key stands for key[0] to key[7].

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"qprep/internal/word/smtlib"
	"qprep/qdimacs"
)

// Literals parses a list whose entries are separated by commas or blanks. An entry has an optional
// sign, and names a gate, a variable of the prefix or a word (a group of bits). A gate or a
// variable may also be given by its number. An entry WORD=NUMBER sets the bits of the word to the
// binary digits of the number. The list may end in 0.
func (p *Problem) Literals(list string) ([]qdimacs.Lit, error) {
	names := p.directory()
	var lits []qdimacs.Lit
	for _, entry := range names.entries(list) {
		found, err := names.literals(entry)
		if err != nil {
			return nil, err
		}
		lits = append(lits, found...)
	}
	return lits, nil
}

// ForPlayList returns a problem whose only use is to parse and validate the literals of a play. A
// play also assigns the variables that quantifier gates bind, so the result's prefix includes them.
func (p *Problem) ForPlayList() *Problem {
	q := *p
	q.Prefix = []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: p.AllVariables()}}
	return &q
}

// Terms parses a list of weighted literals for an objective. Each entry is written as for
// Problem.Literals, and may end in ":WEIGHT". The default weight is 1. If an entry names a
// bit-vector of an SMT-LIB script, bit i gets the weight WEIGHT·2^i. If it names any other group of
// bits, every bit gets the weight WEIGHT.
func (p *Problem) Terms(list string) ([]Term, error) {
	names := p.directory()
	var terms []Term
	for _, entry := range names.entries(list) {
		entry, weight, err := names.splitWeight(entry)
		if err != nil {
			return nil, err
		}
		lits, err := names.literals(entry)
		if err != nil {
			return nil, err
		}
		isNumber := len(lits) > 1 && names.inBitVector[lits[0].Var()]
		for position, l := range lits {
			if isNumber && position > 0 {
				if weight > math.MaxInt64/2 || weight < math.MinInt64/2 {
					return nil, fmt.Errorf("%s has too many bits: the weights may add up to 2^62", entry)
				}
				weight *= 2
			}
			terms = append(terms, Term{Lit: l, Weight: weight})
		}
	}
	return terms, nil
}

// directory holds the names of variables, gates and words (groups of bits) that a user's list of
// literals may contain.
type directory struct {
	variables map[string]qdimacs.Var
	// words maps the name of a word to its bits by position.
	words map[string]map[int]qdimacs.Var
	// inBitVector is the set of variables that are bits of the bit-vectors of an SMT-LIB script.
	inBitVector map[qdimacs.Var]bool
}

func (p *Problem) directory() *directory {
	d := &directory{
		variables:   map[string]qdimacs.Var{},
		words:       map[string]map[int]qdimacs.Var{},
		inBitVector: map[qdimacs.Var]bool{},
	}
	for _, b := range p.Blocks() {
		for _, v := range b.Vars {
			d.add(p.Name(v), v)
		}
	}
	if p.Script != nil {
		// A user's list of literals may name the constants of an SMT-LIB script, but not its gates.
		// The gates have no names, and their numbers depend on how the script was simplified.
		d.markBitVectors(p.Script.Constants())
		return d
	}
	for _, g := range p.Gates {
		name := g.Name
		if name == "" {
			name = strconv.Itoa(int(g.Output))
		}
		d.add(name, g.Output)
	}
	return d
}

func (d *directory) add(name string, v qdimacs.Var) {
	d.variables[name] = v
	if word, position, isBit := SplitBitName(name); isBit {
		if d.words[word] == nil {
			d.words[word] = map[int]qdimacs.Var{}
		}
		d.words[word][position] = v
	}
}

func (d *directory) markBitVectors(constants []smtlib.Constant) {
	bit := qdimacs.Var(0)
	for _, c := range constants {
		for range c.Sort.Width() {
			bit++
			d.inBitVector[bit] = c.Sort != smtlib.Bool
		}
	}
}

// Words splits a list at its commas and blanks, and drops byte-order marks.
func Words(list string) []string {
	const byteOrderMark = '\ufeff'
	return strings.FieldsFunc(list, func(r rune) bool {
		return r == ',' || r == byteOrderMark || unicode.IsSpace(r)
	})
}

// entries splits a user's list of literals into its entries. It drops a final 0, unless a variable
// has the name "0".
func (d *directory) entries(list string) []string {
	entries := Words(list)
	if last := len(entries) - 1; last >= 0 && entries[last] == "0" && d.variables["0"] == 0 {
		return entries[:last]
	}
	return entries
}

// lookUp returns the variables that a name stands for. The name of a variable gives that variable.
// The name of a word (a group of bits) gives its bits, lowest first. An unknown name gives nil.
func (d *directory) lookUp(name string) []qdimacs.Var {
	if v, found := d.variables[name]; found {
		return []qdimacs.Var{v}
	}
	var bits []qdimacs.Var
	for _, position := range slices.Sorted(maps.Keys(d.words[name])) {
		bits = append(bits, d.words[name][position])
	}
	return bits
}

func (d *directory) literals(entry string) ([]qdimacs.Lit, error) {
	name, negative := strings.CutPrefix(entry, "-")
	bits := d.lookUp(name)
	if bits == nil {
		bits = d.lookUp(strings.TrimPrefix(entry, "+"))
	}
	if word, number, hasValue := strings.Cut(entry, "="); bits == nil && hasValue {
		return d.valueLiterals(word, number)
	}
	if bits == nil {
		return nil, fmt.Errorf("the prefix has no variable %q", name)
	}
	lits := make([]qdimacs.Lit, len(bits))
	for i, v := range bits {
		lits[i] = Signed(v, !negative)
	}
	return lits, nil
}

// valueLiterals returns the literals that give a word the value of a number. The number is decimal,
// or starts with 0x, 0b, #x or #b. A negative number stands for its two's complement.
func (d *directory) valueLiterals(word, number string) ([]qdimacs.Lit, error) {
	bits := d.lookUp(word)
	if bits == nil {
		return nil, fmt.Errorf("the prefix has no variable %q", word)
	}
	digits := strings.Replace(number, "#", "0", 1)
	base := 10
	if strings.ContainsAny(digits, "xb") {
		base = 0
	}
	value, isNumber := new(big.Int).SetString(digits, base)
	if !isNumber || !Fits(value, len(bits)) {
		return nil, fmt.Errorf("%q is no number that fits in the %d bits of %s", number, len(bits), word)
	}
	lits := make([]qdimacs.Lit, len(bits))
	for position, v := range bits {
		lits[position] = Signed(v, value.Bit(position) == 1)
	}
	return lits, nil
}

// splitWeight splits an entry of the form LITERAL or LITERAL:WEIGHT. The default weight is 1. A
// name may contain a colon, so the entry is not split if the whole entry is a known name.
func (d *directory) splitWeight(entry string) (literal string, weight int64, err error) {
	colon := strings.LastIndexByte(entry, ':')
	if colon < 0 || d.lookUp(strings.TrimPrefix(entry, "-")) != nil {
		return entry, 1, nil
	}
	weight, err = strconv.ParseInt(entry[colon+1:], 10, 64)
	if err != nil || colon == 0 {
		return "", 0, fmt.Errorf("%q must be LITERAL:WEIGHT, with a whole weight", entry)
	}
	return entry[:colon], weight, nil
}
