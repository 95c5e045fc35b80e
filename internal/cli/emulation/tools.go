package emulation

import (
	"os"

	"qprep/qcir"
	"qprep/qdimacs"
)

// Tools lists the tools that qprep emulates.
func Tools() []Tool {
	return []Tool{bloqqer(), hqspre(), qratprePlus(), depqbf(), caqe(), quabs(), qfun(), cqesto(), qute()}
}

// preprocessor returns the qprep call that emulates a preprocessor when that tool is given no
// arguments. The call reads standard input and writes the simplified formula to the path `out`.
func preprocessor(out string) Call {
	return Call{Flags: []string{"--solved=empty", "--to=qdimacs"}, In: "-", Out: out}
}

func solver() Call { return Call{Solves: true, In: "-", Out: "-"} }

// lenientSolver returns the default qprep call for emulating a solver that accepts a file with
// fewer clauses than the QDIMACS header declares.
func lenientSolver() Call {
	start := solver()
	start.Tolerate = qdimacs.ErrShortCount
	return start
}

func bloqqer() Tool {
	start := preprocessor("-")
	start.KeepsHeader = true
	return Tool{
		Name:      "bloqqer",
		start:     start,
		second:    writeTo,
		negatable: true,
		flags: []flag{
			{"k keep", attached, toggle("keep")},
			{"f force", attached, toggle("force")},
			{"m partial-assignment", attached, toggle("partial-assignment")},
			{"v verbose", attached, toggle("verbose")},
			{"bce", attached, toggle("bce")},
			{"ble", attached, toggle("ble")},
			{"eq", attached, toggle("eq")},
			{"ve", attached, toggle("ve")},
			{"exp", attached, toggle("exp")},
			{"hte", attached, toggle("hte")},
			{"cce", attached, toggle("cce")},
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
			tuning(attached, `
				l log i ignore u exp-mini guess hbce hble s strict excess axcess fwmaxoccs
				fwmax1size fwmax2size bwmaxoccs bwmax1size bwmax2size blkmax1occs blkmax2occs
				blkmax1size blkmax2size elimoccs elimsize bound htesteps hteoccs htesize
			`),
		},
	}
}

func hqspre() Tool {
	start := preprocessor(os.DevNull)
	start.Tolerate = qdimacs.ErrShortCount
	start.ReadsDQBF = true
	return Tool{
		Name:        "hqspre",
		start:       start,
		abbreviates: true,
		flags: []flag{
			{"pipe", attached, func(c *Call, _ string) {
				c.Out = "-"
				c.NoVerdict = true
			}},
			{"o outfile", separate, writeTo},
			{"i infile", separate, func(c *Call, path string) { c.In = path }},
			{"timeout", separate, pass("timeout")},
			{"logfile", separate, refuse},
			tuning(optional, "dqbf compress"),
			tuning(separate, `
				v verbosity preserve_gates max_loops univ_reduct bce hidden covered ble bla bia
				max_clause_size hse hec ic contra substitute equiv_gates sem_gates extend_gates
				max_substitution_cost max_substitution_loops rewrite self_sub subsumption resolution
				max_resolution_cost sat_const sat_impl pure_sat_timeout univ_exp incomplete
				random_patterns cons_check use_limits upla vivify vivify_delete vivify_fp
				vivify_min_size to_qbf
			`),
		},
	}
}

func qratprePlus() Tool {
	start := preprocessor(os.DevNull)
	start.NoVerdict = true
	start.KeepsHeader = true
	start.Tolerate = qdimacs.ErrShortCount
	return Tool{
		Name:      "qratpre+",
		start:     start,
		limitLast: true,
		flags: []flag{
			{"print-formula", attached, writeOut},
			{"soft-time-limit", attached, pass("timeout")},
			{"ignore-outermost-vars", attached, toggle("keep-outer")},
			{"v formula-stats", attached, toggle("verbose")},
			tuning(attached, `
				no-ble no-qratu no-qbce no-qat no-qrate no-eabs no-eabs-improved-nesting permute
				seed ignore-inner-lits limit-global-iterations limit-max-clause-len
				limit-max-occ-cnt limit-min-clause-len limit-qbcp-cur-props
				qbce-check-taut-by-nesting
			`),
		},
	}
}

