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

// startCofactoring starts the cofactoring engine on the worker's formula, given as a circuit. If
// the input was in clause form, SAT calls first look for more variables that can be replaced by
// gates. The engine would otherwise have to cofactor on these variables, which would destroy the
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

// recoverBySAT recovers gates from the clauses of s. It also uses SAT calls to test whether the
// clauses that contain a variable define that variable. It works on its own copy of the clauses, so
// that its work is counted on the given meter.
func recoverBySAT(s *snapshot, meter *work.Meter, budget work.Ticks) (gates gate.Recovered, found bool) {
	f, _, err := formula.Load(s.Clauses.Problem(), formula.Config{}, meter)
	// Loading may have simplified the clauses, so that f differs from s. A winning strategy for f
	// could then fail on s, so no gates are recovered in that case.
	if err != nil || f.Decided() || f.NumLiterals() != s.literals {
		return gates, false
	}
	meter.Within(budget, func() {
		gates = gate.Recovery{OneSided: true, Semantic: define.NewLocal(f).Find}.Recover(f)
	})

	// `original` maps a variable of f, the formula loaded above, to the corresponding variable of
	// s. The -1 converts a 1-based DIMACS number into an index of s.Clauses.Source.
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
