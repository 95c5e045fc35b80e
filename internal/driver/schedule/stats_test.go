package schedule_test

import (
	"encoding/json"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

func variablesOf(prefix []qdimacs.Block) (vars []qdimacs.Var) {
	for _, block := range prefix {
		vars = append(vars, block.Vars...)
	}
	return vars
}

func circuitVariables(c *qcir.Circuit) []qdimacs.Var {
	vars := variablesOf(c.Prefix)
	for _, g := range c.Gates {
		vars = append(vars, g.Bound...)
	}
	return vars
}

func dqbfVariables(d *qdimacs.DQBF) []qdimacs.Var {
	vars := slices.Clone(d.Universals)
	for _, group := range d.Existentials {
		vars = append(vars, group.Vars...)
	}
	for clause := range d.Matrix.All() {
		for _, l := range clause {
			vars = append(vars, l.Var())
		}
	}
	return vars
}

// outputVariables ignores the placeholder variable of a decided circuit.
func outputVariables(result *preprocess.Result) []qdimacs.Var {
	switch {
	case result.Circuit != nil && result.Stats.Status != qdimacs.Unknown:
		return nil
	case result.Circuit != nil:
		return variablesOf(result.Circuit.Prefix)
	case result.DQBF != nil:
		return dqbfVariables(result.DQBF)
	default:
		return variablesOf(oracle.Prefix(result.Formula))
	}
}

// simplifyRandom simplifies a random formula, circuit or DQBF with random options. It returns the
// variables of the input.
func simplifyRandom(t *testing.T, seed uint64) (*preprocess.Result, []qdimacs.Var) {
	t.Helper()
	options := preprocess.Options{Only: someTechniques(seed / 3), ToCircuit: seed%4 == 0}
	switch seed % 7 {
	case 0:
		options.Only = nil
	case 1:
		options.Only = nil
		options.Effort = preprocess.Fast
	case 2:
		options.Only = append(options.Only, "search")
	}
	if seed%4 == 1 {
		options.Proof = io.Discard
	}
	var result *preprocess.Result
	var vars []qdimacs.Var
	var err error
	switch seed % 3 {
	case 0:
		in := generate.Random(seed, 18)
		vars = variablesOf(oracle.Prefix(in))
		if seed%5 == 0 {
			options.Assume = []qdimacs.Lit{qdimacs.Lit(vars[0])}
		}
		result, err = preprocess.Run(t.Context(), in, options)
	case 1:
		in := generate.Circuit(seed, 12)
		vars = circuitVariables(in)
		result, err = preprocess.RunCircuit(t.Context(), in, options)
	default:
		in := generate.DQBF(seed)
		vars = dqbfVariables(in)
		result, err = preprocess.RunDQBF(t.Context(), in, options)
	}
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	return result, slices.Compact(slices.Sorted(slices.Values(vars)))
}

func TestEveryInputVariableIsInTheOutputOrHasOneFate(t *testing.T) {
	removals := map[preprocess.Removal]int{}
	for seed := range uint64(oracle.Rounds(3000)) {
		result, input := simplifyRandom(t, seed)
		stats := result.Stats
		listed := slices.DeleteFunc(outputVariables(result), func(v qdimacs.Var) bool {
			return !slices.Contains(input, v)
		})
		listed = slices.Compact(slices.Sorted(slices.Values(listed)))
		for _, fixed := range stats.Fixed {
			listed = append(listed, fixed.Literal.Var())
		}
		for _, removed := range stats.Removed {
			listed = append(listed, removed.Variable)
			removals[removed.How]++
			if removed.By == "" {
				t.Fatalf("seed %d: no cause is given in %+v", seed, removed)
			}
		}
		slices.Sort(listed)
		if !slices.Equal(listed, input) {
			t.Fatalf("seed %d: the input has %v, the output %v; fixed %v, removed %v",
				seed, input, outputVariables(result), stats.Fixed, stats.Removed)
		}
		if (stats.DecidedBy == "") != (stats.Status == qdimacs.Unknown) {
			t.Fatalf("seed %d: the status is %v, decided by %q", seed, stats.Status, stats.DecidedBy)
		}
	}
	if len(removals) != 4 {
		t.Errorf("not every kind of removal came up: %v", removals)
	}
}

func statsOf(t *testing.T, text string, only ...preprocess.Technique) preprocess.Stats {
	t.Helper()
	result, err := preprocess.Run(t.Context(), oracle.Parse(t, text), preprocess.Options{Only: only})
	if err != nil {
		t.Fatal(err)
	}
	return result.Stats
}

func TestEachRemovalNamesItsKindAndItsTechnique(t *testing.T) {
	const (
		equivalent = "e 1 2 3 0/1 -2 0/-1 2 0/2 3 0"
		resolvable = "a 1 0/e 2 0/1 2 0/-1 -2 0"
		subsumed   = "e 1 2 3 4 0/1 2 0/1 2 3 0"
	)
	for _, c := range []struct {
		formula string
		only    preprocess.Technique
		want    preprocess.Removed
	}{
		{equivalent, "equiv", preprocess.Removed{Variable: 2, How: preprocess.Substituted, By: "equiv"}},
		{resolvable, "ve", preprocess.Removed{Variable: 2, How: preprocess.Eliminated, By: "ve"}},
		{resolvable, "expand", preprocess.Removed{Variable: 1, How: preprocess.Expanded, By: "expand"}},
		{subsumed, "subsume", preprocess.Removed{Variable: 3, How: preprocess.Unused, By: "subsume"}},
		{subsumed, "subsume", preprocess.Removed{Variable: 4, How: preprocess.Unused, By: "input"}},
	} {
		if removed := statsOf(t, c.formula, c.only).Removed; !slices.Contains(removed, c.want) {
			t.Errorf("%s removed %v, want %v among them", c.only, removed, c.want)
		}
	}
}

func TestDecidedByNamesTheTechniqueThatWasAtWork(t *testing.T) {
	for formula, want := range map[string]string{
		"a 1 0/e 2 0/1 0/2 0":                       preprocess.ByInput,
		"e 1 2 0/1 0/-1 2 0/-2 -1 0":                "unit",
		"e 1 2 0/1 2 0":                             "pure",
		"e 1 2 0/1 2 0/1 -2 0/-1 2 0/-1 -2 0":       "fl-abs",
		"e 1 2 3 0/1 2 0/-1 -2 0/2 3 0/-2 -3 0":     "",
		"a 1 0/e 2 3 0/1 2 0/-1 3 0/-3 2 0/-2 -3 0": "fl-abs",
	} {
		if got := statsOf(t, formula, "unit", "pure", "fl-abs").DecidedBy; got != want {
			t.Errorf("%s was decided by %q, want %q", formula, got, want)
		}
	}
}

func TestPropagatedMarksWhatFollowsFromAProbe(t *testing.T) {
	// 5 is a unit of the input. The probe ¬1 fails, and 1 then implies 3 and 4.
	stats := statsOf(t, "e 1 2 3 4 5 0/5 0/1 2 0/1 -2 0/-1 3 0/-3 4 0", "unit", "fl-abs")
	got := map[qdimacs.Lit]bool{}
	for _, fixed := range stats.Fixed {
		got[fixed.Literal] = fixed.Propagated
	}
	if want := map[qdimacs.Lit]bool{5: false, 1: false, 3: true, 4: true}; !reflect.DeepEqual(got, want) {
		t.Errorf("fixed %+v", stats.Fixed)
	}
}

func TestLiteralGrowthAddsUpToTheChangeInSize(t *testing.T) {
	grown := 0
	for seed := range uint64(oracle.Rounds(600)) {
		text := oracle.Text(generate.Random(seed, 18))
		in, err := qdimacs.Read(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		loaded, err := preprocess.Run(t.Context(), in, preprocess.Options{Only: []preprocess.Technique{}})
		if err != nil {
			t.Fatal(err)
		}
		result, err := preprocess.Run(t.Context(), in, preprocess.Options{Only: someTechniques(seed)})
		if err != nil {
			t.Fatal(err)
		}
		if result.Stats.Status == qdimacs.False {
			continue
		}
		var growth int64
		for _, technique := range result.Stats.Techniques {
			growth += technique.LiteralGrowth
		}
		if want := result.Stats.After.Literals - loaded.Stats.After.Literals; growth != int64(want) {
			t.Fatalf("seed %d: the techniques added %d literals, want %d", seed, growth, want)
		}
		if growth > 0 {
			grown++
		}
	}
	if grown == 0 {
		t.Error("no formula grew")
	}
}

func TestStatisticsSurviveJSON(t *testing.T) {
	for seed := range uint64(60) {
		result, _ := simplifyRandom(t, seed)
		text, err := json.Marshal(result.Stats)
		if err != nil {
			t.Fatal(err)
		}
		var read preprocess.Stats
		if err := json.Unmarshal(text, &read); err != nil || !reflect.DeepEqual(read, result.Stats) {
			t.Fatalf("seed %d: %+v became %+v, %v", seed, result.Stats, read, err)
		}
		if strings.Contains(string(text), `"decided_by":null`) != (read.Status == qdimacs.Unknown) {
			t.Fatalf("seed %d: %s", seed, text)
		}
	}
}
