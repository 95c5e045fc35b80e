package solve_test

import (
	"context"
	"fmt"
	"math/big"

	"qprep/solve"
)

// This finds the mask for which x & mask equals x % 16 for every byte x.
func ExampleWord() {
	s, err := solve.NewSolver(nil, solve.Options{})
	check(err)
	mask, err := s.ExistsWord("mask", 8)
	check(err)
	x, err := s.ForAllWord("x", 8)
	check(err)
	sixteen, err := s.Constant(big.NewInt(16), 8)
	check(err)
	masked, err := s.Apply("bvand", x, mask)
	check(err)
	remainder, err := s.Apply("bvurem", x, sixteen)
	check(err)
	same, err := s.Predicate("=", masked, remainder)
	check(err)
	check(s.Require(same, ""))

	reply, err := s.Solve(context.Background())
	check(err)
	value, err := s.Value(reply.Move, mask)
	check(err)
	fmt.Println(reply.Truth, value)
	// Output: true 15
}
