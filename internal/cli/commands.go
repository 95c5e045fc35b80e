package cli

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// command describes one of qprep's commands. The command's help text, man page and shell
// completions are generated from this description.
type command struct {
	// name is the word that selects the subcommand, such as "solve". It is empty for the main
	// command.
	name     string
	operands string
	summary  string
	// define adds the command's own flags to a flag set. It returns a function that runs the
	// command once the flags are parsed.
	define func(*pflag.FlagSet) action
	// stoppable is true if a signal such as SIGINT makes the command stop early and output the
	// result that it has so far.
	stoppable bool
	// runsPrograms is true if the command starts other programs to do its work. qprep then does not
	// monitor its own memory use, because those programs have their own limits.
	runsPrograms bool
	// outputs lists the flags that name output files. Before the command runs, the extension of
	// each such file is checked against the formats that the output can have.
	outputs []outputFlag

	examples []string
	// groups lists the flags that the help shows. Other flags are accepted, but not listed.
	groups []flagGroup
	// exits explains the command's exit codes, apart from ExitUsage.
	exits []exitMeaning
}

// action does a command's work, once its flags are parsed.
type action func(s *invocation, operands []string) (Exit, error)

// flagGroup is a section of the help. `flags` has the names of its flags, separated by spaces.
type flagGroup struct{ title, flags string }

type exitMeaning struct {
	code    Exit
	meaning string
}

// path returns the command's name as the user types it, such as "qprep solve".
func (c command) path() string { return strings.TrimSpace("qprep " + c.name) }

func (c command) synopsis() string { return c.path() + " " + c.operands }

// These flag groups of the help text and these exit-code descriptions are shared by several
// commands.
var (
	limitFlags     = flagGroup{"Limits", "timeout memory threads"}
	techniqueFlags = flagGroup{"Choice of techniques", "effort only skip"}
	inputFlags     = flagGroup{"Input", "assume force max-literals"}
	logFlags       = flagGroup{"Messages", "verbose quiet version help"}
	messageFlags   = flagGroup{"Messages", "quiet version help"}

	exitBadInput = exitMeaning{ExitError, "bad input, or a file could not be read or written"}
	exitIsTrue   = exitMeaning{ExitTrue, "the formula is true"}
	exitIsFalse  = exitMeaning{ExitFalse, "the formula is false"}
)

