package smtlib

import (
	"fmt"
	"slices"

	"qprep/internal/word"
)

// Sort is [Bool], or the width of a bit-vector.
type Sort int

// Bool is the sort of formulas.
const Bool Sort = 0

// Width returns the number of bits in a value of the sort.
func (s Sort) Width() int { return max(int(s), 1) }

// String returns the sort as a script writes it.
func (s Sort) String() string {
	if s == Bool {
		return "Bool"
	}
	return fmt.Sprintf("(_ BitVec %d)", int(s))
}

// sortDefinition is what define-sort defines. No supported sort contains another sort, so the
// result is either a fixed sort or one of the parameters.
type sortDefinition struct {
	arity int
	sort  Sort
	// parameter is the position, counted from 1, of the sort parameter that the definition returns.
	// It is zero if the definition returns a fixed sort.
	parameter int
}

// sort returns the sort that an expression names.
func (s *script) sort(e expression) (Sort, error) {
	definition, err := s.resolveSort(e, nil)
	return definition.sort, err
}

// resolveSort resolves a sort expression by expanding the names that define-sort has defined. The
// expression may mention the given sort parameters.
func (s *script) resolveSort(e expression, parameters []string) (sortDefinition, error) {
	for {
		if e.head() == "_" {
			sort, err := indexedSort(e)
			return sortDefinition{sort: sort}, err
		}
		items := e.items()
		if len(items) < 2 {
			items = []expression{e}
		}
		name, err := items[0].symbol()
		if err != nil {
			return sortDefinition{}, err
		}
		if place := slices.Index(parameters, name); place >= 0 && !e.isList() {
			return sortDefinition{parameter: place + 1}, nil
		}
		definition, isDefined := s.sorts[name]
		switch {
		case !isDefined:
			return definition, unsupportedSort(e)
		case definition.arity != len(items)-1:
			return definition, e.errorf("the sort %s takes %d parameters", items[0].brief(), definition.arity)
		case definition.parameter == 0:
			return definition, nil
		}
		e = items[definition.parameter]
	}
}

func unsupportedSort(e expression) error {
	return e.errorf("the sort %s is not supported; qprep reads only Bool and (_ BitVec n)", e.brief())
}

func indexedSort(e expression) (Sort, error) {
	items := e.items()
	if len(items) != 3 || items[1].first().text != "BitVec" {
		return 0, unsupportedSort(e)
	}
	return widthSort(items[2])
}

// widthSort returns the sort of the bit-vectors whose width a numeral gives.
func widthSort(e expression) (Sort, error) {
	width, err := e.numeral()
	if err != nil {
		return 0, err
	}
	if err := word.CheckWidth(width); err != nil {
		return 0, e.errorf("%w", err)
	}
	return Sort(width), nil
}
