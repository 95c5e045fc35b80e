package preprocess_test

import (
	"bytes"
	"strings"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
)

// On each formula the techniques give a wrong truth value, or a wrong proof, if
// the condition is dropped from them.
var conditions = []struct{ techniques, condition, formula string }{
	{"unit", "tautologies go before reduction", "e 1 0/a 2 0/1 2 -2 0/-1 0"},
	{"fl-abs", "outer variables are existential", "a 1 0/e 2 0/1 -2 0/-1 2 0"},
	{"pure,fl-abs", "in the pure rule too", "a 1 0/e 2 0/a 3 0/e 4 0/2 -1 0/-4 1 0/-2 3 4 0/-2 -3 4 0"},
	{"fl-qres", "only a derived unit is learnt", "a 1 0/e 2 0/1 -2 0/-1 2 0"},
	{"fl-qres", "a tautology ends the attempt", "e 1 2 0/a 3 0/e 4 0/1 0/-3 -2 4 0/-4 -1 0/3 2 4 0"},
	{"fl-sat", "an implied universal means false", "a 1 0/e 2 0/2 1 0/-2 0"},
	{"qbce", "the clash is not inner", "e 1 0/a 2 0/e 3 0/3 0/-3 2 1 0/-3 -2 -1 0"},
	{"qbce", "the pivot is existential", "a 1 0/e 2 0/2 -1 0/-2 0"},
	{"ble", "the clash is not inner", "a 1 0/e 2 0/1 2 0/-2 -1 0"},
	{"ble", "the clause stays", "a 1 0/e 2 0/2 -1 0/-2 0"},
	{"cce", "covered literals are not inner", "e 1 0/a 2 0/e 3 0/-3 1 0/-1 0/3 -2 0/-3 2 0"},
	{"cce", "the clash is not inner", "e 1 0/a 2 0/e 3 0/3 0/-3 2 1 0/-3 -2 -1 0"},
	{"qrat", "only outer literals are assumed", "e 1 0/a 2 0/e 3 0/-3 1 0/-1 0/3 -2 0/-3 2 0"},
	{"hte", "reduction only on the abstraction", "a 1 0/e 2 0/-2 0/-2 -1 0/2 1 0"},
	{"qrat", "reduction only on the abstraction", "a 1 0/e 2 3 0/-2 3 0/-2 -1 0/-3 0/2 1 0"},
	{"vivify", "reduction only on the abstraction", "e 1 0/a 2 0/e 3 0/3 -2 0/-3 2 0/-3 1 2 0"},
	{"equiv", "the outermost represents its class", "a 1 0/e 2 0/-1 -2 0/2 1 0"},
	{"equiv", "probes run on the abstraction", "a 1 2 0/e 3 0/3 -1 2 0/-3 -2 0"},
	{"ve", "one sign has no inner variable", "e 1 0/a 2 0/e 3 0/3 0/-3 2 1 0/-3 -2 -1 0"},
	{"ve", "a gate has no inner input", "e 1 0/a 2 0/e 3 0/3 0/-3 2 1 0/-3 -2 -1 0/3 2 -1 0/3 -2 1 0"},
	{"gates", "a gate moves no further than its inputs", "e 1 0/a 2 0/e 3 0/2 3 0/-2 -3 0"},
	{"expand", "all connected variables are copied", "a 1 0/e 2 3 0/-1 -2 0/-3 -2 0/2 1 0/3 2 0"},
	{
		"deps", "a second entry opens new ways out",
		"e 1 0/a 2 0/e 3 4 5 0/-3 -2 -1 0/-3 2 0/-5 3 0/5 4 0/-4 -2 0",
	},
	{"define", "a local definition has no inner variable", "e 1 0/a 2 0/e 3 0/1 3 0/-1 -3 0/2 -3 0/-2 3 0"},
	{
		"define", "the copies do not share the last universal block",
		"e 1 0/a 2 0/e 3 0/1 2 -3 0/1 -2 3 0/-1 2 3 0/-1 -2 -3 0",
	},
	{
		"sweep", "the outer of two equal gates stays",
		"a 1 0/e 2 0/a 3 0/e 4 0/-2 1 0/2 -1 0/-4 1 0/4 -1 0/2 -4 3 0",
	},
	{
		"search", "a one-sided definition has no inner variable",
		"e 1 0/a 2 0/e 3 0/-1 3 0/1 -3 0/2 -3 0/-2 3 0",
	},
	{"trivial", "truth uses no universal literal", "a 1 0/e 2 0/2 -1 0/-2 0"},
}

func TestSoundnessConditions(t *testing.T) {
	for _, c := range conditions {
		f := oracle.Parse(t, c.formula)
		options := preprocess.Options{}
		for name := range strings.SplitSeq(c.techniques, ",") {
			options.Only = append(options.Only, preprocess.Technique(name))
		}
		result, err := preprocess.Run(t.Context(), f, options)
		if err != nil || oracle.Truth(result.Formula) != oracle.Truth(f) {
			t.Errorf("%s, %s: the truth value changed: %v", c.techniques, c.condition, err)
		}
		var proof bytes.Buffer
		options.Proof = &proof
		result, err = preprocess.Run(t.Context(), f, options)
		if err == nil {
			_, err = qratcheck.Options{}.Check(oracle.Problem(f), &proof, oracle.Problem(result.Formula))
		}
		if err != nil {
			t.Errorf("%s, %s: %v", c.techniques, c.condition, err)
		}
	}
}
