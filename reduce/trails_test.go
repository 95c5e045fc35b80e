package reduce

import (
	"slices"
	"testing"

	"qprep/internal/formula"
	"qprep/internal/generate"
	"qprep/internal/logic"
	"qprep/internal/work"
)

func TestScoutsLeaveTheClassesAsTheyAre(t *testing.T) {
	for _, shape := range []generate.Shape{generate.Ring, generate.Chains} {
		var classes [2][]logic.Lit
		for cache := range formula.Words(2) {
			in := generate.Shuffled.Large(shape, 20_000)
			// Reversing a third of the links closes cycles in the chains.
			for _, clause := range slices.Collect(in.Matrix.All()) {
				if len(clause) == 2 && clause[0]%3 == 0 {
					in.Matrix.Add(-clause[0], -clause[1])
				}
			}
			f, _, err := formula.Load(in, formula.Config{Cache: cache}, work.NewMeter(t.Context()))
			if err != nil {
				t.Fatal(err)
			}
			var g implications
			if g.build(f); (len(g.trails) > scouts) != (cache == 1) {
				t.Errorf("%s with a cache of %d words: %d trails", shape, cache, len(g.trails))
			}
			for l := range logic.Lit(2 * f.Vars()) {
				g.search(l, f.Meter)
			}
			classes[cache] = g.classes
		}
		if len(classes[0]) == 0 || !slices.Equal(classes[0], classes[1]) {
			t.Errorf("%s: the classes have %d entries with scouts and %d without, or differ", shape, len(classes[1]), len(classes[0]))
		}
	}
}
