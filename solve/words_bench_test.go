package solve_test

import (
	"math/big"
	"testing"

	"qprep/solve"
)

// BenchmarkWordOperations builds and blasts a chain of 10,000 operations on bytes.
func BenchmarkWordOperations(b *testing.B) {
	wordOrFail := func(w solve.Word, err error) solve.Word {
		if err != nil {
			b.Fatal(err)
		}
		return w
	}
	for b.Loop() {
		s, err := solve.NewSolver(nil, solve.Options{})
		if err != nil {
			b.Fatal(err)
		}
		x := wordOrFail(s.ExistsWord("x", 8))
		y := wordOrFail(s.ExistsWord("y", 8))
		for i := range int64(2500) {
			sum := wordOrFail(s.Apply("bvadd", x, y))
			both := wordOrFail(s.Apply("bvand", x, y))
			y = wordOrFail(s.Apply("bvsub", both, x))
			x = wordOrFail(s.Apply("bvxor", sum, wordOrFail(s.Constant(big.NewInt(i%200), 8))))
		}
		if _, err := s.Predicate("=", x, y); err != nil {
			b.Fatal(err)
		}
	}
}
