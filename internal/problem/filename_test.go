package problem_test

import (
	"fmt"

	"qprep/internal/problem"
)

func ExampleOutputFormat() {
	for _, path := range []string{"f.QCIR.gz", "f.cnf", "f.txt", "f.v.xz"} {
		format, err := problem.OutputFormat(path, problem.QDIMACS, problem.QCIR)
		fmt.Printf("%q %v\n", format, err)
	}
	// Output:
	// "QCIR" <nil>
	// "QDIMACS" <nil>
	// "" <nil>
	// "" f.v.xz: the name asks for Verilog, but this output can only be QDIMACS (.qdimacs) or QCIR (.qcir)
}

func ExampleRequiredFormat() {
	_, err := problem.RequiredFormat("f.txt", problem.QCIR, problem.TextAIGER, problem.SMTLIB)
	fmt.Println(err)
	// Output:
	// f.txt: the name must end in the format: QCIR (.qcir), text AIGER (.aag) or SMT-LIB (.smt2)
}
