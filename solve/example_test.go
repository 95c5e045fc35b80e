package solve_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"qprep/qdimacs"
	"qprep/solve"
)

func ExampleSolve() {
	f, err := qdimacs.Read(strings.NewReader("p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n"))
	if err != nil {
		panic(err)
	}
	result, err := solve.Solve(context.Background(), f, solve.Options{Certify: true, Threads: 1})
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Answer.Truth)
	if err := result.Certificate.WriteText(os.Stdout); err != nil {
		panic(err)
	}
	// Output:
	// true
	// aag 1 1 0 1 0
	// 2
	// 2
	// i0 1
	// o0 2
}
