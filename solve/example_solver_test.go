package solve_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

// check ends an example after an error.
func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func read(text string) *qdimacs.Formula {
	f, err := qdimacs.Read(strings.NewReader(text))
	check(err)
	return f
}

// The existential player wins by copying the challenge.
func ExampleCertificate_Evaluate() {
	c, err := qcir.Read(strings.NewReader(
		"forall(challenge)\nexists(response)\noutput(-differ)\ndiffer = xor(challenge, response)\n"))
	check(err)
	result, err := solve.SolveCircuit(context.Background(), c, solve.Options{Certify: true})
	check(err)
	values, err := result.Certificate.Evaluate(map[string]bool{"challenge": true})
	check(err)
	fmt.Println(result.Answer.Truth, values)
	// Output: true map[response:true]
}

// Only the outermost variable 1 can satisfy both clauses against the universal variable 2.
func ExampleSolver_Solve() {
	s, err := solve.NewSolver(read("p cnf 3 2\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n1 2 -3 0\n"), solve.Options{})
	check(err)
	defer s.Close()
	reply, err := s.Solve(context.Background())
	check(err)
	fmt.Println(reply.Truth, reply.Move)

	reply, err = s.Solve(context.Background(), -1)
	check(err)
	fmt.Println(reply.Truth, reply.Core)
	// Output:
	// true [1]
	// false [-1]
}

func ExampleMoves() {
	s, err := solve.NewSolver(read("p cnf 3 1\n1 2 3 0\n"), solve.Options{})
	check(err)
	defer s.Close()
	moves, err := s.Moves(nil, nil)
	check(err)
	for found := true; found; {
		_, found, err = moves.Next(context.Background())
		check(err)
	}
	fmt.Println(moves.Count(), moves.Complete())
	// Output: 7 true
}

func ExampleSolver_Optimize() {
	s, err := solve.NewSolver(read("p cnf 3 2\n1 2 0\n2 3 0\n"), solve.Options{})
	check(err)
	defer s.Close()
	prices := solve.Objective{Terms: []solve.Term{
		{Lit: 1, Weight: 1},
		{Lit: 2, Weight: 5},
		{Lit: 3, Weight: 2},
	}}
	best, err := s.Optimize(context.Background(), prices, nil, nil)
	check(err)
	fmt.Println(best.Move, best.Cost, best.Proved)
	// Output: [1 -2 3] 3 true
}

func ExampleSolver_Explain() {
	s, err := solve.NewSolver(nil, solve.Options{})
	check(err)
	defer s.Close()
	vars, err := s.Exists("door", "light")
	check(err)
	door := qdimacs.Lit(vars[0])
	light := qdimacs.Lit(vars[1])
	check(s.Require(door, "open"))
	check(s.Require(light, "lit"))
	check(s.Require(-door, "shut"))
	names, core, err := s.Explain(context.Background())
	check(err)
	fmt.Println(core.Truth, names)
	// Output: false [open shut]
}

func ExampleFindCore() {
	f := read("p cnf 2 3\n1 0\n1 2 0\n-1 0\n")
	core, err := solve.FindCore(context.Background(), f, solve.Options{})
	check(err)
	fmt.Println(core.Parts, core.Minimal)
	// Output: [0 2] true
}
