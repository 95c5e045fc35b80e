package aiger

// This file has the lemmas that a certificate carries in its comment section. After the line
// "qprep-hints 1", each line is a letter followed by AIGER literals:
//
//	g OUT A B   a gate that only the lemmas read
//	l LIT       the start of a lemma
//	h LIT...    a hint of the last lemma
//	w LIT...    the gates of the last hint

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"qprep/internal/base/logic"
	"qprep/qdimacs"
)

const hintsHeader = "qprep-hints 1"

// Lemma claims that Literal is false for all values of the graph's inputs. A checker must verify
// the claim before using it, and Hints help the checker to do so.
//
// If Literal is the constant True, the lemma makes a different claim: the cube of each hint is
// unsatisfiable. A checker may use the other lemmas to verify these cubes.
type Lemma struct {
	Literal Lit
	// Hints are the steps of the lemma's proof. The cube of each hint is unsatisfiable if Literal
	// is true, and is easy to refute once the earlier cubes are refuted.
	Hints []Hint
}

// Hint is a cube that is claimed to be unsatisfiable.
type Hint struct {
	Cube []Lit
	// Gates lists gates that the refutation of Cube needs. A gate that is listed in any hint is
	// needed only by the hints that list it. So a checker can switch off the gate's clauses while
	// it refutes other cubes.
	Gates []Lit
}

// Unlist removes gates from the Gates list of each of the lemma's hints, in place. It removes the
// gate with node n if flags[n] is true. A checker may switch off a listed gate while it checks the
// hints that do not list the gate. So a gate must be unlisted if every hint might need it.
func (l Lemma) Unlist(flags []bool) {
	flagged := func(g Lit) bool { return int(g.Node()) < len(flags) && flags[g.Node()] }
	for i, h := range l.Hints {
		l.Hints[i].Gates = slices.DeleteFunc(h.Gates, flagged)
	}
}

// MapLemmas replaces each literal l in the lemmas by image(l), in place.
func MapLemmas(lemmas []Lemma, image func(Lit) Lit) {
	for i := range lemmas {
		lemmas[i].Literal = image(lemmas[i].Literal)
		for _, h := range lemmas[i].Hints {
			for j, l := range h.Cube {
				h.Cube[j] = image(l)
			}
			for j, l := range h.Gates {
				h.Gates[j] = image(l)
			}
		}
	}
}

// LitsOf returns the literals of the lemmas, without repetitions.
func LitsOf(lemmas []Lemma) (lits []Lit) {
	var seen []bool
	collect := func(more ...Lit) {
		for _, l := range more {
			seen = logic.Extend(seen, int(l)+1)
			if !seen[l] {
				seen[l] = true
				lits = append(lits, l)
			}
		}
	}
	for _, lemma := range lemmas {
		collect(lemma.Literal)
		for _, h := range lemma.Hints {
			collect(h.Cube...)
			collect(h.Gates...)
		}
	}
	return lits
}

// comment writes the comment section of the AIGER file. The section holds the lemmas for the
// certificate checker, and the gates that occur only in these lemmas.
func (w *writer) comment() {
	if w.Comment != "" || w.Lemmas != nil {
		w.out.Text("c\n" + w.Comment)
	}
	if w.Lemmas == nil {
		return
	}
	w.out.Text(hintsHeader + "\n")
	for _, node := range w.numberGates(LitsOf(w.Lemmas)) {
		a, b, _ := w.Graph.Gate(node)
		w.hintLine("g", node.Pos(), a, b)
	}
	for _, lemma := range w.Lemmas {
		w.hintLine("l", lemma.Literal)
		for _, h := range lemma.Hints {
			w.hintLine("h", h.Cube...)
			if len(h.Gates) > 0 {
				w.hintLine("w", h.Gates...)
			}
		}
	}
}

func (w *writer) hintLine(letter string, lits ...Lit) {
	w.out.Text(letter)
	if len(lits) == 0 {
		w.out.Text("\n")
		return
	}
	w.out.Text(" ")
	w.line(lits...)
}

// readComment reads the comment section, including its lemmas. It stops reading lemmas at the first
// malformed line. Such a line is not an error, because the circuit is complete without lemmas.
func (p *parser) readComment(c *Circuit) error {
	const (
		keptBytes       = 1 << 12
		bytesPerLiteral = 32
		spareBytes      = 64 << 20
	)
	allowance := min(p.MaxLiterals, math.MaxInt/4/bytesPerLiteral) * bytesPerLiteral
	lines := bufio.NewScanner(p.in)
	lines.Buffer(nil, allowance+maxLine)
	bytesLeft := allowance + spareBytes
	literalsLeft := p.MaxLiterals
	inLemmas := false
	intact := true
	for lines.Scan() {
		bytesLeft -= len(lines.Bytes()) + 1
		switch {
		case inLemmas && intact:
			words := strings.Fields(lines.Text())
			literalsLeft -= len(words)
			intact = p.readHintLine(c, words)
		case inLemmas:
		case p.Hints && lines.Text() == hintsHeader:
			inLemmas = true
		case len(c.Comment) < keptBytes:
			c.Comment += lines.Text() + "\n"
		}
		if literalsLeft < 0 {
			return fmt.Errorf("%w: more than %d literals in the hints", qdimacs.ErrTooLarge, p.MaxLiterals)
		}
		if bytesLeft < 0 {
			break
		}
	}
	if bytesLeft < 0 || errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("%w: the comment section is too long", qdimacs.ErrTooLarge)
	}
	return lines.Err()
}

// readHintLine parses one line of the lemmas in the comment section, and adds the line's content to
// the circuit. It reports whether the line is well formed.
func (p *parser) readHintLine(c *Circuit, words []string) bool {
	if len(words) == 0 {
		return true
	}
	letter := words[0]
	inFile, err := parseNumbers(words[1:], math.MaxUint32)
	if err != nil {
		return false
	}
	lits := make([]Lit, len(inFile))
	for i, l := range inFile {
		node, known := p.built[l.Node()]
		mustBeNew := letter == "g" && i == 0
		if known == mustBeNew {
			return false
		}
		lits[i] = node.NotIf(l.Negative())
	}
	last := len(c.Lemmas) - 1
	switch {
	case letter == "g" && len(lits) == 3:
		p.built[inFile[0].Node()] = c.Graph.And(lits[1], lits[2])
	case letter == "l" && len(lits) == 1:
		c.Lemmas = append(c.Lemmas, Lemma{Literal: lits[0]})
	case letter == "h" && last >= 0:
		c.Lemmas[last].Hints = append(c.Lemmas[last].Hints, Hint{Cube: lits})
	case letter == "w" && last >= 0 && c.Lemmas[last].Hints != nil:
		hints := c.Lemmas[last].Hints
		hints[len(hints)-1].Gates = lits
	default:
		return false
	}
	return true
}
