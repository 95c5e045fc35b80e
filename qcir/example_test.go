package qcir_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"qprep/qcir"
	"qprep/qdimacs"
)

func ExampleRead() {
	c, err := qcir.Read(strings.NewReader(`#QCIR-G14
forall(request)
exists(grant)
output(ok)
ok = or(-request, grant)
`))
	if err != nil {
		log.Fatal(err)
	}
	for _, b := range c.Prefix {
		fmt.Printf("%c %d %s\n", b.Quantifier, b.Vars[0], c.Name(b.Vars[0]))
	}
	for _, g := range c.Gates {
		fmt.Println(g.Name, g.Output, g.Kind, g.Inputs)
	}
	// Output:
	// a 1 request
	// e 2 grant
	// ok 3 or [-1 2]
}

func ExampleWrite() {
	c := &qcir.Circuit{
		Prefix: []qdimacs.Block{
			{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{1}},
			{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{2}},
		},
		Gates:  []qcir.Gate{{Output: 3, Kind: qcir.Or, Inputs: []qdimacs.Lit{-1, 2}}},
		Output: 3,
	}
	if err := qcir.Write(os.Stdout, c); err != nil {
		log.Fatal(err)
	}
	// Output:
	// #QCIR-G14 3
	// forall(1)
	// exists(2)
	// output(3)
	// 3 = or(-1, 2)
}

func ExampleReadOptions() {
	const text = "exists(a)\noutput(g)\ng = and(a, b)\n"
	_, err := qcir.Read(strings.NewReader(text))
	fmt.Println(strings.Split(err.Error(), ": it")[0])

	options := qcir.ReadOptions{
		Tolerate: qcir.ErrUndeclared,
		Warn:     func(w qdimacs.Warning) { fmt.Println(w.Message) },
	}
	if _, err := options.Read(strings.NewReader(text)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// line 3: nothing binds or defines b
	// nothing binds or defines b; free variables are existential and outermost
}
