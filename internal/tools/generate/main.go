// Command generate writes a large formula for the scaling benchmarks:
//
//	go run ./internal/tools/generate SHAPE CLAUSES
package main

import (
	"errors"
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
	if len(args) != 2 {
		return errors.New("usage: generate SHAPE CLAUSES")
	}
	shape := generate.Shape(args[0])
	if !slices.Contains(generate.Shapes(), shape) {
		return fmt.Errorf("unknown shape %q; the shapes are %v", shape, generate.Shapes())
	}
	clauses, err := strconv.Atoi(args[1])
	if err != nil || clauses < generate.MinClauses {
		return fmt.Errorf("CLAUSES is %q, but must be a number from %d on", args[1], generate.MinClauses)
	}
	return qdimacs.Write(os.Stdout, generate.Large(shape, clauses))
}