// commands lists the commands, the main one first.
func commands() []command {
	return []command{
		{
			operands:  "[flags] [IN [OUT]]",
			summary:   "simplify a formula; IN and OUT default to the standard streams",
			define:    defineSimplify,
			outputs:   []outputFlag{{name: "map"}, {name: "qrat"}, {name: "stats"}},
			stoppable: true,
			examples: []string{
				"qprep --timeout=10 f.qdimacs | depqbf",
				"qprep --only=unit,pure,fl-sat --stats=fixed.json f.qdimacs -o out.qdimacs",
				"qprep --map=m f.qdimacs | depqbf --qdo | qprep extend m -",
			},
			groups: []flagGroup{
				limitFlags,
				techniqueFlags,
				inputFlags,
				{"Output", "output to keep solved stats"},
				{"Answers and proofs", "map keep-outer qrat"},
				logFlags,
			},
			exits: []exitMeaning{
				{ExitOK, "an undecided formula was written, also after a time limit or a signal"},
				exitIsTrue,
				exitIsFalse,
				exitBadInput,
			},
		},
		{
			name:     "extend",
			operands: "MAP [ANSWER]",
			summary:  "turn a solver's answer for the output into an answer for the input",
			define:   defineExtend,
			examples: []string{
				"qprep --map=m f.qdimacs | depqbf --qdo | qprep extend m -",
				"qprep extend m answer.txt",
			},
			groups: []flagGroup{messageFlags},
			exits: []exitMeaning{
				{ExitOK, "the solver did not decide the formula"},
				exitIsTrue,
				exitIsFalse,
				{ExitError, "the map or the answer cannot be read, or they do not belong together"},
			},
		},
		{
			name:     "solve",
			operands: "[flags] [IN]",
			summary:  "simplify a formula, then decide it with the built-in engines",
			define:   defineSolve,
			outputs: []outputFlag{
				{name: "output"}, {name: "stats"}, {name: "map"}, {name: "qrat"}, {name: "cap"},
				{name: "certificate", formats: certificateFormats},
				{name: "core", formats: slices.Concat(formulaFormats, scriptFormats)},
			},
			stoppable: true,
			examples: []string{
				"qprep solve --timeout=60 f.qdimacs",
				"qprep solve --certificate=functions.aag f.qcir",
				"qprep solve --minimize=a,b,c:3 f.qcir",
				"qprep solve script.smt2",
			},
			groups: []flagGroup{
				limitFlags,
				{"Method", "engine no-preprocess effort only skip"},
				inputFlags,
				{"Queries", "all count project minimize maximize core play"},
				{"Output", "output stats map"},
				{"Proofs", "qrat cap"},
				{"Certificates", "certificate certificate-numbering certificate-result " +
					"certificate-omit-defined"},
				logFlags,
			},
			exits: []exitMeaning{
				{ExitOK, "a limit or a signal ended the run before the formula was decided"},
				exitIsTrue,
				exitIsFalse,
				exitBadInput,
			},
		},
		{
			name:     "check",
			operands: "IN --qrat=F [--result=OUT] | --certificate=F",
			summary:  "check a proof or a certificate",
			define:   defineCheck,
			examples: []string{
				"qprep check f.qdimacs --certificate=functions.aag",
				"qprep check f.qdimacs --qrat=proof.qrat --result=out.qdimacs",
			},
			groups: []flagGroup{
				{"What to check", "certificate qrat result"},
				{"Limits", "timeout"},
				inputFlags,
				messageFlags,
			},
			exits: []exitMeaning{
				{ExitOK, "the proof or certificate is accepted"},
				{ExitError, "it is rejected, the time ran out, or an input cannot be read"},
			},
		},
		{
			name:      "eliminate",
			operands:  "[flags] [IN [OUT]]",
			summary:   "write the condition on the outermost block under which a formula is true",
			define:    defineEliminate,
			stoppable: true,
			examples: []string{
				"qprep eliminate game.qcir winning.qcir",
				"qprep eliminate --project=1,2,3 f.qdimacs winning.aig",
				"qprep eliminate --to=smt2 f.qcir | z3 -in",
			},
			groups: []flagGroup{
				limitFlags,
				techniqueFlags,
				inputFlags,
				{"Output", "project output to"},
				logFlags,
			},
			exits: []exitMeaning{
				{ExitOK, "the circuit was written"},
				{ExitError, "a limit or a signal came first, bad input, or a file cannot be used"},
			},
		},
		{
			name:         "bench",
			operands:     "[flags] FILE|DIR...",
			summary:      "measure configurations and other tools over a set of formulas",
			define:       defineBench,
			stoppable:    true,
			runsPrograms: true,
			examples: []string{
				"qprep bench formulas/",
				"qprep bench --config=none --config=default --solver=depqbf formulas/",
				"qprep bench --merge -o all shard-*",
			},
			groups: []flagGroup{
				{"What to run", "config tool solver shard merge"},
				{"Limits", "timeout solver-timeout memory jobs"},
				{"Results", "output truth"},
				logFlags,
			},
			exits: []exitMeaning{
				{ExitOK, "the report was written, also after a signal"},
				{ExitError, "verdicts disagree, a program failed on every formula, or a file cannot be used"},
			},
		},
		{
			name:      "split",
			operands:  "[flags] IN DIR",
			summary:   "cut a formula into parts for many machines",
			define:    defineSplit,
			outputs:   []outputFlag{{name: "stats"}},
			stoppable: true,
			examples: []string{
				"qprep split f.qdimacs parts/",
				"qprep split --parts=1000 --timeout=10m f.qcir parts/",
			},
			groups: []flagGroup{
				{"Parts", "parts to keep"},
				limitFlags,
				techniqueFlags,
				inputFlags,
				{"Output", "stats"},
				logFlags,
			},
			exits: []exitMeaning{
				{ExitOK, "the parts are in DIR"},
				{ExitTrue, "the formula is true, and no part needs solving"},
				{ExitFalse, "the formula is false, and no part needs solving"},
				{ExitError, "bad input, DIR holds something else, or a file could not be written"},
			},
		},
		{
			name:         "answer",
			operands:     "[--timeout=T] PART -- COMMAND...",
			summary:      "run a solver on one part, and store its answer",
			define:       defineAnswer,
			stoppable:    true,
			runsPrograms: true,
			examples: []string{
				"qprep answer parts/part-1.qdimacs -- depqbf --qdo",
				"qprep join --open parts/ | parallel qprep answer {} -- qprep solve",
			},
			groups: []flagGroup{{"Limits", "timeout"}, messageFlags},
			exits: []exitMeaning{
				{ExitOK, "the part is undecided, or its answer is no longer needed"},
				{ExitTrue, "the part is true"},
				{ExitFalse, "the part is false"},
				{ExitError, "the solver failed or was stopped by a signal, or a file cannot be used"},
			},
		},
		{
			name:     "join",
			operands: "[--open] DIR",
			summary:  "combine the answers of the parts into the formula's answer",
			define:   defineJoin,
			examples: []string{"qprep join parts/", "qprep join --open parts/"},
			groups:   []flagGroup{{"Output", "open"}, messageFlags},
			exits: []exitMeaning{
				{ExitOK, "more answers are needed; with --open, the list was printed"},
				exitIsTrue,
				exitIsFalse,
				{ExitError, "DIR was not written by split, or an answer is faulty"},
			},
		},
		{
			name:     "as",
			operands: "TOOL [its arguments] | --install DIR",
			summary:  "emulate another tool; a link to qprep named TOOL does the same",
			define:   defineAs,
			examples: []string{"qprep as bloqqer --timeout=10 f.qdimacs", "qprep as --install ~/bin"},
			groups:   []flagGroup{{"Links", "install"}, {"Messages", "version help"}},
			exits: []exitMeaning{
				{ExitOK, "the links were made, or the formula is undecided"},
				{ExitTrue, "the formula is true, if TOOL has this exit code"},
				{ExitFalse, "the formula is false, if TOOL has this exit code"},
				{ExitError, "bad input, or a file is in the way of a link"},
			},
		},
	}
}
