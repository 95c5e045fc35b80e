package qdimacs

import (
	"strings"

	"qprep/internal/fileio/scan"
)

// maxBannerLines keeps a file of some other kind from being read to its end in
// search of a header.
const maxBannerLines = 1000

const headerForm = `"p cnf VARIABLES CLAUSES"`

// header reads up to and including the "p cnf" line.
func (p *parser) header() error {
	banner := 0
	for lines := 0; lines < maxBannerLines; lines++ {
		kind := p.next()
		if kind == scan.End {
			if lines == 0 {
				return p.Errorf("file is empty: it has no %s header", headerForm)
			}
			break
		}
		found, err := p.headerOrBanner(kind)
		if err != nil {
			return err
		}
		if found {
			if banner > 0 {
				p.warn(banner, "text above the header is ignored")
			}
			return nil
		}
		if banner == 0 {
			banner = p.Line()
		}
		p.SkipLine()
	}
	return p.Errorf("no %s header found", headerForm)
}

// headerOrBanner judges a line from its first token on. A line that could be
// part of the formula is never passed over as a banner.
func (p *parser) headerOrBanner(kind scan.Kind) (header bool, err error) {
	word := strings.ToLower(p.Text())
	_, quantifier := p.quantifier()
	switch {
	case strings.HasPrefix(word, "#qcir"), strings.HasPrefix(word, "exists("),
		strings.HasPrefix(word, "forall("), strings.HasPrefix(word, "output("):
		return false, p.Errorf("this is QCIR, not QDIMACS")
	case word == "aag" || word == "aig":
		if p.NextInLine() == scan.Number {
			return false, p.foreign("AIGER")
		}
	case word == "p":
		return true, p.counts()
	case kind == scan.Number || quantifier:
		closed := kind == scan.Number && p.Number == 0
		for kind = p.NextInLine(); kind == scan.Number; kind = p.NextInLine() {
			closed = p.Number == 0
		}
		if closed {
			return false, p.Errorf("the formula starts before any %s header", headerForm)
		}
	}
	return false, nil
}

// counts reads the header after its "p".
func (p *parser) counts() error {
	p.headerLine = p.Line()
	if p.NextInLine() != scan.Word || !strings.EqualFold(p.Text(), "cnf") {
		if strings.HasPrefix(strings.ToLower(p.Text()), "dq") && p.dependencies == nil {
			return p.foreign("DQDIMACS")
		}
		return p.Errorf("the header must read %s", headerForm)
	}
	var counts [2]int32
	for i := range counts {
		switch kind := p.NextInLine(); {
		case kind == scan.Word:
			return p.NoNumber()
		case kind == scan.End || p.Number < 0:
			return p.Errorf("the header must read %s", headerForm)
		}
		counts[i] = p.Number
	}
	p.formula.Variables = Var(counts[0])
	p.declared = int(counts[1])
	kind := p.NextInLine()
	if kind == scan.Number && p.Number == 0 {
		p.warn(p.headerLine, "the 0 after the header is ignored")
		kind = p.NextInLine()
	}
	// A further number on the header line would be misread as a literal of the first clause.
	switch {
	case kind == scan.Word && p.IsComment():
		p.SkipLine()
	case kind != scan.End:
		return p.Errorf("%q follows the header, which must read %s", p.Text(), headerForm)
	}
	return nil
}

func (p *parser) foreign(format string) error {
	return p.Errorf("this is %s, not QDIMACS; convert it first", format)
}
