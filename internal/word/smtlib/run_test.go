package smtlib_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"qprep/internal/testkit/bitvector"
	"qprep/internal/testkit/oracle"
	"qprep/internal/word/smtlib"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

// solver answers scripts with the built-in engines.
type solver struct{ form smtlib.Form }

var oneThread = solve.Options{Threads: 1}

func (s solver) Check(f *smtlib.Formula) (qdimacs.Answer, error) {
	circuit, err := f.Circuit(s.form)
	if err != nil {
		return qdimacs.Answer{}, err
	}
	result, err := solve.SolveCircuit(context.Background(), circuit, oneThread)
	if err != nil {
		return qdimacs.Answer{}, err
	}
	return result.Answer, nil
}

func (s solver) Evaluate(f *smtlib.Formula) (qdimacs.Truth, error) {
	answer, err := s.Check(f)
	return answer.Truth, err
}

func (solver) Core(f *smtlib.Formula) ([]int, error) {
	circuit, err := f.Circuit(smtlib.ByAssertion)
	if err != nil {
		return nil, err
	}
	core, err := solve.FindCircuitCore(context.Background(), circuit, oneThread)
	if err != nil {
		return nil, err
	}
	return core.Parts, nil
}

// responses returns the output of a script, with each run of blanks as one space.
func responses(t *testing.T, script string) string {
	t.Helper()
	var out strings.Builder
	if err := smtlib.Run(strings.NewReader(script), &out, solver{}, smtlib.Options{}); err != nil {
		t.Fatalf("%v in\n%.2000s", err, script)
	}
	return strings.Join(strings.Fields(out.String()), " ")
}

const declarations = "(declare-const x (_ BitVec 4)) (declare-fun y () (_ BitVec 4)) (declare-const p Bool)\n"

