// Package qratcheck checks QRAT proofs for QBF, and DQRAT proofs for DQBF.
//
// It shares no reasoning code with the techniques. It has its own clause store, propagation and
// rules, written from the definitions in Heule, Seidl and Biere, "A Unified Proof System for QBF
// Preprocessing" (IJCAR 2014).
//
// Each proof step strengthens or weakens the formula:
//
//   - An addition, a universal reduction and the removal of a dependency strengthen it. Such a
//     step is valid if it keeps a true formula true.
//   - A deletion and the addition of a dependency weaken it. Such a step is valid if it keeps a
//     false formula false.
//
// A refutation needs only its strengthening steps to be valid, and a proof of truth needs only
// its weakening steps to be valid. A proof that two formulas have the same truth value needs both.
package qratcheck

import (
	"errors"
	"fmt"
	"io"

	"qprep/internal/fileio/scan"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// ErrResult is the cause when a proof is valid, but its final formula differs from the simplified
// formula that the caller passed to Check.
var ErrResult = errors.New("not the result of this proof")

// Options holds the options for checking a proof.
type Options struct {
	// MaxLiterals bounds the number of literals that the formula may have at any point of the
	// proof. Zero means qdimacs.DefaultMaxLiterals.
	MaxLiterals int
}

// Check checks a proof for f, and returns the truth value that the proof shows. `result` is the
// simplified formula that the proof is claimed to derive from f, and may be nil if the proof
// decides f. Check returns Unknown if the proof only shows that f and `result` have the same truth
// value. An invalid line gives a *qdimacs.Error.
func (o Options) Check(f *problem.Problem, proof io.Reader, result *problem.Problem) (qdimacs.Truth, error) {
	if o.MaxLiterals <= 0 {
		o.MaxLiterals = qdimacs.DefaultMaxLiterals
	}
	c := &checker{
		database:     newDatabase(f, f.IsDQBF()),
		in:           scan.New[qdimacs.Error](proof),
		maxLiterals:  o.MaxLiterals,
		paths:        map[literal][]literal{},
		reduced:      map[uint64]bool{},
		strengthened: true,
	}
	if err := c.replay(); err != nil {
		return qdimacs.Unknown, err
	}
	truth, err := c.conclusion(result)
	switch {
	case err != nil && c.wasContradictory && (result == nil || evaluate(result) == qdimacs.False):
		return qdimacs.False, nil
	case err != nil:
		return qdimacs.Unknown, err
	case result != nil && truth != qdimacs.Unknown && evaluate(result) != truth:
		return qdimacs.Unknown, fmt.Errorf(
			"%w: the proof shows the input to be %v, and this formula is not plainly so", ErrResult, truth)
	}
	return truth, nil
}

type checker struct {
	*database
	in          *scan.Scanner
	maxLiterals int
	// badStrengthening is the error for the first invalid step that strengthens the formula, and
	// badWeakening is the error for the first invalid step that weakens it. Once an error is set,
	// later steps of the same kind are applied without a check.
	badStrengthening, badWeakening *qdimacs.Error
	// wasContradictory is true if unit propagation or universal reduction refuted the formula at
	// some point of the proof, and all strengthening steps up to that point were valid. The input
	// is then false, even if the proof goes on to delete the conflicting clauses.
	wasContradictory bool
	// strengthened is true if the formula may have gained a clause since the last deletion.
	strengthened bool
	// paths caches the result of searchPaths for the literals of one universal variable.
	paths map[literal][]literal
	// reduced holds the hash of each clause from which a reduction step has removed a universal
	// literal. It is filled only for a DQBF.
	reduced map[uint64]bool
}

// conclusion returns what the proof has shown after its last line.
func (c *checker) conclusion(result *problem.Problem) (qdimacs.Truth, error) {
	switch {
	case c.refuted:
		return qdimacs.False, earliest(c.badStrengthening)
	case c.liveClauses == 0:
		return qdimacs.True, earliest(c.badWeakening)
	case result == nil && c.isContradictory():
		return qdimacs.False, earliest(c.badStrengthening)
	case c.badStrengthening != nil || c.badWeakening != nil:
		return qdimacs.Unknown, earliest(c.badStrengthening, c.badWeakening)
	case result == nil:
		return qdimacs.Unknown, c.in.Errorf("the proof ends with %d clauses left and decides nothing; "+
			"name the simplified formula with --result", c.liveClauses)
	}
	return qdimacs.Unknown, c.compare(result)
}

// isContradictory reports whether unit propagation refutes the formula, or the formula has had a
// clause without existential literals.
func (c *checker) isContradictory() bool { return c.rootConflict() || c.hadUniversalClause }

// earliest returns the fault with the lowest line number, or nil if all faults are nil.
func earliest(faults ...*qdimacs.Error) error {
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

// fault returns an error on the current line of the proof.
func (c *checker) fault(format string, args ...any) *qdimacs.Error {
	return &qdimacs.Error{Line: c.in.Line(), Err: fmt.Errorf(format, args...)}
}
