package bench_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"qprep/bench"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// The assignments that the tests' methods make.
var (
	initial    = preprocess.Fixed{Literal: 1, By: "unit", Block: 1, Seconds: 0.0015}
	byAbs      = preprocess.Fixed{Literal: -2, By: "fl-abs", Block: 3, Seconds: 0.008}
	propagated = preprocess.Fixed{Literal: 3, By: "pure", Block: 3, Seconds: 0.009, Propagated: true}
	bySAT      = preprocess.Fixed{Literal: 4, By: "fl-sat", Block: 1, Seconds: 0.004}
)

func timedRow(formula, config string, seconds float64) bench.Row {
	return bench.Row{
		Version: bench.FormatVersion,
		Formula: formula,
		Family:  "f&_",
		Config:  config,
		Process: bench.Process{Ending: bench.Finished, Seconds: seconds},
	}
}

// methodRow is a run that reached a fixed point on a formula with ten variables. The method
// "qbcp" only propagates, and every other method is named for its probing technique.
func methodRow(formula, method string, fixed ...preprocess.Fixed) bench.Row {
	techniques := map[preprocess.Technique]preprocess.TechniqueStats{"unit": {}, "pure": {}}
	if method != "qbcp" {
		techniques[preprocess.Technique(method)] = preprocess.TechniqueStats{}
	}
	row := timedRow(formula, method, 0.02)
	row.Stats = &preprocess.Stats{
		Stopped:    preprocess.StopFixpoint,
		Seconds:    0.01,
		Before:     preprocess.Size{Variables: 10},
		Fixed:      fixed,
		Techniques: techniques,
	}
	return row
}

func decided(row bench.Row) bench.Row {
	row.Truth = qdimacs.False
	row.Stats.Stopped = preprocess.StopDecided
	row.Stats.DecidedBy = row.Config
	return row
}

func withSolver(row bench.Row, truth qdimacs.Truth, seconds float64) bench.Row {
	row.Solvers = map[string]bench.Process{"s": {Ending: bench.Finished, Truth: truth, Seconds: seconds}}
	return row
}

// probingReport has two formulas. On "early", fl-sat fixes the least because it decides at once.
func probingReport(t *testing.T) report {
	return reportOf(t,
		methodRow("=a<", "qbcp", initial),
		methodRow("=a<", "fl-abs", initial, byAbs, propagated),
		methodRow("=a<", "fl-sat", initial, bySAT),
		methodRow("early", "qbcp", initial),
		methodRow("early", "fl-abs", initial, byAbs),
		decided(methodRow("early", "fl-sat", initial)))
}

func TestADecidingRunIsMarkedAndComparedAsComplete(t *testing.T) {
	r := probingReport(t)
	expect(t, r.terminal(),
		"On the 2 formulas that every method decided or took to a fixed point",
		"decided (total) 0 0 1",
		"mean gain over QBCP - 1.50 0.50",
		"mean gain, undecided - 2.00 1.00",
		// The probe's assignment on "early" is not unique, because fl-sat decided that formula.
		"fl-abs fl-sat 2 0:1 1:1 2:1",
		"fl-sat decided 1 more formula and fixed 1 more variable in 1 undecided formula")
	expect(t, r.file("fixed-by-formula.csv"),
		"formula,variables,qbcp,fl-abs,fl-sat,decided by\n'=a<,10,1,3,2,\nearly,10,1,2,1,fl-sat\n")
	expect(t, r.file("tables.tex"), `early & 10 & 1 & 2 & 1\rlap{*} \\`)
	expect(t, r.file("report.html"), `<td class="decided">1*</td>`)
	expect(t, r.file("plots/fixed-by-formula.svg"), "fl-sat: decided", "fl-abs: 30.0", "=a&lt;")
}

