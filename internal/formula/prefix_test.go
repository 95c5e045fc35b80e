package formula

import (
	"strings"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

func TestMergingTouchesOnlyTheJoinedBlocks(t *testing.T) {
	in, err := qdimacs.Read(strings.NewReader("p cnf 7 1\ne 1 0\na 2 0\ne 3 0\na 4 0\ne 5 0\na 6 0\ne 7 0\n1 2 3 5 6 7 0\n"))
	if err != nil {
		t.Fatal(err)
	}
	f, _, err := Load(problem.OfClauses(in), Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	topic := NewTopic(f, Removed)
	topic.UntouchAll()
	f.MergeBlocks()
	for number, level := range map[qdimacs.Var]Level{1: 0, 2: 1, 3: 2, 5: 2, 6: 3, 7: 4} {
		v, _ := f.Names.Lookup(number)
		for _, l := range v.Lits() {
			if touched := topic.Touched(l); f.Level(l) != level || touched != (level == 2) {
				t.Errorf("variable %d has level %d, touched: %v", number, f.Level(l), touched)
			}
		}
	}
	if f.Deepest() != 4 {
		t.Errorf("the deepest level is %d", f.Deepest())
	}
}
