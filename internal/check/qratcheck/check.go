// Package qratcheck checks QRAT proofs for quantified Boolean formulas, and DQRAT proofs for DQBF.
//
// It shares no reasoning code with the techniques: it has its own clause store,
// propagation and rules, written from the definitions in Heule, Seidl and Biere,
// "A Unified Proof System for QBF Preprocessing" (IJCAR 2014).
//
// Additions and reductions must keep a true formula true, deletions must keep a
// false one false. A refutation needs only the first, a proof of truth only the
// second, and a proof that two formulas agree needs both.
package qratcheck

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"qprep/internal/fileio/scan"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// ErrResult is the cause when the proof is fine but the result does not fit it.
var ErrResult = errors.New("not the result of this proof")

// Check checks a proof for f. It returns the truth value that the proof shows,
// or Unknown if it shows that f has the value of result. result may be nil for
// a proof that decides f. A bad line gives a *qdimacs.Error.
func Check(f *problem.Problem, proof io.Reader, result *problem.Problem) (qdimacs.Truth, error) {
	c := &checker{database: newDatabase(f, f.IsDQBF()), in: scan.New[qdimacs.Error](proof), grown: true}
	if err := c.replay(); err != nil {
		return qdimacs.Unknown, err
	}
	truth := qdimacs.Unknown
	err := firstOf(c.badAddition, c.badDeletion)
	switch {
	case c.refuted:
		truth = qdimacs.False
		err = firstOf(c.badAddition)
	case c.live == 0:
		truth = qdimacs.True
		err = firstOf(c.badDeletion)
	case result == nil && (c.implied(nil) || c.universalClause):
		truth = qdimacs.False
		err = firstOf(c.badAddition)
	case err != nil:
	case result == nil:
		err = c.in.Errorf("the proof ends with %d clauses left and decides nothing; name the simplified formula with --result", c.live)
	default:
		err = c.compare(result)
	}
	if err != nil && c.contradictory && (result == nil || evaluate(result) == qdimacs.False) {
		return qdimacs.False, nil
	}
	if err == nil && result != nil && truth != qdimacs.Unknown && evaluate(result) != truth {
		err = fmt.Errorf("%w: that shows the input to be %v, and this formula is not plainly so", ErrResult, truth)
	}
	if err != nil {
		return qdimacs.Unknown, err
	}
	return truth, nil
}

type checker struct {
	*database
	in *scan.Scanner
	// After the first bad line of a kind, that kind is no longer checked.
	badAddition, badDeletion *qdimacs.Error
	paths                    paths
	// contradictory tells that unit propagation or reduction alone refuted the formula at some point up to
	// which all additions were good. Proofs may go on to delete the conflicting clauses.
	contradictory bool
	grown         bool // since that was last asked
}

func firstOf(faults ...*qdimacs.Error) error {
	var first *qdimacs.Error
	for _, fault := range faults {
		if fault != nil && (first == nil || fault.Line < first.Line) {
			first = fault
		}
	}
	if first == nil {
		return nil
	}
	return first
}

func (c *checker) fault(message string) *qdimacs.Error {
	return &qdimacs.Error{Line: c.in.Line(), Err: errors.New(message)}
}

// replay applies the proof's lines up to the empty clause.
func (c *checker) replay() error {
	var numbers []qdimacs.Lit
	for !c.refuted {
		kind := c.in.Next()
		prefix := ""
		if kind == scan.End {
			return c.in.Err()
		}
		if kind == scan.Word {
			prefix = c.in.Text()
			if c.in.IsComment() {
				c.in.SkipLine()
				continue
			}
			if prefix != "d" && prefix != "u" && (prefix != "e" || !c.dqbf) {
				return c.in.NoNumber()
			}
			kind = c.in.NextInLine()
		}
		for numbers = numbers[:0]; kind == scan.Number && c.in.Number != 0; kind = c.in.NextInLine() {
			numbers = append(numbers, qdimacs.Lit(c.in.Number))
		}
		if kind == scan.Word {
			return c.in.NoNumber()
		}
		if kind == scan.End {
			return c.in.Errorf("the line lacks its closing 0; the proof looks cut off")
		}
		if err := c.apply(prefix, numbers); err != nil {
			// A missing clause is most often the effect of an earlier bad line.
			if !c.contradictory {
				return firstOf(c.badAddition, err)
			}
			c.refuted = true
		}
		c.skipNote()
	}
	return c.in.Drain()
}

// skipNote skips the words with which some tools explain a step.
func (c *checker) skipNote() {
	if next, found := c.in.PeekInLine(); found && !strings.ContainsRune("-0123456789", rune(next[0])) && !bytes.HasPrefix(next, []byte("d ")) && !bytes.HasPrefix(next, []byte("u ")) {
		c.in.SkipLine()
	}
}

func (c *checker) apply(prefix string, numbers []qdimacs.Lit) *qdimacs.Error {
	if prefix == "e" {
		return c.depend(numbers)
	}
	lits, tautology := c.translate(numbers)
	if prefix == "d" && c.grown && !c.contradictory {
		c.contradictory = c.badAddition == nil && (c.rootConflict() || c.universalClause)
	}
	c.grown = prefix != "d"
	if prefix == "u" {
		return c.reduce(lits, tautology)
	}
	if tautology {
		return nil
	}
	c.paths.from = 0
	if prefix == "" {
		if c.badAddition == nil && !c.redundant(lits) {
			c.badAddition = c.fault("the added clause neither follows by unit propagation nor is QRAT on its first literal")
		}
		c.insert(lits)
		return nil
	}
	id := c.find(lits)
	if id == none {
		return c.fault("the deleted clause is not in the formula")
	}
	c.delete(id)
	if c.badDeletion == nil && !c.redundant(lits) {
		c.badDeletion = c.fault("the deleted clause neither follows by unit propagation nor is QRAT on its first literal")
	}
	return nil
}

func (c *checker) reduce(lits []literal, tautology bool) *qdimacs.Error {
	if len(lits) == 0 || !c.universal(lits[0]) {
		return c.fault("the first literal of a u line must be universal")
	}
	id := c.find(lits)
	if tautology || id == none {
		return c.fault("the reduced clause is a tautology or not in the formula")
	}
	if c.paths.from != -lits[0] {
		c.paths.from = 0
	}
	if c.badAddition == nil && !c.reducible(id, lits) {
		c.badAddition = c.fault("the universal literal is not reducible, plainly, by paths or by QRAT")
	}
	c.insert(lits[1:])
	c.delete(id)
	return nil
}
