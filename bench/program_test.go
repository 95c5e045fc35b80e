package bench_test

import (
	"slices"
	"testing"

	"qprep/bench"
)

func TestCommandsAreSplitByTheShellsRules(t *testing.T) {
	t.Setenv("BENCH_SEED", "7")
	for command, want := range map[string][]string{
		`tool "a\.b"`:               {"tool", `a\.b`},
		`tool a\.b 'a\.b' "a\"b\\"`: {"tool", "a.b", `a\.b`, `a"b\`},
		`tool '' a\ b x#y`:          {"tool", "", "a b", "x#y"},
		`tool {} -o={out} * k[0]`:   {"tool", "{}", "-o={out}", "*", "k[0]"},
		`tool '$0 | b' $BENCH_SEED`: {"tool", "$0 | b", "7"},
	} {
		program, err := bench.ParseProgram("name="+command, bench.Foreign)
		must(t, err)
		if !slices.Equal(program.Args, want) {
			t.Errorf("%s: got %q, want %q", command, program.Args, want)
		}
	}
	for _, text := range []string{`t=tool "a`, "t=a | b", "t=a > b", "t=a $(b)", "t=", "=tool", ""} {
		if program, err := bench.ParseProgram(text, bench.Foreign); err == nil {
			t.Errorf("%q was accepted as %q", text, program.Args)
		}
	}
}

func TestThePapersCombinationsArePresets(t *testing.T) {
	for name, want := range map[string]string{
		"ABS+SAT":  "--only=unit,pure,fl-abs,fl-sat",
		"qres+sat": "--only=unit,pure,fl-qres,fl-sat",
	} {
		program, err := bench.ParseProgram(name, bench.Own)
		must(t, err)
		expect(t, program.String(), want)
	}
}

func TestShardsPartitionTheSet(t *testing.T) {
	all := []bench.Formula{{Name: "a"}, {Name: "b"}, {Name: "c"}}
	first := bench.Shard{Index: 1, Count: 2}.Of(all)
	second := bench.Shard{Index: 2, Count: 2}.Of(all)
	if !slices.Equal(first, []bench.Formula{all[0], all[2]}) || !slices.Equal(second, all[1:2]) {
		t.Errorf("got %v and %v", first, second)
	}
}
