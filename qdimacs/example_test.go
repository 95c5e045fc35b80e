package qdimacs_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"qprep/qdimacs"
)

func ExampleRead() {
	f, err := qdimacs.Read(strings.NewReader("p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n"))
	if err != nil {
		log.Fatal(err)
	}
	for _, b := range f.Blocks() {
		fmt.Printf("%c %v\n", b.Quantifier, b.Vars)
	}
	for clause := range f.Matrix.All() {
		fmt.Println(clause)
	}
	// Output:
	// a [1]
	// e [2]
	// [1 -2]
	// [-1 2]
}

func ExampleWrite() {
	f := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{1}},
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{2}},
	}}
	f.Matrix.Add(1, -2, 3) // Variable 3 is free.
	if err := qdimacs.Write(os.Stdout, f); err != nil {
		log.Fatal(err)
	}
	// Output:
	// p cnf 3 1
	// e 3 0
	// a 1 0
	// e 2 0
	// 1 -2 3 0
}

func ExampleError() {
	_, err := qdimacs.Read(strings.NewReader("p cnf 2 3\n1 2 0\n"))
	var fault *qdimacs.Error
	if errors.As(err, &fault) {
		fmt.Println(fault.Line, errors.Is(err, qdimacs.ErrCutOff))
		fmt.Println(fault.Err)
	}
	// Output:
	// 2 true
	// file ends after 1 of 3 clauses; it looks cut off
}

func ExampleReadOptions_ReadAny() {
	const text = "p cnf 4 1\na 1 2 0\nd 3 2 0\ne 4 0\n1 2 3 4 0\n"
	_, d, err := qdimacs.ReadOptions{}.ReadAny(strings.NewReader(text))
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range d.Existentials {
		fmt.Println(e.Vars, "depends on", e.On)
	}
	// Output:
	// [3] depends on [2]
	// [4] depends on [1 2]
}

func ExampleReadAnswer() {
	answer, err := qdimacs.ReadAnswer(strings.NewReader("c a solver\ns cnf 1 4 4\nV 1 0\nV -2 0\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Truth, answer.Assignment)
	// Output: true [1 -2]
}
