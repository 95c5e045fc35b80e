// Command generate writes a large formula for the scaling benchmarks:
//
//	go run ./internal/tools/generate SHAPE CLAUSES
package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"

	"qprep/internal/testkit/generate"
	"qprep/qdimacs"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(args []string) error {
	const fewest = 1000
	if len(args) == 2 && slices.Contains(generate.Shapes(), generate.Shape(args[0])) {
		if clauses, err := strconv.Atoi(args[1]); err == nil && clauses >= fewest {
			return qdimacs.Write(os.Stdout, generate.Large(generate.Shape(args[0]), clauses))
		}
	}
	return fmt.Errorf("usage: generate SHAPE CLAUSES, with a shape of %v and at least %d clauses", generate.Shapes(), fewest)
}
