// Package matrix hands the clauses of the working formula to a SAT solver, and
// the solver's lemmas back to the proof.
package matrix

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/sat"
)

// Solver holds the matrix as it was when loaded, over the variables that occur.
// Once the formula has taken a step that only preserves truth, it is stale.
type Solver struct {
	*sat.Solver
	// Vars gives the formula's variable for each of the solver's.
	Vars []logic.Var

	f      *formula.Formula
	inside []logic.Var // by the formula's variable
	line   []logic.Lit
	keep   bool
	lemmas []logic.Lit // each led by NoLit
}

// Use says what a solver is wanted for, and so what it must log.
type Use uint8

// The uses.
const (
	// Refuting writes lemmas to the proof as they come and go. That suits only
	// a proof that ends in the empty clause.
	Refuting Use = iota
	// Deriving keeps all lemmas, so that RetractLemmas can take them out again.
	Deriving
	// Existentials leaves out universal literals, and logs nothing.
	Existentials
)

// Load returns a solver for the matrix, or nil if memory or time runs out.
func Load(f *formula.Formula, use Use) *Solver {
	const perWord, perVar = 12, 160
	if !f.Memory.Affords(int64(f.NumLiterals()+3*f.NumClauses())*perWord + int64(f.Counts().Variables)*perVar) {
		return nil
	}
	s := &Solver{Solver: sat.New(f.Meter), f: f, inside: make([]logic.Var, f.Vars()), keep: use == Deriving}
	s.MaxBytes = f.Memory.Room()
	if f.Proof.Wanted() && use != Existentials {
		s.Log = s
	}
	for v := range logic.Var(f.Vars()) {
		if f.Meter.StoppedAt(int(v)) {
			return nil
		}
		if f.Occurs(v) && (use != Existentials || !f.Universal(v.Pos())) {
			s.inside[v] = s.NewVar()
			s.Vars = append(s.Vars, v)
		}
	}
	var clause []logic.Lit
	for c := range f.Clauses() {
		if f.Meter.Interrupted() {
			return nil
		}
		clause = clause[:0]
		for _, l := range f.Lits(c) {
			if use != Existentials || !f.Universal(l) {
				clause = append(clause, s.Inside(l))
			}
		}
		s.Add(clause...)
	}
	return s
}

// Inside returns the solver's literal for one of the formula.
func (s *Solver) Inside(l logic.Lit) logic.Lit { return s.inside[l.Var()].Pos().NotIf(l.Negative()) }

// Outside returns the formula's literal for one of the solver.
func (s *Solver) Outside(l logic.Lit) logic.Lit { return s.Vars[l.Var()].Pos().NotIf(l.Negative()) }

// Model returns the literals of the model just found, as the solver's.
func (s *Solver) Model() []logic.Lit {
	model := make([]logic.Lit, len(s.Vars))
	for v := range logic.Var(len(model)) {
		model[v] = v.Pos().NotIf(!s.Value(v.Pos()))
	}
	return model
}

func (s *Solver) outside(clause []logic.Lit) []logic.Lit {
	s.line = s.line[:0]
	for _, l := range clause {
		s.line = append(s.line, s.Outside(l))
	}
	return s.line
}

// Learn implements sat.Log.
func (s *Solver) Learn(clause []logic.Lit) {
	s.f.Proof.Lemma(s.outside(clause))
	if s.keep {
		s.lemmas = append(append(s.lemmas, logic.NoLit), s.line...)
	}
}

// Forget implements sat.Log.
func (s *Solver) Forget(clause []logic.Lit) {
	if !s.keep {
		s.f.Proof.Retract(s.outside(clause))
	}
}

// RetractLemmas takes the lemmas out of the proof, last to first.
func (s *Solver) RetractLemmas() {
	end := len(s.lemmas)
	for i, l := range slices.Backward(s.lemmas) {
		if l == logic.NoLit {
			s.f.Proof.Retract(s.lemmas[i+1 : end])
			end = i
		}
	}
	s.lemmas = nil
}
