package driver

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/cofactor"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/sat/define"
)

// CofactorTechnique switches cofactoring on and off, as an engine and in a quantifier elimination.
const CofactorTechnique schedule.Technique = "cofactor"

// cofactoringPays keeps the engine out of a short search whose formula is too large for its budget.
func cofactoringPays(e engineRow, s situation) bool {
	isTooLarge := s.role == briefRole && s.literals > tuning.BriefCofactorLiterals
	return paysByOwnWeight(e, s) && !isTooLarge
}

// startCofactoring starts the cofactoring engine on the snapshot's circuit. If SAT calls find
// definitions for further variables, the engine gets a circuit with these extra gates. Otherwise
// the engine would cofactor on the defined variables, which destroys the circuit's structure.
func startCofactoring(d *driver, w *worker) game.Engine {
	budget := tuning.CofactorBaseTicks + tuning.CofactorTicksPerInput*work.Ticks(w.snapshot.Edges())
	if w.snapshot.role == briefRole {
		budget = tuning.BriefCofactorTicks
	}
	if !d.readCircuit {
		gates, found := recoverBySAT(w.snapshot, w.meter, budget/2)
		if found && countVariables(gates) < countVariables(w.snapshot.Recovered) {
			subject := w.snapshot.Subject
			subject.Recovered = gates
			w.subject = &subject
		}
	}
	return cofactor.New(w.subject.Circuit, w.meter, budget, d.options.wantFunctions())
}

func countVariables(gates gate.Recovered) int { return len(gates.Vars) }

// recoverBySAT recovers the gates of a snapshot's clauses again, now with the definitions that SAT finds
// among a variable's own clauses. It works on a copy, so the work counts on the engine's meter.
func recoverBySAT(s *snapshot, meter *work.Meter, budget work.Ticks) (gates gate.Recovered, found bool) {
	f, _, err := formula.Load(s.Clauses.Problem(), formula.Config{}, meter)
	// If loading has changed a clause, a winning strategy for the loaded copy may fail on the
	// snapshot's formula.
	if err != nil || f.Decided() || f.NumLiterals() != s.literals {
		return gates, false
	}
	meter.Within(budget, func() {
		gates = gate.Recovery{OneSided: true, Semantic: define.NewLocal(f).Find}.Recover(f)
	})

	// original maps a variable of the copy to the snapshot's variable. The copy's DIMACS numbers
	// start at 1, and the indices of s.Clauses.Source start at 0.
	original := func(v logic.Var) logic.Var { return s.Clauses.Source[f.Names.Of(v.Pos())-1] }
	lits := make(circuit.ByVariable, len(s.Levels))
	for v, l := range gates.Lits {
		lits[original(logic.Var(v))] = l
	}
	gates.Lits = lits
	for n := 1; n < len(gates.Vars); n++ {
		gates.Vars[n] = original(gates.Vars[n])
	}
	return gates, true
}
