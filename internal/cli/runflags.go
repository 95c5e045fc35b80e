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

// runFlags holds the flags of the main command, which simplifies a formula. The commands `solve`
// and `split` accept the same flags.
type runFlags struct {
	flags   *pflag.FlagSet
	timeout seconds
	memory  size
	threads int

	only, skip []string
	effort     string

	read   *qdimacs.ReadOptions
	assume lists

	keep, solved, to *enumValue
	keepOuter        bool

	// These fields are the paths of the output files. `out` receives the result. `stats` is the
	// value of --stats, `outer` is the value of --map, and `proof` is the value of --qrat.
	out, stats, outer, proof string

	// These flags exist for compatibility with Bloqqer. `partial` is --partial-assignment, which
	// acts like --keep-outer. `switches` holds flags such as --bce=0, which act like --skip.
	partial  *enumValue
	switches []techniqueSwitch
}

// techniqueSwitch is a flag that exists for compatibility with Bloqqer, such as --bce. Setting it
// to 0 skips the corresponding technique.
type techniqueSwitch struct {
	technique schedule.Technique
	setting   *enumValue
}

func defineRunFlags(flags *pflag.FlagSet) *runFlags {
	r := &runFlags{flags: flags}
	flags.Var(&r.timeout, "timeout", timeoutUsage)
	flags.Var(&r.memory, "memory",
		"soft memory limit, such as 2G; an input that cannot fit in it is refused")
	flags.IntVar(&r.threads, "threads", 0, "use at most `N` cores; 0 is all")
	flags.StringSliceVar(&r.only, "only", nil, "use only the techniques in this comma-separated `LIST`")
	flags.StringSliceVar(&r.skip, "skip", nil, "leave out the techniques in this `LIST`")
	flags.StringVar(&r.effort, "effort", "default",
		"how much work to spend: `LEVEL` is fast, default, thorough, unlimited, "+
			"or a number that multiplies the default")
	r.keep = defineChoice(flags, "keep", "1 keeps the variable numbers, 0 renumbers without gaps", "1", "0")
	r.to = defineChoice(flags, "to",
		"the output's format, if the file's name does not say it; with this flag a DQBF becomes a QBF",
		"qdimacs", "qcir")
	r.solved = defineChoice(flags, "solved",
		"how to write a decided formula: standard is a tiny formula that every solver reads, "+
			"and empty has no clause or the empty clause",
		"standard", "empty")
	flags.StringVar(&r.stats, "stats", "", "write a JSON report of the run to `FILE`")
	flags.StringVar(&r.outer, "map", "",
		"write to `FILE` the map with which 'qprep extend' gives the input's answer")
	flags.BoolVar(&r.keepOuter, "keep-outer", false,
		"make every winning assignment of the output's outermost block win in the input too")
	defineAssume(flags, &r.assume)
	flags.StringVar(&r.proof, "qrat", "", "write a QRAT proof, or for a DQBF a DQRAT proof, to `FILE`")
	r.read = defineReadFlags(flags)
	flags.StringVarP(&r.out, "output", "o", "", "write the result to `FILE`, even if that file exists")

	r.partial = defineBloqqerFlag(flags, "partial-assignment", "0", "1")
	for _, t := range schedule.Table() {
		if t.Bloqqer != "" {
			setting := defineBloqqerFlag(flags, t.Bloqqer, "1", "0")
			r.switches = append(r.switches, techniqueSwitch{t.Name, setting})
		}
	}
	return r
}

const timeoutUsage = "wall-clock limit, in seconds or as a duration (500ms, 2m); 0 is none"

func defineReadFlags(flags *pflag.FlagSet) *qdimacs.ReadOptions {
	options := &qdimacs.ReadOptions{}
	flags.BoolVar(&options.Force, "force", false,
		"read a file that looks cut off, or a circuit with undeclared names or redefined gates")
	flags.IntVar(&options.MaxLiterals, "max-literals", qdimacs.DefaultMaxLiterals,
		"refuse an input with more than `N` literals")
	return options
}

func defineBloqqerFlag(flags *pflag.FlagSet, name string, allowed ...string) *enumValue {
	c := defineChoice(flags, name, "as in Bloqqer", allowed...)
	flags.Lookup(name).NoOptDefVal = "1"
	return c
}

// techniqueNames converts the names given to --only or --skip into techniques. The result is never
// nil, because nil would mean that --only is absent, whereas an empty --only selects no technique.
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

// options checks the flags, applies the memory limit, and returns the options of the run.
func (r *runFlags) options(s *invocation) (driver.Options, error) {
	options := driver.Options{Start: s.start}
	options.Options = schedule.Options{
		Skip:        techniqueNames(r.skip),
		Effort:      schedule.Effort(r.effort),
		Memory:      int64(r.memory),
		Threads:     r.threads,
		Renumber:    r.keep.value == "0",
		Map:         r.outer != "",
		KeepOuter:   r.keepOuter || r.partial.value == "1",
		MaxLiterals: r.read.MaxLiterals,
	}
	options.OmitFixed = r.stats == "" && !options.KeepOuter
	if r.flags.Changed("only") {
		options.Only = techniqueNames(r.only)
	}
	for _, t := range r.switches {
		if t.setting.value == "0" {
			options.Skip = append(options.Skip, t.technique)
		}
	}
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	if r.read.MaxLiterals <= 0 {
		return options, usagef("--max-literals must be positive")
	}
	if options.KeepOuter && options.Renumber {
		s.log.Warn("--keep=0 has no effect, because keeping the outermost block keeps the variable numbers")
	}
	if !r.flags.Changed("max-literals") {
		s.inputMemory = options.Memory
	}
	options.Memory = limits.Smallest(options.Memory, s.systemMemory())
	if options.Memory > 0 && s.ownsProcess {
		// The Go runtime gets three quarters of the limit. The rest is for the program's code, and
		// for the moments when the garbage collector exceeds its target.
		debug.SetMemoryLimit(options.Memory / 4 * 3)
	}
	options.Progress = s.showProgress
	return options, nil
}

func (s *invocation) showProgress(p schedule.Progress) {
	s.console.setTechnique(p.Technique)
	s.log.Debugf("round %d: %s on a formula of size %d", p.Round, p.Technique, p.Clauses)
}
