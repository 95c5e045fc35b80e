package qcir_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf16"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

const clean = "#QCIR-G14\nexists(1)\nforall(b)\noutput(-5)\n3 = and(1, -b)\n5 = or(3, b)\n"

// lines returns a reader of a text in which a slash stands for a line end.
func lines(text string) io.Reader { return strings.NewReader(strings.ReplaceAll(text, "/", "\n")) }

func inUTF16(text string) string {
	out := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

var body = strings.TrimPrefix(clean, "#QCIR-G14\n")

const withSets = "forall(u, v)\ndepend(y, v)\noutput(g)\ng = xor(y, v)\n"

var dialects = []string{
	clean,
	body,
	"#QCIR-G14 5\n" + body,
	"# made by a tool\n\n#QCIR-14\n" + body,
	strings.ReplaceAll(clean, "\n", "\r\n"),
	strings.ReplaceAll(clean, "\n", "\r"),
	"\xef\xbb\xbf" + clean,
	inUTF16(clean),
	strings.TrimSpace(clean),
	"FREE ( 1 )\nexists()\n\tForAll(b,b)\n5=OR(3,b) # early\ng=xor()\n" +
		"3 = AND( 1 ,- b)\n3 = and(-b, 1)\nOUTPUT(-5)",
	strings.Repeat("# a long comment\n", 20000) + body,
}

func TestDialectsAreDetectedAndReadAlike(t *testing.T) {
	for i, text := range dialects {
		r, isQCIR := qcir.Detect(strings.NewReader(text))
		c, err := qcir.Read(r)
		if err != nil || !isQCIR {
			t.Fatalf("dialect %d: detected %v, %v", i, isQCIR, err)
		}
		if got := strings.Replace(oracle.CircuitText(c), "g = xor()\n", "", 1); got != clean {
			t.Errorf("dialect %d:\n%s", i, got)
		}
	}
	for _, text := range []string{
		"",
		"p cnf 1 1\n1 0\n",
		"# from QCIR\np cnf 1 1\n1 0\n",
		"c output(1)\np cnf 0 0\n",
	} {
		r, isQCIR := qcir.Detect(strings.NewReader(text))
		if again, err := io.ReadAll(r); isQCIR || err != nil || string(again) != text {
			t.Errorf("%q: detected %v, %q, %v", text, isQCIR, again, err)
		}
	}
}

func TestNamesThatAreNoNumbersGetUnusedOnes(t *testing.T) {
	const text = "exists(0, 01, 2, a.b[1]', 2147483647, 2147483648)/output(and)/and = and(0, 2)"
	const want = "[1 3 2 4 2147483647 5] 6 map[1:0 3:01 4:a.b[1]' 5:2147483648]"
	c, err := qcir.Read(lines(text))
	if err != nil || fmt.Sprint(c.Prefix[0].Vars, c.Output, c.Names) != want {
		t.Errorf("%+v, %v", c, err)
	}
}

var faults = []struct {
	text, cause string
	line        int
}{
	{"exists(a)/output(g)/g = and(a)/g = or(a)", "lines 3 and 4", 4},
	{"exists(a)/output(g)/g = and(h)/h = or(a, g)", "cycle", 3},
	{"exists(a)/output(g)/h = and(a)", "cut off", 2},
	{"forall(on)/exists(lamp)/output(g)/g = xor(on, lmap)", "free(lmap)", 4},
	{"output(g)/h = forall(x; x)/g = and(h, x)", "outside the quantifier gates", 2},
	{"exists(a)/g = and(a)", "no output", 2},
	{"exists(a)/forall(a)/output(a)", "two quantifier blocks", 2},
	{"exists(a)/output(g)/g = and(a,", "cut off", 3},
	{"exists(a)/output(g)/g = an", "cut off", 3},
	{"exists(a)/output(g)/g = nand(a)", "none of the gates", 3},
	{"exists(a)/output(g)/g = ite(a, a)", "2 inputs", 3},
	{"exists(a)/output(a)/a = and()", "cannot also be a gate", 3},
	{"exists(-a)/output(a)", "negated", 1},
	{"exists(a, b)/output(a)/output(b)", "one output", 3},
	{"exists(a\x1b)/output(a)", "unexpected character", 1},
	{"aag 1 0 1 1 0/2 3/2", "AIGER, but not QAIGER: it has latches", 1},
	{"aag 1 1 0 2 0/2/2/3/i0 0 x", "2 outputs", 1},
	{"aag 1 1 0 1 0/2/2/i0 x", "not named", 1},
	{"aag 1 1 0 1 0/2/2", "not named", 1},
	{"aag 2 2 0 1 0/2/4/2/i0 0 x/i1 0 x", "two inputs", 1},
	{"aag 3 2 0 1 1/2/4/6", "cut off", 5},
}

func TestFaultsHaveLineAndCause(t *testing.T) {
	for _, f := range faults {
		c, err := qcir.Read(lines(f.text))
		if err == nil {
			_, err = preprocess.RunCircuit(t.Context(), c, preprocess.Options{})
		}
		var located *qdimacs.Error
		onItsLine := errors.As(err, &located) && located.Line == f.line
		if !onItsLine || !strings.Contains(err.Error(), f.cause) {
			t.Errorf("%s: %v", f.text, err)
		}
	}
}

func TestForceTurnsFaultsIntoWarnings(t *testing.T) {
	for _, c := range []struct {
		text, warning string
		want          qdimacs.Truth
	}{
		{"output(g)/g = or()/g = and()", "lines 2 and 3; the last holds", qdimacs.True},
		{"forall(u)/output(g)/h = or(u, -u)/g = and(free, h)", "defines free;", qdimacs.True},
		{"output(g)/h = forall(x, y; k)/k = or(x, y)/g = and(-h, -x)", "defines x;", qdimacs.True},
		{"exists(a)/output(g)/g = and(a)/h", "ends inside", qdimacs.True},
		{"exists(a)/output(g)/g = and(a)/h = ", "ends inside", qdimacs.True},
		{"exists(a)/output(g)/g = and(a)/h = an", "ends inside", qdimacs.True},
		{"exists(a)/output(g)/g = and(a)/h = ite(a, ", "ends inside", qdimacs.True},
		{"exists(a)/output(g)/g = and(a)/h = forall(b", "ends inside", qdimacs.True},
		{"exists(a)/output(g)/g = and(a, -a, -", "ends inside", qdimacs.False},
	} {
		var warnings []qdimacs.Warning
		warn := func(w qdimacs.Warning) { warnings = append(warnings, w) }
		options := qcir.ReadOptions{Force: true, Warn: warn}
		read, err := options.Read(lines(c.text))
		warned := len(warnings) > 0 && strings.Contains(warnings[0].Message, c.warning)
		if err != nil || !warned || oracle.CircuitTruth(read) != c.want {
			t.Errorf("%s: %v, %v", c.text, warnings, err)
		}
	}
}

// The inner variable must be the negation of the outer one.
var qaigers = []string{
	"aag 5 2 0 1 3\n2\n4\n11\n6 5 2\n8 4 3\n10 9 7\ni0 12 copy of u\ni1 3 7\n",
	"aig 5 2 0 1 3\n11\n\x01\x03\x04\x01\x01\x02i0 12 copy of u\ni1 3 7\no0 out\nc\na comment",
}

func TestQAIGERIsACircuitLikeAnyOther(t *testing.T) {
	const want = "[{97 [7]} {101 [1]}] map[1:copy_of_u] map[1:12 copy of u 7:3 7]"
	for _, text := range qaigers {
		r, isCircuit := qcir.Detect(strings.NewReader(text))
		c, err := qcir.Read(r)
		if err != nil || !isCircuit || oracle.CircuitTruth(c) != qdimacs.True ||
			fmt.Sprint(c.Prefix, c.Names, c.Ports) != want {
			t.Errorf("%q: %+v, %v", text, c, err)
		}
	}
	for text, want := range map[string]qdimacs.Truth{
		"aag 0 0 0 1 0\n1\n":                   qdimacs.True,
		"aag 2 1 0 1 1\n2\n4\n4 2 3\ni0 0 x\n": qdimacs.False,
	} {
		if c, err := qcir.Read(strings.NewReader(text)); err != nil || oracle.CircuitTruth(c) != want {
			t.Errorf("%q: %v", text, err)
		}
	}
}

// The limit on literals also bounds the work of prenexing, so it shows that to be linear.
func TestQuantifierGatesThatNeedNoCopyCostLinearWork(t *testing.T) {
	const n = 5000
	var chain, nested strings.Builder
	var names []string
	chain.WriteString("output(top)\ng0 = and()\n")
	for i := range n {
		names = append(names, fmt.Sprint("x", i))
		fmt.Fprintf(&chain, "g%d = xor(g%d, x%d)\n", i+1, i, i)
		fmt.Fprintf(&nested, "g%d = exists(x%d; g%d)\n", n+i+1, i, n+i)
	}
	options := preprocess.Options{Only: []preprocess.Technique{"prenex"}, MaxLiterals: 60 * n}
	for _, rest := range []string{
		fmt.Sprintf("top = exists(%s; g%d)", strings.Join(names, ","), n),
		fmt.Sprintf("%stop = and(g%d)", &nested, 2*n),
	} {
		c, err := qcir.Read(strings.NewReader(chain.String() + rest))
		if err == nil {
			_, err = preprocess.RunCircuit(t.Context(), c, options)
		}
		if err != nil {
			t.Error(err)
		}
	}
}

func TestTheLimitCoversPrenexing(t *testing.T) {
	text := "exists(a)\noutput(g40)\ng0 = and(a)\n"
	for i := 1; i <= 40; i++ {
		text += fmt.Sprintf("p%d = xor(x%d, g%d)\n", i, i, i-1)
		text += fmt.Sprintf("q%d = or(p%d, x%d)\n", i, i, i+1)
		text += fmt.Sprintf("g%d = exists(x%d; q%d)\n", i, i, i)
	}
	c, err := qcir.Read(strings.NewReader(text + "exists(x41)"))
	if err == nil {
		_, err = preprocess.RunCircuit(t.Context(), c, preprocess.Options{MaxLiterals: 100_000})
	}
	_, small := qcir.ReadOptions{MaxLiterals: 50}.Read(strings.NewReader(text))
	if !errors.Is(err, qdimacs.ErrTooLarge) || !errors.Is(small, qdimacs.ErrTooLarge) {
		t.Errorf("%v, and %v", err, small)
	}
}

func TestADeepChainIsReadBackwards(t *testing.T) {
	oracle.Slow(t)
	const depth = 300_000
	var text bytes.Buffer
	for i := depth; i > 0; i-- {
		fmt.Fprintf(&text, "g%d = and(g%d, x)\n", i, i-1)
	}
	fmt.Fprintf(&text, "g0 = or(x)\ntop = forall(x; g%d)\noutput(-top)", depth)
	c, err := qcir.Read(&text)
	if err != nil {
		t.Fatal(err)
	}
	result, err := preprocess.RunCircuit(t.Context(), c, preprocess.Options{Effort: preprocess.Fast})
	if err != nil || result.Stats.Status != qdimacs.True {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestWritingAndReadingKeepsTheTruthValue(t *testing.T) {
	for seed := range uint64(500) {
		c := generate.Circuit(seed, 6)
		again, err := qcir.Read(strings.NewReader(oracle.CircuitText(c)))
		if err != nil || oracle.CircuitTruth(again) != oracle.CircuitTruth(c) {
			t.Fatalf("%v\n%s", err, oracle.CircuitText(c))
		}
	}
}

func TestOnlyACleansedFileHasACountInItsHeader(t *testing.T) {
	for text, want := range map[string]string{
		"exists(1)/forall(2)/output(7)/7 = or(1, 2)":  "#QCIR-G14 7",
		"exists(1)/forall(u)/output(7)/7 = or(1, u)":  "#QCIR-G14",
		"exists(1)/forall(2)/output(g)/g = or(1, 2)":  "#QCIR-G14",
		"exists(1)/forall(2)/output(7)/7 = xor(1, 2)": "#QCIR-G14",
		"exists(1)/exists(2)/output(7)/7 = or(1, 2)":  "#QCIR-G14",
		"output(7)/7 = exists(1; 3)/3 = and(1, 1)":    "#QCIR-G14",
	} {
		c, err := qcir.Read(lines(text))
		if err != nil {
			t.Fatal(err)
		}
		if header, _, _ := strings.Cut(oracle.CircuitText(c), "\n"); header != want {
			t.Errorf("%s: the header is %q", text, header)
		}
	}
}

func TestTolerateAcceptsOnlyItsOwnCauses(t *testing.T) {
	const twoFaults = "exists(a)/output(g)/g = and(a)/g = or(a, typo)"
	for tolerated, want := range map[error]error{
		qcir.ErrRedefined:  qcir.ErrUndeclared,
		qcir.ErrUndeclared: qcir.ErrRedefined,
		errors.Join(qcir.ErrRedefined, qcir.ErrUndeclared): nil,
	} {
		if _, err := (qcir.ReadOptions{Tolerate: tolerated}).Read(lines(twoFaults)); !errors.Is(err, want) {
			t.Errorf("tolerating %q: %v", tolerated, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range dialects[:len(dialects)-1] {
		f.Add(text)
	}
	for _, fault := range faults {
		f.Add(strings.ReplaceAll(fault.text, "/", "\n"))
	}
	for _, text := range qaigers {
		f.Add(text)
	}
	f.Add(oracle.CircuitText(generate.Circuit(3, 4)))
	f.Add(withSets)
	f.Fuzz(func(t *testing.T, text string) {
		c, err := qcir.ReadOptions{MaxLiterals: 40}.ReadAny(strings.NewReader(text))
		if err != nil {
			return
		}
		result, err := preprocess.RunCircuit(t.Context(), c, preprocess.Options{MaxLiterals: 10_000})
		smallQBF := len(text) < 150 && c.Depends == nil
		if err == nil && smallQBF && result.Stats.Status == -oracle.CircuitTruth(c) {
			t.Errorf("%v is wrong", result.Stats.Status)
		}
	})
}
