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

// CofactorTechnique is the name under which users switch cofactoring on and off. The switch applies
// both to the cofactoring engine and to cofactoring in quantifier elimination.
const CofactorTechnique schedule.Technique = "cofactor"

// cofactoringPays reports whether the cofactoring engine is worth starting. The engine needs a
// positive weight in the table of engines. For a short search during simplification, the formula
// must also be small.
func cofactoringPays(e engineRow, s situation) bool {
	isTooLarge := s.role == briefRole && s.literals > tuning.BriefCofactorLiterals
	return paysByOwnWeight(e, s) && !isTooLarge
}

// startCofactoring starts the cofactoring engine on the circuit of the worker's formula. SAT calls
// first look for definitions of further variables, and these definitions become extra gates.
// Without the extra gates the engine would cofactor on the defined variables, which destroys the
// circuit's structure.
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

// recoverBySAT recovers gates from the clauses of s, including the definitions that SAT calls find
// among each variable's clauses. It loads a private copy of the clauses, so that the work is
// counted on the given meter.
func recoverBySAT(s *snapshot, meter *work.Meter, budget work.Ticks) (gates gate.Recovered, found bool) {
	f, _, err := formula.Load(s.Clauses.Problem(), formula.Config{}, meter)
	// Loading may simplify clauses. A winning strategy for the changed copy f could fail on the
	// original clauses in s, so a changed copy is not used.
	if err != nil || f.Decided() || f.NumLiterals() != s.literals {
		return gates, false
	}
	meter.Within(budget, func() {
		gates = gate.Recovery{OneSided: true, Semantic: define.NewLocal(f).Find}.Recover(f)
	})

	// The function original maps a variable of the loaded copy f to the same variable in s. It
	// subtracts 1 because DIMACS numbers start at 1, while the indices of s.Clauses.Source start at
	// 0.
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
