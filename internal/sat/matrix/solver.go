// Package matrix loads the clauses of the working formula into a SAT solver, and copies the
// solver's learnt clauses into the formula's proof.
package matrix

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/sat"
)

// Solver holds the matrix as it was at the time of Load. Only variables that occur in a clause are
// loaded. The solver's results no longer hold for the formula after a step that preserves the
// formula's truth value but not its models, such as blocked clause elimination.
type Solver struct {
	*sat.Solver
	// Vars maps each variable of the SAT solver to the formula's variable.
	Vars []logic.Var

	f      *formula.Formula
	use    Use
	inside []logic.Var // the inverse of Vars
	line   []logic.Lit // the scratch space of `outside`
	// lemmas holds the learnt clauses that were copied to the proof, so that RetractLemmas can
	// delete them. It is filled only if `use` is Deriving. A NoLit precedes each clause.
	lemmas []logic.Lit
}

// Use says what a solver is loaded for. It determines what the solver writes to the proof.
type Use uint8

// The purposes for which a solver can be loaded.
const (
	// Refuting makes the solver copy each addition and deletion of a learnt clause to the proof.
	// The learnt clauses that the solver still has at the end stay in the proof. So Refuting suits
	// only a proof that ends in the empty clause.
	Refuting Use = iota
	// Deriving makes the solver copy its learnt clauses to the proof, where they all stay until
	// RetractLemmas is called.
	Deriving
	// Existentials makes the solver load the clauses without their universal literals. The solver
	// then writes no proof.
	Existentials
)

// Load returns a solver for the matrix, or nil if memory or time runs out.
func Load(f *formula.Formula, use Use) *Solver {
	if !f.Memory.Affords(estimateBytes(f)) {
		return nil
	}
	s := &Solver{Solver: sat.New(f.Meter), f: f, use: use, inside: make([]logic.Var, f.Vars())}
	s.MaxBytes = f.Memory.Room()
	if f.Proof.Wanted() && use != Existentials {
		s.Log = s
	}
	for v := range logic.Var(f.Vars()) {
		if f.Meter.StoppedAt(int(v)) {
			return nil
		}
		if f.Occurs(v) && s.loads(v.Pos()) {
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
			if s.loads(l) {
				clause = append(clause, s.Inside(l))
			}
		}
		s.Add(clause...)
	}
	return s
}

// estimateBytes returns about how much memory a SAT solver needs for the matrix.
func estimateBytes(f *formula.Formula) int64 {
	const (
		headerWords = 3
		perWord     = 12
		perVar      = 160
	)
	words := int64(f.NumLiterals() + headerWords*f.NumClauses())
	return words*perWord + int64(f.Counts().Variables)*perVar
}

// loads reports whether the formula's literal l is kept when a clause is loaded into the SAT
// solver.
func (s *Solver) loads(l logic.Lit) bool { return s.use != Existentials || !s.f.Universal(l) }

// Inside translates a literal of the formula to a literal of the SAT solver.
func (s *Solver) Inside(l logic.Lit) logic.Lit { return s.inside[l.Var()].Pos().NotIf(l.Negative()) }

// Outside translates a literal of the SAT solver to a literal of the formula.
func (s *Solver) Outside(l logic.Lit) logic.Lit { return s.Vars[l.Var()].Pos().NotIf(l.Negative()) }

// Model returns the true literals of the model that Solve has just found, in the solver's numbering.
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
	if s.use == Deriving {
		s.lemmas = append(s.lemmas, logic.NoLit)
		s.lemmas = append(s.lemmas, s.line...)
	}
}

// Forget implements sat.Log.
func (s *Solver) Forget(clause []logic.Lit) {
	if s.use != Deriving {
		s.f.Proof.Retract(s.outside(clause))
	}
}

// RetractLemmas deletes the learnt clauses from the proof, the latest first.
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