func TestResponses(t *testing.T) {
	for _, c := range []struct{ name, script, want string }{
		{
			name:   "model",
			script: "(assert (and (= (bvmul x #x3) #b0001) (= y (_ bv18 4)) p)) (check-sat) (get-model)",
			want: "sat ( (define-fun x () (_ BitVec 4) #b1011) (define-fun y () (_ BitVec 4) #b0010) " +
				"(define-fun p () Bool true) )",
		},
		{
			name: "values",
			script: "(assert (= x #x9)) (check-sat) (get-value ((bvadd x #x1) |x| (bvult x #x2)))" +
				"(get-value ((ite (exists ((r (_ BitVec 4))) (= (bvmul r r) x)) #b10 #b01)))",
			want: "sat (((bvadd x #x1) #b1010) (|x| #b1001) ((bvult x #x2) false)) " +
				"(((ite (exists ((r (_ BitVec 4))) (= (bvmul r r) x)) #b10 #b01) #b10))",
		},
		{
			name: "let binds in parallel and shadows",
			script: "(assert (and (= x #x1) (= y #x2))) (check-sat)" +
				"(assert (let ((x y) (y x)) (and (= x #x2) (= y #x1) (forall ((x Bool)) (or x (not x))))))" +
				"(assert (= x #x1)) (check-sat)",
			want: "sat sat",
		},
		{
			name: "a function captures no variable of its caller",
			script: "(define-fun above ((a (_ BitVec 4))) Bool (bvugt a x))" +
				"(assert (exists ((x (_ BitVec 4))) (above x))) (check-sat) (assert (= x #xf)) (check-sat)",
			want: "sat unsat",
		},
		{
			name: "swapped parameters",
			script: "(define-sort W () (_ BitVec 4)) (define-sort Second (A B) B)" +
				"(define-fun f ((a W) (b (Second Bool W))) W (bvsub a b))" +
				"(define-fun g ((a W) (b W)) W (f b a)) (check-sat) (get-value ((g #x1 #x4)))",
			want: "sat (((g #x1 #x4) #b0011))",
		},
		{
			name: "scopes",
			script: "(push 2) (declare-const z Bool) (assert (and z (not z))) (check-sat)" +
				"(pop 1) (check-sat)" +
				"(get-info :assertion-stack-levels) (declare-const z Bool) (assert false) (pop) (check-sat)" +
				"(assert false) (reset-assertions) (declare-const x Bool) (check-sat)" +
				"(assert false) (reset) (check-sat) (get-model)",
			want: "unsat sat (:assertion-stack-levels 1) sat sat sat ( )",
		},
		{
			name: "global declarations",
			script: "(set-option :global-declarations true) (push 1) (declare-const z Bool)" +
				"(assert z) (pop 1) (assert (not z)) (check-sat)",
			want: "sat",
		},
		{
			name: "cores",
			script: "(assert (! (bvult x #x3) :named small)) (assert (! (= y #x1) :named |no part|))" +
				"(assert (! (=> p (and (bvugt x #x7) (bvugt x #x8))) :named |large one|))" +
				"(declare-const q Bool) (check-sat-assuming ((not q) p))" +
				"(get-unsat-core) (get-unsat-assumptions) (check-sat) (get-assignment)",
			want: "unsat (small |large one|) (p) sat ((small true) (|no part| true) (|large one| true))",
		},
		{
			name: "requests without an answer do not end the script",
			script: "(get-model) (assert false) (check-sat) (get-value (x)) (get-proof)" +
				`(echo "a ""b"";")`,
			want: `(error "line 2: get-model: there was no check since the assertions last changed") unsat ` +
				`(error "line 2: get-value: the last check gave unsat") unsupported "a ""b"";"`,
		},
		{
			name: "print-success",
			script: "(set-option :foo 1) (set-option :print-success true) (set-option :foo 1)" +
				"(set-logic ALL) (set-info :source |a\nb|) (set-info :foo) (assert p)" +
				"(get-option :print-success) (check-sat) (get-info :name) (exit) (check-sat",
			want: `success unsupported success success unsupported success true sat (:name "qprep") success`,
		},
	} {
		if got := responses(t, declarations+c.script); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestFaultsNameLineAndConstruct(t *testing.T) {
	for script, want := range map[string]string{
		"(declare-const i Int)":                       "the sort Int is not supported",
		"(declare-const a (Array Bool Bool))":         "the sort (Array Bool Bool) is not",
		"(declare-const f (_ FloatingPoint 8 24))":    "the sort (_ FloatingPoint 8 24) is not",
		"(declare-fun f (Bool) Bool)":                 "f is a function with arguments",
		"(declare-sort U 0)":                          "no uninterpreted sorts",
		"(declare-const z (_ BitVec 0))":              "from 1 to",
		"(declare-const z (_ BitVec 99999999999))":    "too large",
		"(declare-const x Bool)":                      "x is declared already",
		"(assert (= x 3))":                            "3 is an integer",
		"(assert x)":                                  "x has the sort (_ BitVec 4), but Bool is needed",
		"(assert (= p #b1))":                          "#b1 has the sort (_ BitVec 1), but Bool",
		"(assert (bvult p p))":                        "bvult takes bit-vectors",
		"(assert (bvult x #b1))":                      "same width, not 4 and 1",
		"(assert (= x #x-1))":                         "#x-1 is no bit-vector",
		"(assert (= ((_ extract 4 0) x) y))":          "no bits from 4 down to 0",
		"(assert (foo x))":                            "foo is neither defined nor an operator",
		"(assert |a\tb|)":                             `"|a\tb|" is not declared`,
		"(assert (let ((a p) (a p)) a))":              "a is bound twice",
		"(assert (forall ((b Bool)) (! b :named n)))": "the term named n has a bound variable",
		"(define-fun f () Bool f)":                    "f is not declared",
		"(assert p p)":                                "expected (assert FORMULA)",
		"(pop 1)":                                     "only 0 were pushed",
		"(minimize x)":                                "no command",
		"(check-sat) (check-sat)":                     "second check",
		"(assert (and p":                              "cut off",
		"(echo \"a":                                   "cut off",
		")":                                           "expected a command",
		"(assert \x00)":                               "not text",
	} {
		_, err := smtlib.Read(strings.NewReader(declarations+"; comment\r"+script), smtlib.Options{})
		var located *qdimacs.Error
		if !errors.As(err, &located) || located.Line != 3 || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want line 3 and %q", script, err, want)
		}
	}
}

func readCircuit(text io.Reader, form smtlib.Form, maxLiterals int) (*qcir.Circuit, error) {
	options := smtlib.Options{ReadOptions: qdimacs.ReadOptions{MaxLiterals: maxLiterals}}
	f, err := smtlib.Read(text, options)
	if err != nil {
		return nil, err
	}
	return f.Circuit(form)
}

// endless repeats a text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) { return copy(p, e), nil }

func TestLimitRefusesLargeScripts(t *testing.T) {
	doubling := "(define-fun f0 ((a (_ BitVec 4))) (_ BitVec 4) (bvand a x))"
	for i := range 60 {
		doubling += fmt.Sprintf("(define-fun f%d ((a (_ BitVec 4))) (_ BitVec 4) (f%d (bvadd y (f%d a))))",
			i+1, i, i)
	}
	const wide = "(declare-const w (_ BitVec 9999)) (assert (bvult (bvmul w w) w))"
	for name, text := range map[string]io.Reader{
		"product":    strings.NewReader(wide),
		"constant":   strings.NewReader("(declare-const w (_ BitVec 1000000))"),
		"functions":  strings.NewReader(declarations + doubling),
		"nesting":    endless("("),
		"symbol":     io.MultiReader(strings.NewReader("(assert "), endless("aaaaaaaa")),
		"assertions": endless("(assert true)"),
	} {
		if _, err := readCircuit(text, smtlib.Simplified, 100_000); !errors.Is(err, qdimacs.ErrTooLarge) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestDepthNeedsNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const depth = 5000
	for _, opening := range []string{
		"(not ", "(and p (or (= x y) ", "(let ((x (bvand (bvadd x y) y))) (xor (bvult x y) ",
		"(forall ((u Bool)) (exists ((e Bool)) (and (or u e p) (or (not u) (not e)) ",
	} {
		unclosed := strings.Count(opening, "(") - strings.Count(opening, ")")
		formula := strings.Repeat(opening, depth) + "p" + strings.Repeat(")", depth*unclosed)
		text := strings.NewReader(declarations + "(assert " + formula + ")")
		if _, err := readCircuit(text, smtlib.Simplified, 0); err != nil {
			t.Errorf("%s: %v", opening, err)
		}
	}
}

func TestDetect(t *testing.T) {
	const script = "; (c) 2020\r\n( set-logic BV)"
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	_, err := io.WriteString(zipper, script)
	if err := errors.Join(err, zipper.Close()); err != nil {
		t.Fatal(err)
	}
	utf16 := "\xff\xfe" + strings.Join(strings.Split(script, ""), "\x00") + "\x00"
	for _, input := range []string{script, "\xef\xbb\xbf" + script, utf16, packed.String()} {
		text, isScript := smtlib.Detect(strings.NewReader(input))
		if got, err := io.ReadAll(text); !isScript || err != nil || string(got) != script {
			t.Errorf("%q gave %t, %q, %v", input, isScript, got, err)
		}
	}
	for _, input := range []string{"", "p cnf 1 1\n1 0\n", "(c) a banner\np cnf 0 0\n", "#QCIR-G14\n"} {
		text, isScript := smtlib.Detect(strings.NewReader(input))
		if got, err := io.ReadAll(text); isScript || err != nil || string(got) != input {
			t.Errorf("%q gave %t, %q, %v", input, isScript, got, err)
		}
	}
}

// The driver sends each command, without a line end, only after it has the previous response.
func TestEachResponseComesBeforeTheNextCommand(t *testing.T) {
	commands, toScript := io.Pipe()
	fromScript, out := io.Pipe()
	go func() {
		text, _ := smtlib.Detect(commands)
		out.CloseWithError(smtlib.Run(text, out, solver{}, smtlib.Options{}))
	}()
	lines := bufio.NewScanner(fromScript)
	for _, exchange := range [][2]string{
		{"(set-option :print-success true)", "success"},
		{"(check-sat)", "sat"},
		{`(echo "hi")`, `"hi"`},
		{"(exit)", "success"},
	} {
		if _, err := io.WriteString(toScript, exchange[0]); err != nil {
			t.Fatal(err)
		}
		if !lines.Scan() || lines.Text() != exchange[1] {
			t.Fatalf("%s gave %q, %v", exchange[0], lines.Text(), lines.Err())
		}
	}
}

func TestEverySymbolGetsItsOwnValidName(t *testing.T) {
	script := "(declare-const x (_ BitVec 2)) (assert (forall ((x (_ BitVec 2))) (! (bvule x #b10) :qid q)))"
	for _, symbol := range []string{"x[0]", "a b", "a%20b", "7", "-a", "", "a,(b);=#", "é\xff\n"} {
		script += "(declare-const |" + symbol + "| Bool)"
	}
	circuit, err := readCircuit(strings.NewReader(script), smtlib.AsWritten, 0)
	if err != nil {
		t.Fatal(err)
	}
	var text bytes.Buffer
	if err := qcir.Write(&text, circuit); err != nil {
		t.Fatal(err)
	}
	again, err := qcir.Read(&text)
	if err != nil || len(again.Names) != 12 || circuit.Names[2] != "x[1]" {
		t.Errorf("got %v for the names %v", err, circuit.Names)
	}
}

// A list of literals takes every name x[i] for a bit of x.
func TestOnlyTheBitsOfAWordHaveItsName(t *testing.T) {
	const word = "(declare-const x (_ BitVec 2))"
	for _, c := range []struct {
		script string
		want   []qdimacs.Var
	}{
		{script: "(declare-const |x[0]| Bool)" + word, want: []qdimacs.Var{2, 3}},
		{script: "(declare-const |x[1]| (_ BitVec 1))" + word, want: []qdimacs.Var{2, 3}},
		{script: word + "(declare-const |x[2]| Bool)", want: []qdimacs.Var{1, 2}},
		{script: word + "(assert (forall ((|x[2]| Bool)) |x[2]|))", want: []qdimacs.Var{1, 2}},
		{
			script: "(declare-const |x[0]| Bool) (assert (exists ((x (_ BitVec 2))) (= x #b01)))",
			want:   []qdimacs.Var{1},
		},
	} {
		circuit, err := readCircuit(strings.NewReader(c.script), smtlib.AsWritten, 0)
		if err != nil {
			t.Fatal(err)
		}
		numbers := map[string]qdimacs.Var{}
		for v, name := range circuit.Names {
			numbers[name] = v
		}
		var got []qdimacs.Var
		for position := range 3 {
			if v, found := numbers[fmt.Sprintf("x[%d]", position)]; found {
				got = append(got, v)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: the bits of x are %v, want %v", c.script, got, c.want)
		}
	}
}

func TestEveryFormKeepsTheModels(t *testing.T) {
	for seed := range uint64(oracle.Rounds(300)) {
		script := bitvector.NewScript(seed)
		form := smtlib.Form(seed % 3)
		circuit, err := readCircuit(strings.NewReader(script.String()), form, 0)
		if err != nil {
			t.Fatal(err)
		}
		for model := range 1 << script.Bits() {
			var given []qdimacs.Lit
			for i := range script.Bits() {
				given = append(given, qdimacs.Lit((i+1)*(model>>i&1*2-1)))
			}
			if got := oracle.CircuitTruth(circuit, given...); (got == qdimacs.True) != script.Holds(model) {
				t.Fatalf("seed %d: model %b is %v in\n%v", seed, model, got, script)
			}
		}
	}
}

func TestWriteOnlyKeepsTheNamesThatLaterTermsNeed(t *testing.T) {
	const script = declarations + "(assert (! (not p) :named off)) ; first\n(assert (= x y))\n" +
		"(assert (or off (bvult x #x2))) (check-sat-assuming (p (= y #x0))) (get-model)"
	f, err := smtlib.Read(strings.NewReader(script), smtlib.Options{KeepText: true})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := f.WriteOnly(&out, []int{2, 3}, []qdimacs.Lit{4}); err != nil {
		t.Fatal(err)
	}
	withoutFixed := strings.Replace(out.String(), "(assert (= ((_ extract 3 3) x) #b1))", "", 1)
	if responses(t, out.String()) != "unsat" || responses(t, withoutFixed) != "sat" {
		t.Errorf("got\n%s", out.String())
	}
}

// expectSameAsZ3 runs a script here and in Z3, and compares the responses token by token.
func expectSameAsZ3(t *testing.T, script string) {
	z3 := exec.CommandContext(t.Context(), oracle.Tool(t, "z3"), "-in")
	z3.Stdin = strings.NewReader(script)
	output, err := z3.Output()
	if err != nil {
		t.Fatalf("%v: %.500s", err, output)
	}
	hexadecimal := regexp.MustCompile(`#x[0-9a-f]+`)
	inBinary := hexadecimal.ReplaceAllStringFunc(string(output), func(hex string) string {
		number, _ := new(big.Int).SetString(hex[2:], 16)
		return fmt.Sprintf("#b%0*b", 4*len(hex[2:]), number)
	})
	got := strings.Fields(responses(t, script))
	if want := strings.Fields(inBinary); !slices.Equal(got, want) {
		t.Errorf("the responses differ:\n got %v\nwant %v", got, want)
	}
}

// pinned declares a word and fixes its value by two bounds, so that the gates compute with it.
func pinned(name string, value, width int) string {
	const format = "(declare-const %[1]s (_ BitVec %[3]d))" +
		"(assert (bvule %[1]s (_ bv%[2]d %[3]d))) (assert (bvuge %[1]s (_ bv%[2]d %[3]d)))\n"
	return fmt.Sprintf(format, name, value, width)
}

func TestRandomTermsAgreeWithZ3(t *testing.T) {
	var script strings.Builder
	for seed := range uint64(oracle.Rounds(120)) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := bitvector.Generator{Rand: random, Width: 1 + random.IntN(40), Variables: 2}
		script.WriteString("(push 1)" + pinned("v0", g.IntN(1<<g.Width), g.Width))
		script.WriteString(pinned("v1", g.IntN(1<<g.Width)>>g.IntN(g.Width), g.Width))
		fmt.Fprintf(&script, "(declare-const r (_ BitVec %d)) (assert (= r %s))\n",
			g.Width, g.Word(3).Text(g.Width, 2))
		script.WriteString("(check-sat) (get-value (r)) (pop 1)\n")
	}
	expectSameAsZ3(t, script.String())
}

func TestExtensionsAgreeWithZ3(t *testing.T) {
	const bits = "(= a b) (bvult a b) (bvslt a b)"
	var script strings.Builder
	for pair := range 64 {
		fmt.Fprintf(&script, "(push 1) (define-fun a () (_ BitVec 3) (_ bv%d 3))", pair/8)
		fmt.Fprintf(&script, "(define-fun b () (_ BitVec 3) (_ bv%d 3)) (check-sat)\n", pair%8)
		for _, term := range []string{
			"(bvredor a)", "(bvredand a)", "(ext_rotate_left a b)", "(ext_rotate_right a b)",
			"(bvumul_noovfl a b)", "((_ at-most 1) " + bits + ")",
			"((_ at-least 2) " + bits + ")", "((_ pble 3 4 2 2) " + bits + ")",
			"((_ pbge -1 -4 2 1) " + bits + ")", "((_ pbeq 2 4 2 1) " + bits + ")",
		} {
			script.WriteString("(get-value (" + term + "))\n")
		}
		script.WriteString("(pop 1)\n")
	}
	expectSameAsZ3(t, script.String())
}

// Z3 4.8 evaluates these two operators wrongly on negative constants, so it is no oracle here.
func TestSignedProductBoundsAgreeWithIntegers(t *testing.T) {
	for pair := range 64 {
		product := bitvector.Signed(pair/8, 3) * bitvector.Signed(pair%8, 3)
		script := pinned("a", pair/8, 3) + pinned("b", pair%8, 3) +
			fmt.Sprintf("(assert (= (bvsmul_noovfl a b) %t))", product <= 3) +
			fmt.Sprintf("(assert (= (bvsmul_noudfl a b) %t)) (check-sat)", product >= -4)
		if responses(t, script) != "sat" {
			t.Errorf("wrong for the product %d", product)
		}
	}
}

// noSolver answers every check with a model of zeros, after it has built the gates.
type noSolver struct{}

func (noSolver) Check(f *smtlib.Formula) (qdimacs.Answer, error) {
	_, err := f.Circuit(smtlib.Simplified)
	return qdimacs.Answer{Truth: qdimacs.True}, err
}

func (noSolver) Evaluate(*smtlib.Formula) (qdimacs.Truth, error) { return qdimacs.Unknown, nil }

func (noSolver) Core(*smtlib.Formula) ([]int, error) { return nil, nil }

func FuzzRead(f *testing.F) {
	for seed := range uint64(8) {
		f.Add(bitvector.NewScript(seed).String() + "(get-value (v0 a0)) (get-model)")
	}
	f.Add(declarations + `(define-sort S (A) A) (define-fun f ((a (S Bool))) Bool (let ((b a)) b)) (push 1)
(assert (f ((_ pble 1 2) (as p Bool)))) (pop 1) (echo "a""b") (check-sat-assuming (|p|)) (reset)`)
	f.Fuzz(func(t *testing.T, script string) {
		const limit = 100_000
		options := smtlib.Options{ReadOptions: qdimacs.ReadOptions{MaxLiterals: limit}}
		var located *qdimacs.Error
		err := smtlib.Run(strings.NewReader(script), io.Discard, noSolver{}, options)
		if err != nil && !errors.As(err, &located) {
			t.Fatalf("the error %v has no line", err)
		}
		circuit, err := readCircuit(strings.NewReader(script), smtlib.AsWritten, limit)
		if err != nil {
			return
		}
		var text bytes.Buffer
		if err := qcir.Write(&text, circuit); err != nil {
			t.Fatal(err)
		}
		if _, err := qcir.Read(&text); err != nil {
			t.Fatal(err)
		}
	})
}
