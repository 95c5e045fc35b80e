package qratcheck

// This file reads the lines of a proof, and applies the steps that change clauses.

import (
	"bytes"
	"strings"

	"qprep/internal/fileio/scan"
	"qprep/qdimacs"
)

// lineKind is the letter that starts a proof line.
type lineKind string

const (
	addition  lineKind = ""
	deletion  lineKind = "d"
	reduction lineKind = "u"
	// The following two kinds of line exist only in DQRAT.
	dependencyChange lineKind = "e"
	newUniversals    lineKind = "a"
)

// proofLine is one line of a proof, without its closing 0.
type proofLine struct {
	kind    lineKind
	numbers []qdimacs.Lit
}

// replay applies the proof's steps, up to the empty clause or the end of the proof.
func (c *checker) replay() error {
	var s proofLine
	for !c.refuted {
		first := c.in.Next()
		if first == scan.End {
			return c.in.Err()
		}
		if first == scan.Word && c.in.IsComment() {
			c.in.SkipLine()
			continue
		}
		if err := c.readStep(first, &s); err != nil {
			return err
		}
		if fault := c.apply(s); fault != nil {
			if !c.wasContradictory {
				// The step could not be applied, typically because it names a clause that is not in
				// the formula. An earlier invalid step is the usual cause of that, so report the
				// earlier step if there was one.
				return earliest(c.badStrengthening, fault)
			}
			c.refuted = true
		}
		c.skipNote()
	}
	return c.in.Drain()
}

// readStep reads a line into s. `token` is the kind of its first token, which was already read.
func (c *checker) readStep(token scan.Kind, s *proofLine) error {
	s.kind = addition
	s.numbers = s.numbers[:0]
	if token == scan.Word {
		s.kind = lineKind(c.in.Text())
		isQRAT := s.kind == deletion || s.kind == reduction
		isDQRAT := s.kind == dependencyChange || s.kind == newUniversals
		if allowed := isQRAT || isDQRAT && c.dqbf; !allowed {
			return c.in.NoNumber()
		}
		token = c.in.NextInLine()
	}
	room := c.maxLiterals
	if s.kind == addition {
		room -= c.liveLiterals
	}
	for ; token == scan.Number && c.in.Number != 0; token = c.in.NextInLine() {
		s.numbers = append(s.numbers, qdimacs.Lit(c.in.Number))
		if len(s.numbers) > room {
			return c.in.Errorf("%w: more than %d literals", qdimacs.ErrTooLarge, c.maxLiterals)
		}
	}
	switch token {
	case scan.Word:
		return c.in.NoNumber()
	case scan.End:
		return c.in.Errorf("the line lacks its closing 0; the proof looks cut off")
	default:
		return nil
	}
}

// skipNote skips the words after a step's closing 0, with which some tools explain the step.
func (c *checker) skipNote() {
	rest, found := c.in.PeekInLine()
	if !found {
		return
	}
	isNextStep := strings.ContainsRune("-0123456789", rune(rest[0])) ||
		bytes.HasPrefix(rest, []byte("d ")) ||
		bytes.HasPrefix(rest, []byte("u "))
	if !isNextStep {
		c.in.SkipLine()
	}
}

// apply applies a proof step to the formula. An invalid step is applied too, and its error is
// stored in the checker. apply returns an error only if the step cannot be applied at all.
func (c *checker) apply(s proofLine) *qdimacs.Error {
	switch s.kind {
	case dependencyChange:
		return c.changeDependencies(s.numbers)
	case newUniversals:
		return c.declareUniversals(s.numbers)
	default:
		return c.changeClause(s)
	}
}

// changeClause applies an addition, a deletion or a reduction.
func (c *checker) changeClause(s proofLine) *qdimacs.Error {
	lits, tautology := c.translate(s.numbers)
	if s.kind == deletion && c.strengthened && !c.wasContradictory {
		c.wasContradictory = c.badStrengthening == nil && c.isContradictory()
	}
	c.strengthened = s.kind != deletion
	switch {
	case s.kind == reduction:
		return c.reduceClause(lits, tautology)
	// Tautologies are never stored, so adding or deleting a tautology changes nothing.
	case tautology:
	case s.kind == deletion:
		return c.deleteClause(lits)
	default:
		c.addClause(lits)
	}
	return nil
}

const notRedundant = "neither follows by unit propagation nor is QRAT on its first literal"

func (c *checker) addClause(lits []literal) {
	if c.badStrengthening == nil && !c.redundant(lits) {
		c.badStrengthening = c.fault("the added clause " + notRedundant)
	}
	c.insert(lits)
	clear(c.paths)
}

func (c *checker) deleteClause(lits []literal) *qdimacs.Error {
	id := c.find(lits)
	if id == noClause && c.reduced[hash(lits)] {
		// The proof deletes a clause from which an earlier reduction removed a literal. DQRAT
		// allows this, because a reduction adds the shorter clause and keeps the original. This
		// checker already dropped the original, which the shorter clause subsumes, so there is
		// nothing to delete.
		return nil
	}
	if id == noClause {
		return c.fault("the deleted clause is not in the formula")
	}
	c.delete(id)
	if c.badWeakening == nil && !c.redundant(lits) {
		c.badWeakening = c.fault("the deleted clause " + notRedundant)
	}
	return nil
}

// reduceClause replaces a clause by the clause without its first literal, which is universal.
func (c *checker) reduceClause(lits []literal, tautology bool) *qdimacs.Error {
	if len(lits) == 0 || !c.universal(lits[0]) {
		return c.fault("the first literal of a u line must be universal")
	}
	id := c.find(lits)
	if id == noClause && !tautology && c.reduced[hash(lits)] {
		// In DQRAT a reduction keeps the original clause, so a proof may reduce that clause again.
		// This checker dropped the original at the first reduction. Restore it by an ordinary,
		// checked addition.
		c.addClause(lits)
		id = c.find(lits)
	}
	if id == noClause {
		return c.fault("the reduced clause is a tautology or not in the formula")
	}
	if c.badStrengthening == nil && !c.reducible(lits) {
		c.badStrengthening = c.fault("the universal literal is not reducible, plainly, by paths or by QRAT")
	}
	c.insert(lits[1:])
	c.delete(id)
	if c.dqbf {
		c.reduced[hash(lits)] = true
		// In a DQBF, resolution paths from a universal literal ¬u may not pass through clauses that
		// contain u. This step removed u, which is lits[0], from a clause. So the cached paths from
		// ¬u may now be incomplete.
		delete(c.paths, -lits[0])
	}
	return nil
}
