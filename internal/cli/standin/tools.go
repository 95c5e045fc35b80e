package standin

import (
	"os"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

func ignore(*Call, string) {}

// pass hands the value to a flag of qprep's.
func pass(name string) func(*Call, string) {
	return func(c *Call, value string) { c.Flags = append(c.Flags, "--"+name+"="+value) }
}

// toggle hands over a setting as 0 or 1.
func toggle(name string) func(*Call, string) {
	return func(c *Call, value string) {
		if isOff(value) {
			pass(name)(c, "0")
		} else {
			pass(name)(c, "1")
		}
	}
}

func isOff(value string) bool { return slices.Contains([]string{"0", "false", "off", "no"}, value) }

// refuse is for a flag that, unless it is off, asks for an output that qprep cannot give.
func refuse(c *Call, value string) { c.refused = !isOff(value) }

// refuseUnless is for a flag that shapes the output, and is accepted only at its default.
func refuseUnless(usual string) func(*Call, string) {
	return func(c *Call, value string) { c.refused = value != usual }
}

func writeTo(c *Call, path string) { c.Out = path }

func writeOut(c *Call, _ string) { c.Out = "-" }

func assignment(c *Call, _ string) { c.Assignment = true }

// Tools lists the tools that qprep can stand in for.
func Tools() []Tool {
	preprocessor := func(out string) Call {
		return Call{Flags: []string{"--solved=empty", "--to=qdimacs"}, In: "-", Out: out}
	}
	solver := Call{Solves: true, In: "-", Out: "-"}
	silent := preprocessor(os.DevNull)
	silent.NoVerdict = true
	silent.KeepsHeader = true
	silent.Tolerate = qdimacs.ErrShortCount
	hqspre := preprocessor(os.DevNull)
	hqspre.Tolerate = qdimacs.ErrShortCount
	hqspre.ReadsDQBF = true
	lenient := solver
	moving := solver
	quabs := solver
	lenient.Tolerate = qdimacs.ErrShortCount
	moving.Assignment = true
	moving.Tolerate = qdimacs.ErrShortCount
	quabs.Tolerate = qcir.ErrRedefined
	quabs.Adapt = readAsQuAbS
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
		{"d defaults e embedded r range", attached, refuse},
		{"q quantify-all", attached, refuseUnless("1")},
		{"split", attached, refuseUnless("512")},
		{`l log i ignore u exp-mini guess hbce hble s strict excess axcess fwmaxoccs fwmax1size fwmax2size
			bwmaxoccs bwmax1size bwmax2size blkmax1occs blkmax2occs blkmax1size blkmax2size elimoccs elimsize bound htesteps
			hteoccs htesize`, attached, ignore},
	}}
	bloqqer.start.KeepsHeader = true
	for _, name := range []string{"bce", "ble", "eq", "ve", "exp", "hte", "cce"} {
		bloqqer.flags = append(bloqqer.flags, flag{name, attached, toggle(name)})
	}
	return []Tool{
		bloqqer,
		{Name: "hqspre", start: hqspre, abbreviates: true, flags: []flag{
			{"pipe", attached, func(c *Call, _ string) {
				c.Out = "-"
				c.NoVerdict = true
			}},
			{"o outfile", separate, writeTo},
			{"i infile", separate, func(c *Call, path string) { c.In = path }},
			{"timeout", separate, pass("timeout")},
			{"logfile", separate, refuse},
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
			{`no-ble no-qratu no-qbce no-qat no-qrate no-eabs no-eabs-improved-nesting permute seed ignore-inner-lits
				limit-global-iterations limit-max-clause-len limit-max-occ-cnt limit-min-clause-len limit-qbcp-cur-props
				qbce-check-taut-by-nesting`, attached, ignore},
		}},
		{Name: "depqbf", start: lenient, limitLast: true, Version: "6.03", answer: answerAsDepQBF, flags: []flag{
			{"qdo", attached, assignment},
			{"max-secs", attached, pass("timeout")},
			{"v", attached, toggle("verbose")},
			{"pretty-print", attached, func(c *Call, _ string) {
				c.Solves = false
				c.NoVerdict = true
				c.KeepsHeader = true
				c.Flags = append(c.Flags, "--only=", "--solved=empty")
			}},
			{"trace deps-only print-deps dump-dep-graph qdag-print-deps-by-search", attached, refuse},
			{`incremental-use traditional-qcdcl long-dist-res no-lazy-qpup no-qpup-cdcl no-qpup-sdcl dep-man no-cdcl no-sdcl
				no-pure-literals no-spure-literals no-unit-mtf no-res-mtf lclauses-init-size lcubes-init-size lclauses-resize-value
				lcubes-resize-value orestart-dist-init orestart-dist-inc irestart-dist-init irestart-dist-inc max-dec max-btracks
				no-qbce-dynamic qbce-preprocessing qbce-inprocessing qbce-witness-max-occs qbce-max-clause-size
				no-empty-formula-watching no-dynamic-nenofex dyn-nenofex-ignore-unsat dyn-nenofex-ignore-sat no-trivial-falsity
				no-trivial-truth seed bump-vars-once dec-heur elim-univ-dynamic-success-threshold elim-univ-dynamic-switch
				elim-univ-dynamic-switch-delay empty-formula-watching lclauses-delfactor lclauses-max-init-size
				lclauses-min-init-size lcubes-delfactor lcubes-max-init-size lcubes-min-init-size max-space soft-max-space
				no-exists-cache no-univ-cache no-lin-irestart-inc no-lin-orestart-inc no-lin-lclauses-inc no-lin-lcubes-inc
				qbcp-qbce-watcher-list-mtf var-act-bias var-act-dec-ifactor var-act-inc`, attached, ignore},
		}},
		{Name: "caqe", start: solver, answer: answerAsCAQE, flags: []flag{
			{"qdo", attached, assignment},
			{"v statistics", attached, toggle("verbose")},
			{"preprocessor config", separate, ignore},
			{`miniscoping dependency-schemes strong-unsat-refinement expansion-refinement refinement-literal-subsumption
				build-conflict-clauses conflict-clause-expansion abstraction-equivalence`, optional, ignore},
		}},
		{Name: "quabs", start: quabs, answer: answerAsQuAbS, flags: []flag{
			{"partial-assignment", attached, assignment},
			{"v statistics", attached, toggle("verbose")},
			{"c", attached, func(c *Call, _ string) { c.Certify = true }},
			{"preprocessing miniscoping num-threads num-variables use-partial-deref", separate, ignore},
			{"assignment-minimization", optional, ignore},
		}},
		{Name: "qfun", start: moving, negatable: true, answer: answerAsQFUN, flags: []flag{
			{"v", attached, toggle("verbose")},
			{"E enum", attached, refuse},
			{"a c p r s l", attached, ignore},
			{"S seed b blocking i interval n initial", separate, ignore},
		}},
		{Name: "cqesto", start: moving, negatable: true, answer: answerAsCQESTO, flags: []flag{
			{"v", attached, toggle("verbose")},
			{"X enumerate", attached, refuse},
			{"a s u f l p e", attached, ignore},
		}},
		{Name: "qute", start: lenient, abbreviates: true, answer: answerAsQute, flags: []flag{
			{"partial-certificate", attached, assignment},
			{"t time-limit", separate, pass("timeout")},
			{"v verbose print-stats", attached, toggle("verbose")},
			{"E enumerate machine-readable machine-readable-header", attached, refuse},
			{"trace sms-vertices", separate, refuse},
			{"use-activity-threshold depscheme-term-learning-unsafe no-phase-saving", attached, ignore},
			{`initial-clause-DB-size initial-term-DB-size clause-DB-increment term-DB-increment clause-removal-ratio
				term-removal-ratio LBD-threshold constraint-activity-inc constraint-activity-decay decision-heuristic restarts
				model-generation dependency-learning watched-literals out-of-order-decisions rrs depscheme phase-heuristic exponent
				scaling-factor universal-penalty tiebreak var-activity-inc var-activity-decay initial-learning-rate
				learning-rate-decay learning-rate-minimum lambda-factor luby-restart-multiplier alpha minimum-distance
				threshold-factor inner-restart-distance outer-restart-distance restart-multiplier sms-cutoff`, separate, ignore},
		}},
	}
}
