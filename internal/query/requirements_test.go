package query

import (
	"testing"

	"qprep/qcir"
	"qprep/qdimacs"
)

func FuzzRequirementNamesSurviveAsGateNames(f *testing.F) {
	seeds := []string{"opens", "shut at night", "alarm", "12", "-x", "a-b", "50%", "%41", "f(x)=#;,", "é\xff"}
	for _, name := range seeds {
		f.Add(name)
	}
	taken := map[string]qdimacs.Var{"alarm": 1, "alarm%": 2}
	f.Fuzz(func(t *testing.T, name string) {
		if name == "" || len(name) > 1000 || !isPlainText(name) {
			t.Skip("not a name that Require takes and a file can hold")
		}
		gateName := gateNameFor(name, taken)
		if err := qcir.CheckName(gateName); err != nil || taken[gateName] != 0 {
			t.Fatalf("%q became %q, which is invalid or taken: %v", name, gateName, err)
		}
		if back := requirementNameOf(gateName); back != name {
			t.Errorf("%q came back as %q", name, back)
		}
	})
}
