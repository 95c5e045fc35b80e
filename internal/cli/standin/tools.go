package standin

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"qprep/qdimacs"
)

func ignore(*Call, string) {}

// pass hands the value to a flag of qprep's.
func pass(name string) func(*Call, string) {
	return func(c *Call, value string) { c.Flags = append(c.Flags, "--"+name+"="+value) }
}

// toggle hands over 0 as that, and any other value as 1.
func toggle(name string) func(*Call, string) {
	return func(c *Call, value string) {
		if value != "0" {
			value = "1"
		}
		pass(name)(c, value)
	}
}

func writeTo(c *Call, path string) { c.Out = path }

func writeOut(c *Call, _ string) { c.Out = "-" }

func assignment(c *Call, _ string) { c.Assignment = true }

// Tools lists the tools that qprep can stand in for.
func Tools() []Tool {
	preprocessor := func(out string) Call { return Call{Flags: []string{"--solved=empty"}, In: "-", Out: out} }
	solver := Call{Solves: true, In: "-", Out: "-"}
	silent := preprocessor(os.DevNull)
	silent.NoVerdict = true
	bloqqer := Tool{Name: "bloqqer", start: preprocessor("-"), second: writeTo, negatable: true, flags: []flag{
		{"k keep", attached, toggle("keep")},
		{"f force", attached, toggle("force")},
		{"m partial-assignment", attached, toggle("partial-assignment")},
		{"v verbose", attached, toggle("verbose")},
		{"timeout", attached, pass("timeout")},
		{"qrat", attached, pass("qrat")},
		{"n", attached, func(c *Call, _ string) { c.Out = os.DevNull }},
		{"output", attached, func(c *Call, value string) {
			if value == "0" {
				c.Out = os.DevNull
			}
		}},
		{"d defaults e embedded r range", attached, nil},
		{`l log i ignore q quantify-all u exp-mini guess split hbce hble s strict excess axcess fwmaxoccs fwmax1size fwmax2size
			bwmaxoccs bwmax1size bwmax2size blkmax1occs blkmax2occs blkmax1size blkmax2size elimoccs elimsize bound htesteps
			hteoccs htesize`, attached, ignore},
	}}
	for _, name := range []string{"bce", "ble", "eq", "ve", "exp", "hte", "cce"} {
		bloqqer.flags = append(bloqqer.flags, flag{name, attached, toggle(name)})
	}
	return []Tool{
		bloqqer,
		{Name: "hqspre", start: preprocessor(os.DevNull), flags: []flag{
			{"pipe", attached, writeOut},
			{"o outfile", separate, writeTo},
			{"i infile", separate, func(c *Call, path string) { c.In = path }},
			{"timeout", separate, pass("timeout")},
			{"logfile", separate, nil},
			{"dqbf compress", optional, ignore},
			{`v verbosity preserve_gates max_loops univ_reduct bce hidden covered ble bla bia max_clause_size hse hec ic contra
				substitute equiv_gates sem_gates extend_gates max_substitution_cost max_substitution_loops rewrite self_sub
				subsumption resolution max_resolution_cost sat_const sat_impl pure_sat_timeout univ_exp incomplete random_patterns
				cons_check use_limits upla vivify vivify_delete vivify_fp vivify_min_size to_qbf`, separate, ignore},
		}},
		{Name: "qratpre+", start: silent, limitLast: true, flags: []flag{
			{"print-formula", attached, writeOut},
			{"soft-time-limit", attached, pass("timeout")},
			{"ignore-outermost-vars", attached, toggle("keep-outer")},
			{"v formula-stats", attached, toggle("verbose")},
			{"no-ble no-qratu no-qbce no-qat no-qrate no-eabs no-eabs-improved-nesting permute seed", attached, ignore},
		}},
		{Name: "depqbf", start: solver, limitLast: true, Version: "6.03", answer: answerAsDepQBF, flags: []flag{
			{"qdo", attached, assignment},
			{"max-secs", attached, pass("timeout")},
			{"v", attached, toggle("verbose")},
			{"pretty-print", attached, func(c *Call, _ string) {
				c.Solves, c.NoVerdict, c.Flags = false, true, append(c.Flags, "--only=", "--solved=empty")
			}},
			{"trace", attached, nil},
			{`incremental-use traditional-qcdcl long-dist-res no-lazy-qpup no-qpup-cdcl no-qpup-sdcl dep-man no-cdcl no-sdcl
				no-pure-literals no-spure-literals no-unit-mtf no-res-mtf lclauses-init-size lcubes-init-size lclauses-resize-value
				lcubes-resize-value orestart-dist-init orestart-dist-inc irestart-dist-init irestart-dist-inc max-dec max-btracks
				no-qbce-dynamic qbce-preprocessing qbce-inprocessing qbce-witness-max-occs qbce-max-clause-size
				no-empty-formula-watching no-dynamic-nenofex dyn-nenofex-ignore-unsat dyn-nenofex-ignore-sat no-trivial-falsity
				no-trivial-truth`, attached, ignore},
		}},
		{Name: "caqe", start: solver, answer: answerAsCAQE, flags: []flag{
			{"qdo", attached, assignment},
			{"v vv statistics", attached, toggle("verbose")},
			{"preprocessor config", separate, ignore},
			{`miniscoping dependency-schemes strong-unsat-refinement expansion-refinement refinement-literal-subsumption
				build-conflict-clauses conflict-clause-expansion abstraction-equivalence`, optional, ignore},
		}},
		{Name: "quabs", start: solver, answer: answerAsQuAbS, flags: []flag{
			{"partial-assignment", attached, assignment},
			{"v statistics", attached, toggle("verbose")},
			{"c", attached, nil},
			{"preprocessing miniscoping", separate, ignore},
			{"assignment-minimization", attached, ignore},
		}},
	}
}

func word(truth qdimacs.Truth, unsat, unknown, sat string) string {
	return map[qdimacs.Truth]string{qdimacs.False: unsat, qdimacs.Unknown: unknown, qdimacs.True: sat}[truth]
}

func answerAsDepQBF(w io.Writer, a qdimacs.Answer, assignment bool) error {
	if assignment {
		return qdimacs.WriteAnswer(w, a)
	}
	_, err := fmt.Fprintln(w, word(a.Truth, "UNSAT", "UNKNOWN", "SAT"))
	return err
}

func answerAsCAQE(w io.Writer, a qdimacs.Answer, assignment bool) error {
	if assignment {
		if err := qdimacs.WriteAnswer(w, a); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintln(w, "c", word(a.Truth, "Unsatisfiable", "Unknown", "Satisfiable"))
	return err
}

func answerAsQuAbS(w io.Writer, a qdimacs.Answer, assignment bool) error {
	var text strings.Builder
	if assignment && len(a.Assignment) > 0 {
		text.WriteString("V")
		for _, l := range a.Assignment {
			text.WriteByte(' ')
			if l < 0 {
				text.WriteByte('-')
			}
			text.WriteString(cmp.Or(a.Names[l.Var()], strconv.Itoa(int(l.Var()))))
		}
		text.WriteString(" 0\n")
	}
	_, err := fmt.Fprintf(w, "%sr %s\n", &text, word(a.Truth, "UNSAT", "UNKNOWN", "SAT"))
	return err
}