func TestProbesAreSeparatedFromPropagation(t *testing.T) {
	r := probingReport(t)
	expect(t, r.terminal(), "mean found by probes - 1.00 0.50", "mean added by propagation - 0.50 0")
	expect(t, r.file("fixed-by-run.csv"), "\n'=a<,f&_,fl-abs,10,3,30.00,1,1,2,2,0.010,fixpoint,-\n")
	expect(t, r.file("gain-by-formula.csv"), "\n'=a<,10,2,1,\n")
	expect(t, r.file("assignments.csv"),
		"\n'=a<,fl-abs,-2,,fl-abs,false,3,0.008000\n'=a<,fl-abs,3,,pure,true,3,0.009000\n")
}

func TestAssignmentsAreBrokenDownByFamilyTimeAndBlock(t *testing.T) {
	r := probingReport(t)
	expect(t, r.file("fixed-by-family.csv"), "\nf&_,fl-sat,2,1,2,3,60.00,1,1\n")
	expect(t, r.file("fixed-over-time.csv"), "fl-sat\n0.002,2,2,2\n0.005,2,2,3\n0.01,2,5,3\n")
	expect(t, r.file("fixed-by-block.csv"), "fl-sat\n1,2,2,3\n3,0,3,0\n")
	for _, plot := range []string{
		"fixed-by-formula", "gain-by-formula", "fixed-by-one-method",
		"fixed-by-family", "fixed-over-time", "fixed-by-block",
	} {
		expect(t, r.file("plots/"+plot+".svg"), "<svg", "fl-abs", ",Arial,")
		expect(t, r.file("plots/"+plot+".pdf"), "%PDF-")
	}
}

func TestManyFormulasArePlottedAsSortedCurves(t *testing.T) {
	rows := []bench.Row{decided(methodRow("easy", "fl-abs"))}
	for i := range 100 {
		rows = append(rows, methodRow(fmt.Sprint("formula", i), "fl-abs", initial))
	}
	plot := reportOf(t, rows...).file("plots/fixed-by-formula.svg")
	expect(t, plot, ">formulas<", ">decided<")
	if strings.Contains(plot, "formula7") {
		t.Error("the plot names each formula")
	}
}

func TestTheSummaryLeadsWithTheEffectOnTheSolver(t *testing.T) {
	for want, truths := range map[string]struct{ before, after qdimacs.Truth }{
		"Preprocessing helped s. With p, it solved 1 of 1": {after: qdimacs.True},
		"Preprocessing hurt s. With p, it solved 0 of 1":   {before: qdimacs.True},
		"Preprocessing did not change":                     {before: qdimacs.True, after: qdimacs.True},
	} {
		r := reportOf(t,
			withSolver(timedRow("a", "none", 0), truths.before, 8),
			withSolver(timedRow("a", "p", 1), truths.after, 1))
		expect(t, r.file("report.html"), "<h2>Summary</h2><ul>\n<li>"+want, "0.25 times the wall time")
	}
}

func TestTimeRatiosAreGeometricMeansOverTheCommonFormulas(t *testing.T) {
	const formulas = 20
	random := rand.New(rand.NewPCG(1, 2))
	crash := timedRow("crash", "tool", 0.001)
	crash.Ending = bench.Failed
	rows := []bench.Row{methodRow("crash", "qbcp"), crash, methodRow("alone", "qbcp")}
	product := 1.0
	for i := range formulas {
		own := methodRow(strconv.Itoa(i), "qbcp")
		own.Seconds = math.Exp(3 * random.NormFloat64())
		tool := timedRow(strconv.Itoa(i), "tool", math.Exp(random.NormFloat64()))
		product *= own.Seconds / tool.Seconds
		rows = append(rows, own, tool)
	}
	records := parseCSV(t, reportOf(t, rows...).file("time-ratios.csv"))
	if len(records) != 2 {
		t.Fatalf("got %v, want one comparison", records)
	}
	expect(t, strings.Join(records[1], " "), "qbcp tool - 20 ")
	got, err := strconv.ParseFloat(records[1][7], 64)
	must(t, err)
	if want := math.Pow(product, 1.0/formulas); math.Abs(got-want) > 0.005 {
		t.Errorf("the geometric mean is %v, want %v", got, want)
	}
}

