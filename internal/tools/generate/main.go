// Command generate writes a large formula for the scaling benchmarks:
//
//	go run ./internal/tools/generate SHAPE CLAUSES [LAYOUT]
package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"

	"qprep/internal/generate"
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
	if len(args) == 2 {
		args = append(args, string(generate.Near))
	}
	if len(args) == 3 && slices.Contains(generate.Shapes(), generate.Shape(args[0])) && slices.Contains(generate.Layouts(), generate.Layout(args[2])) {
		if clauses, err := strconv.Atoi(args[1]); err == nil && clauses >= fewest {
			return qdimacs.Write(os.Stdout, generate.Layout(args[2]).Large(generate.Shape(args[0]), clauses))
		}
	}
	return fmt.Errorf("usage: generate SHAPE CLAUSES [LAYOUT], with a shape of %v, at least %d clauses and a layout of %v",
		generate.Shapes(), fewest, generate.Layouts())
}
