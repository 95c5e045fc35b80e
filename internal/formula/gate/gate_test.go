package gate_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func load(t *testing.T, in *qdimacs.Formula) *formula.Formula {
	t.Helper()
	f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestEachKindOfGateIsFound(t *testing.T) {
	const parity = "-1 2 3 4 0/1 -2 3 4 0/1 2 -3 4 0/1 2 3 -4 0/" +
		"1 -2 -3 -4 0/-1 2 -3 -4 0/-1 -2 3 -4 0/-1 -2 -3 4 0"
	for _, c := range []struct {
		clauses string
		kind    gate.Kind
		inputs  int
	}{
		{clauses: "-4 1 0/-4 2 0/4 -1 -2 0", kind: gate.And, inputs: 2},
		{clauses: "-4 -1 2 0/4 -1 -2 0/-4 1 3 0/4 1 -3 0", kind: gate.Ite, inputs: 3},
		{clauses: parity, kind: gate.Xor, inputs: 3},
	} {
		f := load(t, oracle.Parse(t, "e 1 2 3 4 0/"+c.clauses))
		output, _ := f.Names.Lookup(4)
		finder := gate.NewFinder(f)
		found := finder.Find(output, func(*gate.Gate) bool { return true })
		if found == nil || found.Kind != c.kind || len(found.Inputs) != c.inputs {
			t.Errorf("%s: found %+v", c.clauses, found)
		}
	}
}

func TestAVariableIsNotDefinedByAnInnerVariable(t *testing.T) {
	f := load(t, oracle.Parse(t, "e 1 0/a 2 0/e 3 0/-1 3 0/1 -3 0/2 -3 0/-2 3 0"))
	recovered := gate.Recovery{}.Recover(f)
	outer, _ := f.Names.Lookup(1)
	if l := recovered.Lits[outer]; !recovered.IsVariable(l.Node()) || recovered.Level(l) != 0 {
		t.Errorf("the outermost variable became the literal %d", l)
	}
}

func TestParitiesAreRecoveredWhateverTheirNumbers(t *testing.T) {
	// Variable 4 is 1 ⊕ 2, and 3 is 4 ⊕ 1. By number, 4 would get either gate, and 3 none.
	const gates = "-4 1 3 0/-4 -1 -3 0/4 -1 3 0/4 1 -3 0/-4 1 2 0/-4 -1 -2 0/4 -1 2 0/4 1 -2 0"
	f := load(t, oracle.Parse(t, "a 1 2 0/e 3 4 0/"+gates+"/3 4 1 2 0"))
	byNumber := gate.Recovery{}.Recover(f).Blocks()
	anyNumbering := gate.Recovery{AnyNumbering: true}.Recover(f).Blocks()
	if len(byNumber) != 3 || len(anyNumbering) != 2 {
		t.Errorf("the blocks are %v by number and %v otherwise", byNumber, anyNumbering)
	}
}

func TestRecoveredCircuitsKeepTheTruthValue(t *testing.T) {
	rounds := oracle.Rounds(1000)
	withDefinitions := 0
	for seed := range uint64(rounds) {
		in := generate.Random(seed, 8)
		f := load(t, in)
		recovered := gate.Recovery{OneSided: seed%2 == 0, AnyNumbering: seed%4 < 2}.Recover(f)
		numbered := circuit.Numbered{Circuit: recovered.Circuit}
		for n := range recovered.Vars {
			numbered.Numbers = append(numbered.Numbers, qdimacs.Var(n))
		}
		clauses, _ := numbered.Clauses(circuit.Encoding{Compact: true})
		if oracle.Truth(clauses) != oracle.Truth(in) {
			t.Fatalf("seed %d:\n%s", seed, oracle.Text(in))
		}
		for _, l := range recovered.Lits {
			if recovered.IsGate(l.Node()) {
				withDefinitions++
				break
			}
		}
	}
	if withDefinitions < rounds/10 {
		t.Errorf("only %d formulas had a definition", withDefinitions)
	}
}