func parseCSV(t *testing.T, text string) [][]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	must(t, err)
	return records
}

func TestNamesStayTextInSpreadsheets(t *testing.T) {
	fields := map[string]string{
		"007": "'007", "1e5": "'1e5", "3-4": "'3-4", "MAR1": "'MAR1", "5pm": "'5pm", "TRUE": "'TRUE",
		"=1+1": "'=1+1", " @a": "' @a", "'a": "''a", "#N/A": "'#N/A",
		"x;=1+1": `"x;'=1+1"`, `a,"b`: `"a,""b"`, "a\t=1": `a\t=1`,
		"e5": "e5", "5-5-4-EdAu": "5-5-4-EdAu", "adder2": "adder2",
	}
	var rows []bench.Row
	for name := range fields {
		rows = append(rows, methodRow(name, "qbcp", initial))
	}
	r := reportOf(t, rows...)
	for _, field := range fields {
		expect(t, r.file("results.csv"), "\n2,"+field+",qbcp,")
		for _, file := range []string{"assignments.csv", "fixed-by-formula.csv", "fixed-by-run.csv"} {
			expect(t, r.file(file), "\n"+field+",")
		}
	}
}

// awkwardRows has long names, names with every kind of special character, many formulas, many
// methods and large numbers.
func awkwardRows() []bench.Row {
	formulas := []string{
		strings.Repeat("W", 250), strings.Repeat("long/path_", 200), strings.Repeat("m @", 30),
		"[a]*b", "*", "-", `\{}&%$#_~^<>|"'` + "`", "café 中文 þ ß €", "a--b''c\x01",
	}
	for c := ' '; c <= '~'; c++ {
		formulas = append(formulas, strings.Repeat(string(c), 25))
	}
	methods := []string{"qbcp", "fl-abs", "fl-sat", "fl-" + strings.Repeat("M%", 90), "fl-é & 中"}
	for i := range 5 {
		methods = append(methods, fmt.Sprint("fl-another-method-", i))
	}
	var rows []bench.Row
	for i, formula := range formulas {
		for j, method := range methods {
			row := methodRow(formula, method, []preprocess.Fixed{initial, byAbs, propagated}[:(i+j)%4]...)
			row.Family = formulas[i%3]
			row.Command = strings.Repeat("--flag=value", 20*j)
			row.Seconds = 12345.678 * float64(1+i*j)
			row.Literals = 123456789
			row.Stats.Before.Variables = 1234567
			rows = append(rows, withSolver(row, qdimacs.Truth(i%2), 1e-5))
		}
	}
	crash := withSolver(timedRow(formulas[0], methods[3]+"tool", 1), qdimacs.Unknown, 1)
	crash.Ending = bench.Failed
	crash.Message = strings.Repeat("WRONG ", 50)
	return append(rows, crash)
}

func TestTablesFitTheArticleClassWhateverTheNames(t *testing.T) {
	oracle.Tool(t, "pdflatex")
	r := reportOf(t, awkwardRows()...)
	tables := r.file("tables.tex")
	if floats := strings.Count(tables, `\begin{table}`); floats != strings.Count(tables, `\label{`) {
		t.Errorf("some of the %d tables have no label", floats)
	}
	const document = `\documentclass{article}\begin{document}\input{tables}\end{document}`
	must(t, os.WriteFile(filepath.Join(r.dir, "paper.tex"), []byte(document), 0o600))
	pdflatex := exec.CommandContext(t.Context(), "pdflatex", "-halt-on-error", "paper.tex")
	pdflatex.Dir = r.dir
	if output, err := pdflatex.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	faults := []string{"Overfull", "Float too large", "multiply defined", "Missing character"}
	for line := range strings.Lines(r.file("paper.log")) {
		for _, fault := range faults {
			if strings.Contains(line, fault) {
				t.Error(line)
			}
		}
	}
}
