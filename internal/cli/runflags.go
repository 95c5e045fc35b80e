package cli

import (
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"

	"qprep/internal/cli/limits"
	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/qdimacs"
)

// runFlags are the flags of the main command, which solve takes too.
type runFlags struct {
	flags                    *pflag.FlagSet
	timeout                  seconds
	memory                   size
	only, skip               []string
	effort                   string
	keep, solved, to         *choice
	partial                  *choice
	switches                 map[schedule.Technique]*choice
	assume                   lists
	keepOuter                bool
	out, stats, outer, proof string
	read                     *qdimacs.ReadOptions
}

func defineRunFlags(flags *pflag.FlagSet) *runFlags {
	r := &runFlags{flags: flags, switches: map[schedule.Technique]*choice{}}
	flags.Var(&r.timeout, "timeout", "wall-clock limit, in seconds or as a duration (500ms, 2m); 0 is none")
	flags.Var(&r.memory, "memory", "soft memory limit, such as 2G")
	flags.StringSliceVar(&r.only, "only", nil, "use only the techniques in this comma-separated `LIST`")
	flags.StringSliceVar(&r.skip, "skip", nil, "leave out the techniques in this `LIST`")
	flags.StringVar(&r.effort, "effort", "default", "how much work to spend: `LEVEL` is fast, default, thorough, unlimited, or a multiple of the default")
	r.keep = defineChoice(flags, "keep", "1 keeps variable numbers, 0 renumbers densely", "1", "0")
	r.to = defineChoice(flags, "to", "the format of the output; qcir also if its file is named so; either makes a QBF of a DQBF", "qdimacs", "qcir")
	r.solved = defineChoice(flags, "solved", "write a decided formula as a tiny formula, or with an empty matrix or clause", "standard", "empty")
	flags.StringVar(&r.stats, "stats", "", "write a JSON report to `FILE`")
	flags.StringVar(&r.outer, "map", "", "write to `FILE` what 'qprep extend' needs")
	flags.BoolVar(&r.keepOuter, "keep-outer", false, "winning assignments of the output's outermost block win in the input too")
	defineAssume(flags, &r.assume)
	flags.StringVar(&r.proof, "qrat", "", "write a QRAT proof, or for a DQBF a DQRAT proof, to `FILE`")
	r.read = defineReadFlags(flags)
	flags.StringVarP(&r.out, "output", "o", "", "write the result to `FILE`")

	r.partial = defineBloqqerFlag(flags, "partial-assignment", "0", "1")
	for _, t := range schedule.Table() {
		if t.Bloqqer != "" {
			r.switches[t.Name] = defineBloqqerFlag(flags, t.Bloqqer, "1", "0")
		}
	}
	return r
}

func defineReadFlags(flags *pflag.FlagSet) *qdimacs.ReadOptions {
	options := &qdimacs.ReadOptions{}
	flags.BoolVar(&options.Force, "force", false, "read a file that looks cut off")
	flags.IntVar(&options.MaxLiterals, "max-literals", qdimacs.DefaultMaxLiterals, "refuse input with more than `N` literals")
	return options
}

func defineBloqqerFlag(flags *pflag.FlagSet, name string, allowed ...string) *choice {
	c := defineChoice(flags, name, "as in Bloqqer", allowed...)
	flags.Lookup(name).NoOptDefVal = "1"
	return c
}

func techniqueNames(names []string) []schedule.Technique {
	techniques := []schedule.Technique{}
	for _, name := range names {
		name = strings.TrimSpace(name)
		if name != "" {
			techniques = append(techniques, schedule.Technique(name))
		}
	}
	return techniques
}

// inputs returns the files that the run reads, the formula first.
func (r *runFlags) inputs(in string) []string { return append([]string{in}, r.assume.files()...) }

// options checks the flags, applies the memory limit to the process and returns
// the options of the run.
func (r *runFlags) options(s *session) (driver.Options, error) {
	options := driver.Options{Start: s.start}
	options.Options = schedule.Options{
		Skip: techniqueNames(r.skip), Effort: schedule.Effort(r.effort), Memory: int64(r.memory),
		Renumber: r.keep.value == "0", Map: r.outer != "", KeepOuter: r.keepOuter || r.partial.value == "1",
	}
	options.MaxLiterals = r.read.MaxLiterals
	options.OmitFixed = r.stats == "" && !options.KeepOuter
	if r.flags.Changed("only") {
		options.Only = techniqueNames(r.only)
	}
	for name, c := range r.switches {
		if c.value == "0" {
			options.Skip = append(options.Skip, name)
		}
	}
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	if r.read.MaxLiterals <= 0 {
		return options, usagef("--max-literals must be positive")
	}
	if options.KeepOuter && options.Renumber {
		s.log.Warn("a kept outermost block keeps the variable numbers; --keep=0 has no effect")
	}
	options.Memory = limits.Smallest(options.Memory, s.systemMemory())
	if options.Memory > 0 && s.ownsProcess {
		// The rest is for the program itself and for what the runtime overshoots.
		debug.SetMemoryLimit(options.Memory / 4 * 3)
	}
	options.Progress = func(p schedule.Progress) {
		s.console.setSimplifying(p)
		s.log.Debugf("round %d: %s on %d clauses", p.Round, p.Technique, p.Clauses)
	}
	return options, nil
}
