package formula

import (
	"testing"

	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func TestMergingTouchesOnlyTheJoinedBlocks(t *testing.T) {
	// The universal 4 does not occur, so the blocks of 3 and 5 are joined.
	f := load(t, oracle.Parse(t, "e 1 0/a 2 0/e 3 0/a 4 0/e 5 0/a 6 0/e 7 0/1 2 3 5 6 7 0"))
	topic := NewTopic(f, Removed)
	topic.UntouchAll()
	f.MergeBlocks()
	for number, level := range map[qdimacs.Var]Level{1: 0, 2: 1, 3: 2, 5: 2, 6: 3, 7: 4} {
		v, _ := f.Names.Lookup(number)
		for _, l := range v.Lits() {
			if f.Level(l) != level || topic.Touched(l) != (level == 2) {
				t.Errorf("variable %d has level %d, touched: %v", number, f.Level(l), topic.Touched(l))
			}
		}
	}
	if f.Deepest() != 4 {
		t.Errorf("the deepest level is %d", f.Deepest())
	}
}
