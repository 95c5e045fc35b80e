package qcir

import (
	"math"
	"slices"
	"strconv"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/qdimacs"
)

// symbol is what the parser knows about one identifier.
type symbol struct {
	// number is the number that the variable or gate has in the finished circuit. If the identifier
	// is a name and not a numeral, this field is zero until assignNumbers has run.
	number qdimacs.Var
	// text is 1 plus the identifier's index in symbols.texts. It is 0 if the identifier is a
	// number, because that list holds no numbers.
	text int32
	// line is the line on which the identifier first appears.
	line int32
	// gate is 1 plus the index of the gate that defines the identifier, or 0 if no gate does.
	gate int32
	// lastQuantifier is the number of the most recent quantifier that binds this identifier, or 0
	// if no quantifier has bound it yet. The parser numbers quantifier blocks and quantifier gates
	// from 1, in the order of the file.
	lastQuantifier int32
	inPrefix       bool
}

func (s symbol) isGate() bool { return s.gate != 0 }

func (s symbol) isQuantified() bool { return s.lastQuantifier != 0 }

// isUndeclared reports whether no gate defines the identifier and no quantifier binds it.
func (s symbol) isUndeclared() bool { return !s.isGate() && !s.isQuantified() }

// symbols maps each QCIR identifier to a dense index, starting at 1.
type symbols struct {
	// list[i] describes the identifier that has the index i.
	list []symbol
	// byNumber has the indices of identifiers that are small numbers, and byName has the
	// indices of all other identifiers.
	byNumber []qdimacs.Var
	byName   map[string]qdimacs.Var
	// texts lists the identifiers that are not numbers.
	texts []string
}

func newSymbols() symbols {
	return symbols{list: make([]symbol, 1), byName: map[string]qdimacs.Var{}}
}

// numberOf returns the value of an identifier that is a positive number without leading zeros.
// For any other identifier it returns zero.
func numberOf(name []byte) qdimacs.Var {
	var n int64
	for _, c := range name {
		n = 10*n + int64(c-'0')
		if c-'0' > 9 || n == 0 || n > math.MaxInt32 {
			return 0
		}
	}
	return qdimacs.Var(n)
}

// intern returns the index of an identifier, and adds a symbol if the identifier is new.
func (s *symbols) intern(name []byte, line int) qdimacs.Var {
	number := numberOf(name)
	if int(number) < len(s.byNumber) && s.byNumber[number] != 0 {
		return s.byNumber[number]
	}
	if index, known := s.byName[string(name)]; known {
		return index
	}
	index := qdimacs.Var(len(s.list))
	s.list = append(flat.Reserve(s.list, 1), symbol{number: number, line: int32(line)})
	// byNumber is indexed by the numeric value of an identifier. An identifier goes into byNumber
	// only if its value is small compared with the number of symbols, so that one large identifier
	// cannot make the slice huge.
	if number != 0 && int(number) < 8*len(s.list)+1024 {
		s.byNumber = logic.Extend(s.byNumber, int(number)+1)
		s.byNumber[number] = index
		return index
	}
	text := string(name)
	s.byName[text] = index
	if number == 0 {
		s.texts = append(s.texts, text)
		s.list[index].text = int32(len(s.texts))
	}
	return index
}

// name returns the identifier with the given index, as the file spells it.
func (s *symbols) name(index qdimacs.Var) string {
	if text := s.list[index].text; text != 0 {
		return s.texts[text-1]
	}
	return strconv.Itoa(int(s.list[index].number))
}

// assignNumbers gives the smallest unused numbers to the identifiers that are not numbers:
// first to the variables, and then to the gates.
func (s *symbols) assignNumbers() {
	taken := make([]bool, len(s.list))
	for _, entry := range s.list {
		if int(entry.number) < len(taken) {
			taken[entry.number] = true
		}
	}
	next := 1
	for _, gates := range [...]bool{false, true} {
		for i := 1; i < len(s.list); i++ {
			entry := &s.list[i]
			if entry.number == 0 && entry.isGate() == gates {
				next += slices.Index(taken[next:], false)
				entry.number = qdimacs.Var(next)
				taken[next] = true
			}
		}
	}
}

// variableNames maps the number of each variable whose identifier is not a number to that
// identifier.
func (s *symbols) variableNames() map[qdimacs.Var]string {
	names := map[qdimacs.Var]string{}
	for _, entry := range s.list {
		if !entry.isGate() && entry.text != 0 {
			names[entry.number] = s.texts[entry.text-1]
		}
	}
	return names
}

// renumbered converts a literal or variable from its index in the symbol table to its final number.
// The sign is kept.
func renumbered[N ~int32](s *symbols, index N) N {
	if index < 0 {
		return -N(s.list[-index].number)
	}
	return N(s.list[index].number)
}

// renumber converts a list of literals or variables from symbol-table indices to their final
// numbers, in place. The signs are kept.
func renumber[N ~int32](s *symbols, indices []N) {
	for i, index := range indices {
		indices[i] = renumbered(s, index)
	}
}