func depqbf() Tool {
	return Tool{
		Name:      "depqbf",
		Version:   "6.03",
		start:     lenientSolver(),
		limitLast: true,
		answer:    answerAsDepQBF,
		flags: []flag{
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
			tuning(attached, `
				incremental-use traditional-qcdcl long-dist-res no-lazy-qpup no-qpup-cdcl
				no-qpup-sdcl dep-man no-cdcl no-sdcl no-pure-literals no-spure-literals no-unit-mtf
				no-res-mtf lclauses-init-size lcubes-init-size lclauses-resize-value
				lcubes-resize-value orestart-dist-init orestart-dist-inc irestart-dist-init
				irestart-dist-inc max-dec max-btracks no-qbce-dynamic qbce-preprocessing
				qbce-inprocessing qbce-witness-max-occs qbce-max-clause-size
				no-empty-formula-watching no-dynamic-nenofex dyn-nenofex-ignore-unsat
				dyn-nenofex-ignore-sat no-trivial-falsity no-trivial-truth seed bump-vars-once
				dec-heur elim-univ-dynamic-success-threshold elim-univ-dynamic-switch
				elim-univ-dynamic-switch-delay empty-formula-watching lclauses-delfactor
				lclauses-max-init-size lclauses-min-init-size lcubes-delfactor lcubes-max-init-size
				lcubes-min-init-size max-space soft-max-space no-exists-cache no-univ-cache
				no-lin-irestart-inc no-lin-orestart-inc no-lin-lclauses-inc no-lin-lcubes-inc
				qbcp-qbce-watcher-list-mtf var-act-bias var-act-dec-ifactor var-act-inc
			`),
		},
	}
}

func caqe() Tool {
	return Tool{
		Name:   "caqe",
		start:  solver(),
		answer: answerAsCAQE,
		flags: []flag{
			{"qdo", attached, assignment},
			{"v statistics", attached, toggle("verbose")},
			tuning(separate, "preprocessor config"),
			tuning(optional, `
				miniscoping dependency-schemes strong-unsat-refinement expansion-refinement
				refinement-literal-subsumption build-conflict-clauses conflict-clause-expansion
				abstraction-equivalence
			`),
		},
	}
}

func quabs() Tool {
	start := solver()
	start.Tolerate = qcir.ErrRedefined
	start.Adapt = readAsQuAbS
	return Tool{
		Name:   "quabs",
		start:  start,
		answer: answerAsQuAbS,
		flags: []flag{
			{"partial-assignment", attached, assignment},
			{"v statistics", attached, toggle("verbose")},
			{"c", attached, func(c *Call, _ string) { c.Certify = true }},
			tuning(separate, "preprocessing miniscoping num-threads num-variables use-partial-deref"),
			tuning(optional, "assignment-minimization"),
		},
	}
}

func qfun() Tool {
	start := lenientSolver()
	start.Assignment = true
	return Tool{
		Name:      "qfun",
		start:     start,
		negatable: true,
		answer:    answerAsQFUN,
		flags: []flag{
			{"v", attached, toggle("verbose")},
			{"E enum", attached, refuse},
			tuning(attached, "a c p r s l"),
			tuning(separate, "S seed b blocking i interval n initial"),
		},
	}
}

func cqesto() Tool {
	start := lenientSolver()
	start.Assignment = true
	return Tool{
		Name:      "cqesto",
		start:     start,
		negatable: true,
		answer:    answerAsCQESTO,
		flags: []flag{
			{"v", attached, toggle("verbose")},
			{"X enumerate", attached, func(c *Call, _ string) {
				c.Enumerates = true
				c.Flags = append(c.Flags, "--all")
			}},
			tuning(attached, "a s u f l p e"),
		},
	}
}

func qute() Tool {
	return Tool{
		Name:        "qute",
		start:       lenientSolver(),
		abbreviates: true,
		answer:      answerAsQute,
		flags: []flag{
			{"partial-certificate", attached, assignment},
			{"t time-limit", separate, pass("timeout")},
			{"v verbose print-stats", attached, toggle("verbose")},
			{"E enumerate machine-readable machine-readable-header", attached, refuse},
			{"trace sms-vertices", separate, refuse},
			tuning(attached, "use-activity-threshold depscheme-term-learning-unsafe no-phase-saving"),
			tuning(separate, `
				initial-clause-DB-size initial-term-DB-size clause-DB-increment term-DB-increment
				clause-removal-ratio term-removal-ratio LBD-threshold constraint-activity-inc
				constraint-activity-decay decision-heuristic restarts model-generation
				dependency-learning watched-literals out-of-order-decisions rrs depscheme
				phase-heuristic exponent scaling-factor universal-penalty tiebreak var-activity-inc
				var-activity-decay initial-learning-rate learning-rate-decay learning-rate-minimum
				lambda-factor luby-restart-multiplier alpha minimum-distance threshold-factor
				inner-restart-distance outer-restart-distance restart-multiplier sms-cutoff
			`),
		},
	}
}
