package certificate_test

import (
	"math/big"
	"os"
	"slices"
	"testing"

	"qprep/internal/reconstruct/certificate"
)

// storedSuccessor returns version 1 of the stored strategy y = x + 1, on words of two bits.
func storedSuccessor(tb testing.TB) []byte {
	tb.Helper()
	text, err := os.ReadFile("testdata/v1.json")
	if err != nil {
		tb.Fatal(err)
	}
	return text
}

func TestAStoredStrategyOfVersionOneStillWorks(t *testing.T) {
	c, err := certificate.Unmarshal(storedSuccessor(t))
	if err != nil {
		t.Fatal(err)
	}
	for x := range int64(4) {
		answer, err := c.EvaluateWords(map[string]*big.Int{"x": big.NewInt(x)}, "y")
		if err != nil || answer["y"].Int64() != (x+1)%4 {
			t.Errorf("the answer to %d is %v, %v", x, answer, err)
		}
	}
}

func FuzzUnmarshal(f *testing.F) {
	f.Add(storedSuccessor(f))
	f.Fuzz(func(t *testing.T, text []byte) {
		c, err := certificate.Unmarshal(text)
		if err != nil {
			return
		}
		text, err = c.Marshal()
		if err != nil {
			t.Fatal(err)
		}
		again, err := certificate.Unmarshal(text)
		if err != nil || again.Truth() != c.Truth() || !slices.Equal(again.Outputs(), c.Outputs()) {
			t.Fatalf("the strategy has changed: %v", err)
		}
	})
}
