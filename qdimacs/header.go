package qdimacs

import (
	"slices"
	"strings"

	"qprep/internal/fileio/scan"
)

// maxBannerLines is how many lines of other text may precede the header. The limit keeps a file
// in some other format from being read to its end.
const maxBannerLines = 1000

const headerForm = `"p cnf VARIABLES CLAUSES"`

// header reads up to and including the "p cnf" line. Lines of text above it, such as an
// encoder's banner, are skipped with a warning.
func (p *parser) header() error {
	firstBannerLine := 0
	for range maxBannerLines {
		kind := p.next()
		if kind == scan.End && firstBannerLine == 0 {
			return p.Errorf("file is empty: it has no %s header", headerForm)
		}
		if kind == scan.End {
			break
		}
		if strings.EqualFold(p.Text(), "p") {
			err := p.headerCounts()
			if err == nil && firstBannerLine > 0 {
				p.warn(firstBannerLine, "text above the header is ignored")
			}
			return err
		}
		if err := p.checkBannerLine(kind); err != nil {
			return err
		}
		if firstBannerLine == 0 {
			firstBannerLine = p.Line()
		}
		p.SkipLine()
	}
	return p.Errorf("no %s header found", headerForm)
}

// checkBannerLine returns an error if a line above the header is part of a formula, in QDIMACS or
// in another format. `kind` is the kind of the line's first token, which was already read.
func (p *parser) checkBannerLine(kind scan.Kind) error {
	word := strings.ToLower(p.Text())
	startsWith := func(start string) bool { return strings.HasPrefix(word, start) }
	switch {
	case slices.ContainsFunc([]string{"#qcir", "exists(", "forall(", "output("}, startsWith):
		return p.Errorf("this is QCIR, not QDIMACS")
	case word == "aag" || word == "aig":
		if p.NextInLine() == scan.Number {
			return p.otherFormat("AIGER")
		}
	case kind == scan.Number || p.atQuantifier():
		endsInZero := kind == scan.Number && p.Number == 0
		for p.NextInLine() == scan.Number {
			endsInZero = p.Number == 0
		}
		if endsInZero {
			return p.Errorf("the formula starts before any %s header", headerForm)
		}
	}
	return nil
}

// headerCounts reads the header after its "p".
func (p *parser) headerCounts() error {
	p.headerLine = p.Line()
	if p.NextInLine() != scan.Word || !strings.EqualFold(p.Text(), "cnf") {
		if strings.HasPrefix(strings.ToLower(p.Text()), "dq") && !p.readsDQBF {
			return p.otherFormat("DQDIMACS")
		}
		return p.Errorf("the header must read %s", headerForm)
	}
	variables, err := p.headerCount()
	if err != nil {
		return err
	}
	p.formula.Variables = Var(variables)
	p.declaredClauses, err = p.headerCount()
	if err != nil {
		return err
	}
	kind := p.NextInLine()
	if kind == scan.Number && p.Number == 0 {
		p.warn(p.headerLine, "the 0 after the header is ignored")
		kind = p.NextInLine()
	}
	// Only a comment may follow the header on its line. A further number would otherwise be misread
	// as a literal of the first clause.
	switch {
	case kind == scan.Word && p.IsComment():
		p.SkipLine()
	case kind != scan.End:
		return p.Errorf("%q follows the header, which must read %s", p.Text(), headerForm)
	}
	return nil
}

func (p *parser) headerCount() (int, error) {
	kind := p.NextInLine()
	if kind == scan.Word {
		return 0, p.NoNumber()
	}
	if kind == scan.End || p.Number < 0 {
		return 0, p.Errorf("the header must read %s", headerForm)
	}
	return int(p.Number), nil
}
