package preprocess_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"qprep/preprocess"
	"qprep/qdimacs"
)

func ExampleRun() {
	f, err := qdimacs.Read(strings.NewReader("p cnf 3 3\na 1 0\ne 2 3 0\n3 0\n1 2 -3 0\n-1 -2 0\n"))
	if err != nil {
		panic(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	result, err := preprocess.Run(ctx, f, preprocess.Options{Only: []preprocess.Technique{"unit", "fl-abs"}})
	if err != nil {
		panic(err)
	}
	stats := result.Stats
	fmt.Println(stats.Status, stats.Stopped, stats.Fixed[0].Literal, stats.Fixed[0].By)
	if err := qdimacs.Write(os.Stdout, result.Formula); err != nil {
		panic(err)
	}
	// Output:
	// unknown fixpoint 3 unit
	// p cnf 2 2
	// a 1 0
	// e 2 0
	// -1 -2 0
	// 1 2 0
}

func ExampleMap_Extend() {
	// Variables 1 and 2 are equal, so only one of them reaches the solver.
	f := &qdimacs.Formula{}
	f.Matrix.Add(1, -2)
	f.Matrix.Add(-1, 2)
	f.Matrix.Add(2, 3)
	options := preprocess.Options{Only: []preprocess.Technique{"equiv"}, Map: true}
	result, err := preprocess.Run(context.Background(), f, options)
	if err != nil {
		panic(err)
	}
	answer, err := result.Map.Extend(qdimacs.Answer{Truth: qdimacs.True, Assignment: []qdimacs.Lit{1, -3}})
	fmt.Println(answer.Assignment, err)
	// Output: [1 2 -3] <nil>
}
