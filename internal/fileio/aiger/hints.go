package aiger

import (
	"bufio"
	"math"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/logic"
)

// Lemma says that a literal is false under all inputs, and suggests how to show that. A checker must verify it.
// If the literal is True, the lemma claims only its hints, which may rest on the other lemmas.
type Lemma struct {
	Literal Lit
	// Hints each contradict the literal, easily once the earlier ones are known to.
	Hints []Hint
}

// Hint is literals that cannot all hold.
type Hint struct {
	Cube []Lit
	// Gates has some that it takes to show this. A gate that any hint lists matters only to the hints that do.
	Gates []Lit
}

// Unlist takes the marked nodes out of the hints' gates, since they matter to all.
func (l Lemma) Unlist(marks []bool) {
	for i, h := range l.Hints {
		l.Hints[i].Gates = slices.DeleteFunc(h.Gates, func(g Lit) bool { return int(g.Node()) < len(marks) && marks[g.Node()] })
	}
}

// MapLemmas replaces each literal of some lemmas by its image.
func MapLemmas(lemmas []Lemma, image func(Lit) Lit) {
	for i := range lemmas {
		lemmas[i].Literal = image(lemmas[i].Literal)
		for _, h := range lemmas[i].Hints {
			for _, lits := range [...][]Lit{h.Cube, h.Gates} {
				for j, l := range lits {
					lits[j] = image(l)
				}
			}
		}
	}
}

// LitsOf returns the literals of some lemmas, each once.
func LitsOf(lemmas []Lemma) (lits []Lit) {
	var seen []bool
	MapLemmas(lemmas, func(l Lit) Lit {
		seen = logic.Extend(seen, int(l)+1)
		if !seen[l] {
			seen[l] = true
			lits = append(lits, l)
		}
		return l
	})
	return lits
}

// hintsHeader starts the lemmas in a comment section.
const hintsHeader = "qprep-hints 1"

// writeComment writes the comment section, with the lemmas and the gates that only these read. renamed has the file's
// literals, and the first unused variable is next.
func (c *Circuit) writeComment(out *bufio.Writer, renamed []Lit, next logic.Node) {
	if c.Comment != "" || c.Lemmas != nil {
		printf(out, "c\n%s", c.Comment)
	}
	if c.Lemmas == nil {
		return
	}
	line := func(kind byte, lits ...Lit) {
		text := append(out.AvailableBuffer(), kind)
		for _, l := range lits {
			text = strconv.AppendUint(append(text, ' '), uint64(Apply(renamed, l)), 10)
		}
		_, _ = out.Write(append(text, '\n')) // Flush reports it
	}
	printf(out, "%s\n", hintsHeader)
	for _, node := range c.numberGates(LitsOf(c.Lemmas), renamed, next) {
		a, b, _ := c.Graph.Gate(node)
		line('g', node.Pos(), a, b)
	}
	for _, lemma := range c.Lemmas {
		line('l', lemma.Literal)
		for _, h := range lemma.Hints {
			line('h', h.Cube...)
			if len(h.Gates) > 0 {
				line('w', h.Gates...)
			}
		}
	}
}

// readComment reads the comment section. built has the node of each variable of the file. The lemmas end before the
// first line that makes no sense, since the circuit is whole without them.
func (p *parser) readComment(c *Circuit, built map[logic.Node]Lit) error {
	const kept = 1 << 12
	lines := bufio.NewScanner(p.in)
	comment := ""
	for lines.Buffer(nil, math.MaxInt); lines.Scan() && (!p.Hints || lines.Text() != hintsHeader); {
		if len(comment) < kept {
			comment += lines.Text() + "\n"
		}
	}
	for intact := true; lines.Scan(); {
		intact = intact && c.takeHint(strings.Fields(lines.Text()), built)
	}
	c.Comment = comment
	return lines.Err()
}

// takeHint takes in one line of the lemmas, and reports whether it makes sense.
func (c *Circuit) takeHint(words []string, built map[logic.Node]Lit) bool {
	if len(words) == 0 {
		return true
	}
	file, err := numbers(words[1:], math.MaxUint32)
	lits := slices.Clone(file)
	for i, l := range file {
		node, known := built[l.Node()]
		lits[i] = node.NotIf(l.Negative())
		if known == (i == 0 && words[0] == "g") {
			return false
		}
	}
	switch kind, last := words[0], len(c.Lemmas)-1; {
	case err != nil:
		return false
	case kind == "g" && len(lits) == 3:
		built[file[0].Node()] = c.Graph.And(lits[1], lits[2])
	case kind == "l" && len(lits) == 1:
		c.Lemmas = append(c.Lemmas, Lemma{Literal: lits[0]})
	case kind == "h" && last >= 0:
		c.Lemmas[last].Hints = append(c.Lemmas[last].Hints, Hint{Cube: lits})
	case kind == "w" && last >= 0 && c.Lemmas[last].Hints != nil:
		hints := c.Lemmas[last].Hints
		hints[len(hints)-1].Gates = lits
	default:
		return false
	}
	return true
}
