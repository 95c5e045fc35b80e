package certcheck_test

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"qprep/internal/check/certcheck"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

func TestCertificatesByHand(t *testing.T) {
	const (
		copycat = "a 1 0/e 2 0/1 -2 0/-1 2 0"
		guess   = "e 2 0/a 1 0/1 -2 0/-1 2 0"
		follows = "aag 1 1 0 1 0\n2\n2\n"
		opposes = "aag 1 1 0 1 0\n2\n3\n"
	)
	for _, c := range []struct{ formula, file, want string }{
		{copycat, follows + "i0 1\no0 2\n", "true"},
		{guess, opposes + "i0 2\no0 1\n", "false"},
		{"0", "aag 0 0 0 0 0\n", "false"},
		{copycat, opposes + "i0 1\no0 2\n", "falsifies clause 1: -1 2"},
		{copycat, "aag 1 1 0 2 0\n2\n2\n1\ni0 1\no0 2\no1 result\n", "true"},
		{copycat, "aag 1 1 0 2 0\n2\n2\n0\ni0 1\no0 2\no1 result\n", "wrong side"},
		{"0", "aag 0 0 0 1 0\n1\no0 result\n", "falsifies clause 1"},
		{guess, follows + "i0 2\no0 1\n", "satisfies every clause"},
		{guess, follows + "i0 1\no0 2\n", "variable 2 reads variable 1, which is inner"},
		{copycat, opposes + "i0 2\no0 1\n", "variable 1 reads variable 2, which is inner"},
		{copycat, follows + "i0 1\no0 1\n", "used twice"},
		{copycat, follows + "i0 1\no0 y\n", "no variable"},
		{copycat, "aag 0 0 0 2 0\n1\n1\no0 1\no1 2\n", "wrong side"},
		{copycat, "aag 1 1 0 0 0\n2\ni0 1\n", "true"},
		{"a 1 0/e 2 0/1 -2 0", "aag 1 1 0 0 0\n2\ni0 1\n", "variable 2 has no function"},
	} {
		functions, err := aiger.ReadOptions{Hints: true}.Read(strings.NewReader(c.file))
		if err != nil {
			t.Fatal(err)
		}
		p := problem.OfClauses(oracle.Parse(t, c.formula))
		truth, err := certcheck.Check(t.Context(), p, functions, circuit.LoadOptions{})
		if err == nil && truth.String() != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q for %s: %v, %v, want %q", c.file, c.formula, truth, err, c.want)
		}
	}
}

// In a circuit, a variable without a function may take any value. So the error shows a losing play.
func TestAMissingFunctionIsReportedByName(t *testing.T) {
	const text = "#QCIR-G14\nforall(request)\nexists(grant)\noutput(g)\ng = xor(request, grant)\n"
	c, err := qcir.Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	functions, err := aiger.ReadOptions{Hints: true}.Read(strings.NewReader("aag 1 1 0 0 0\n2\ni0 request\n"))
	if err != nil {
		t.Fatal(err)
	}
	_, err = certcheck.Check(t.Context(), problem.OfCircuit(c), functions, circuit.LoadOptions{})
	if err == nil || !strings.Contains(err.Error(), "makes the output false: -request -grant") {
		t.Errorf("the error is %v", err)
	}
}

func winsEveryPlay(f *qdimacs.Formula, c *aiger.Circuit, truth qdimacs.Truth) bool {
	return oracle.CheckFunctions(f, c, truth) == nil
}

func TestAlteredCertificatesAreJudgedAsSimulationDoes(t *testing.T) {
	var accepted, rejected int
	for seed := range uint64(oracle.Rounds(500)) {
		f := generate.Random(seed, 6)
		random := rand.New(rand.NewPCG(seed, 4))
		var file bytes.Buffer
		options := solve.Options{Certify: true, Threads: 1, NoPreprocess: seed%2 == 0}
		result, err := solve.Solve(t.Context(), f, options)
		if err != nil || result.Certificate.WriteText(&file) != nil {
			t.Fatal(err)
		}
		c, err := aiger.ReadOptions{Hints: true}.Read(&file)
		if err != nil || !winsEveryPlay(f, c, result.Answer.Truth) {
			t.Fatalf("seed %d: the certificate does not win: %v", seed, err)
		}
		if len(c.Outputs) == 0 || len(c.Inputs) > 12 {
			continue
		}
		port := &c.Outputs[random.IntN(len(c.Outputs))]
		port.Lit = port.Lit.Not()
		_, err = certcheck.Check(t.Context(), problem.OfClauses(f), c, circuit.LoadOptions{})
		if err == nil {
			accepted++
		} else {
			rejected++
		}
		if (err == nil) != winsEveryPlay(f, c, result.Answer.Truth) {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if accepted == 0 || rejected == 0 {
		t.Errorf("%d accepted, %d rejected", accepted, rejected)
	}
}
