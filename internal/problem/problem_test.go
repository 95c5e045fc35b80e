package problem_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qcir"
	"qprep/qdimacs"
)

// read reads a formula in any format. A slash stands for a line end.
func read(text string) (*problem.Problem, error) {
	return problem.Read(strings.NewReader(strings.ReplaceAll(text, "/", "\n")), qdimacs.ReadOptions{}, nil)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func show(p *problem.Problem) {
	if err := p.Write(os.Stdout, qdimacs.WriteOptions{}); err != nil {
		panic(err)
	}
}

func ExampleRead() {
	for _, text := range []string{
		"p cnf 2 1/a 1 0/e 2 0/1 2 0",
		"p cnf 3 1/a 1 2 0/d 3 2 0/1 2 3 0",
		"forall(u)/exists(x)/output(g)/g = xor(u, x)",
	} {
		p := must(read(text))
		fmt.Println(p.IsCircuit(), p.IsDQBF(), p.Suffix())
	}
	// Output:
	// false false .qdimacs
	// false true .dqdimacs
	// true false .qcir
}

func ExampleProblem_Assume() {
	p := must(read("exists(key, x)/forall(u)/output(g)/g = or(key, x, u)"))
	lits := must(p.Literals("-key"))
	show(must(p.Assume(lits)))
	// Output:
	// #QCIR-G14
	// exists(x)
	// forall(u)
	// output(g)
	// key = or()
	// g = or(key, x, u)
}

func ExampleProblem_Parts() {
	p := must(read("exists(a, b, c, p)/output(all)/all = and(a, rule)/rule = or(-p, both)/both = and(b, c)"))
	parts := p.Parts()
	premise := must(p.Literals("p"))[0].Var()
	fmt.Println(parts.Len())
	fmt.Println(parts.Falsified(map[qdimacs.Var]bool{premise: false}))
	fmt.Println(parts.Falsified(map[qdimacs.Var]bool{premise: true}))
	show(parts.Only([]int{1}))
	// Output:
	// 3
	// [a]
	// [b c a]
	// #QCIR-G14
	// exists(a, b, c, p)
	// output(all)
	// both = and(c)
	// rule = or(-p, both)
	// all = and(rule)
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"# adder/.model adder/.inputs a b":             "BLIF",
		"`timescale 1ns/module top(a, y);/endmodule":   "Verilog",
		"* #variable= 2 #constraint= 1/+1 x1 >= 1 ;":   "OPB",
		"+1 x1 +2 ~x2 >= 1;":                           "OPB",
		"c old/p wcnf 2 1 9/9 1 2 0":                   "WCNF",
		"c new/h 1 2 0/3 -1 0":                         "WCNF",
		"INPUT(a)/OUTPUT(y)/y = NOT(a)":                "ISCAS bench",
		"1 sort bitvec 8/2 input 1":                    "BTOR2",
		"PK\x03\x04\x14\x00":                           "ZIP archive",
		"f" + strings.Repeat("\x00", 256) + "ustar  /": "tar archive",
		"\x89PNG\r\n\x1a\n\x00\x00":                    "binary data",
		"p cnf 2 1/h 1 2 0":                            `"h" is not a number`,
	} {
		_, err := read(text)
		var located *qdimacs.Error
		if !errors.As(err, &located) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAContradictionNamesItsGate(t *testing.T) {
	p := must(read("exists(a)/output(open)/open = and(a)"))
	_, err := p.Assume(must(p.Literals("open, -open")))
	if !errors.Is(err, problem.ErrAssumption) || !strings.Contains(err.Error(), "both open and") {
		t.Error(err)
	}
}

func TestAssumingAgreesWithTheOracle(t *testing.T) {
	for seed := range uint64(oracle.Rounds(400)) {
		random := rand.New(rand.NewPCG(seed, 3))
		c := generate.Circuit(seed, 6)
		p := problem.OfCircuit(c)
		var lits []qdimacs.Lit
		for _, b := range p.Blocks() {
			lits = append(lits, problem.Signed(b.Vars[0], random.IntN(2) == 0))
		}
		assumed := must(p.Assume(lits))
		got := oracle.CircuitTruth(assumed.ToCircuit())
		if got != oracle.CircuitTruth(c, lits...) {
			t.Fatalf("assuming %v gives %v in\n%s", lits, got, oracle.CircuitText(c))
		}
	}
}

func TestSelectorsAndOnlyKeepTheSameParts(t *testing.T) {
	for seed := range uint64(oracle.Rounds(400)) {
		random := rand.New(rand.NewPCG(seed, 4))
		c := generate.Circuit(seed, 5)
		parts := problem.OfCircuit(c).Parts()
		guarded, selectors := parts.Guarded()
		var chosen []int
		var values []qdimacs.Lit
		for i, selector := range selectors[:parts.Len()] {
			keep := seed%4 == 0 || random.IntN(2) == 0
			values = append(values, problem.Signed(selector, keep))
			if keep {
				chosen = append(chosen, i)
			}
		}
		truth := oracle.CircuitTruth(parts.Only(chosen).ToCircuit())
		if truth != oracle.CircuitTruth(guarded.ToCircuit(), values...) {
			t.Fatalf("selectors and Only differ on the parts %v of\n%s", chosen, oracle.CircuitText(c))
		}
		if len(chosen) == parts.Len() && truth != oracle.CircuitTruth(c) {
			t.Fatalf("all parts together differ from\n%s", oracle.CircuitText(c))
		}
	}
}

// constants evaluates gates at once. The literal 1 is true, and -1 is false.
func constants(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit {
	ones := 0
	for _, l := range inputs {
		ones += int(l+1) / 2
	}
	switch {
	case kind == qcir.And:
		return problem.Signed(1, ones == len(inputs))
	case kind == qcir.Or:
		return problem.Signed(1, ones > 0)
	case kind == qcir.Xor:
		return problem.Signed(1, ones%2 == 1)
	case inputs[0] > 0:
		return inputs[1]
	}
	return inputs[2]
}

func TestCountingGatesAgreeWithArithmetic(t *testing.T) {
	gate := problem.GateMaker(constants)
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 5))
		// The large weights need the binary adders.
		heaviest := []int64{3, 1 << 20}[seed%2]
		var lits []qdimacs.Lit
		var terms []problem.Term
		var sum, total int64
		count := 0
		for range 1 + random.IntN(9) {
			term := problem.Term{
				Lit:    problem.Signed(1, random.IntN(2) == 0),
				Weight: 1 + random.Int64N(heaviest),
			}
			lits = append(lits, term.Lit)
			terms = append(terms, term)
			total += term.Weight
			if term.Lit > 0 {
				count++
				sum += term.Weight
			}
		}
		if k := random.IntN(len(lits) + 2); (gate.AtLeast(k, lits) > 0) != (count >= k) {
			t.Fatalf("at least %d of %v", k, lits)
		}
		bound := max(0, sum-random.Int64N(2))
		if (gate.Exceeds(terms, total+1)(bound) > 0) != (sum > bound) {
			t.Fatalf("%v exceeds %d", terms, bound)
		}
	}
}

func TestFreshNumbersFillTheGapsAfterTheLargest(t *testing.T) {
	fresh := problem.FreshBeside([]qdimacs.Var{math.MaxInt32 - 1, 1, 3})
	if got := fmt.Sprint(fresh.Next(), fresh.Next(), fresh.Next()); got != "2147483647 2 4" {
		t.Error(got)
	}
}
