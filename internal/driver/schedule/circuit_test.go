package schedule

import (
	"slices"
	"strings"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/qcir"
)

func TestTheClauseTechniquesGetEveryGateOfACircuit(t *testing.T) {
	gates := 0
	options := Options{Only: []Technique{"constants", "cone"}}
	for seed := range uint64(500) {
		in := problem.OfCircuit(generate.Circuit(seed, 12))
		r, err := Load(in, options, formula.Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		c := r.inputCircuit
		finder := gate.NewFinder(r.F)
		for v := range logic.Var(r.F.Vars()) {
			n := c.Lits[v].Node()
			if r.F.Decided() || !c.IsGate(n) || len(c.Inputs(n)) == 0 {
				continue
			}
			if len(r.F.Declared(nil, v)) == 0 {
				t.Fatalf("seed %d: gate %d is not declared", seed, n)
			}
			found := finder.Find(v, func(*gate.Gate) bool { return true })
			got := slices.Sorted(slices.Values(c.Lits.Append(nil, found.Inputs)))
			want := slices.Sorted(slices.Values(c.Inputs(n)))
			if found.Output != v.Pos() || !slices.Equal(got, want) {
				t.Fatalf("seed %d: gate %d has the inputs %v, want %v", seed, n, got, want)
			}
			gates++
		}
	}
	if gates < 100 {
		t.Errorf("only %d gates were handed on", gates)
	}
}

func TestEveryPassBelongsToATechnique(t *testing.T) {
	for i, p := range passes {
		onCircuits := p.phase < incremental
		complete := (p.rewrite != nil) == onCircuits && (p.start != nil) != onCircuits
		if !complete || !slices.Contains(Techniques(), p.technique) {
			t.Errorf("pass %d of %q is not complete", i, p.technique)
		}
		if i > 0 && p.phase < passes[i-1].phase {
			t.Errorf("pass %d of %q is listed after a pass that runs later", i, p.technique)
		}
	}
}

func TestOnePointRunsOnlyOnRequest(t *testing.T) {
	// The circuit is ∀u,v ∃x,y: (x = u) ∧ (x ⊕ v ⊕ y).
	const text = "#QCIR-G14\nforall(u, v)\nexists(x, y)\noutput(g)\n" +
		"differ = xor(x, u)\nparity = xor(x, v, y)\ng = and(-differ, parity)\n"
	tests := map[string]struct {
		options Options
		fires   bool
	}{
		"default effort": {options: Options{Effort: Default}},
		"higher effort":  {options: Options{Effort: Thorough}, fires: true},
		"named":          {options: Options{Effort: Default, Only: []Technique{"onepoint"}}, fires: true},
	}
	for name, test := range tests {
		in, err := qcir.Read(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		r, err := Load(problem.OfCircuit(in), test.options, formula.Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		if fired := r.Account("onepoint").VariablesRemoved > 0; fired != test.fires {
			t.Errorf("%s: the pass fired: %v, want %v", name, fired, test.fires)
		}
	}
}
