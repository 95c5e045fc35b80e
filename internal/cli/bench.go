package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"qprep/bench"
	"qprep/internal/base/version"
)

type benchFlags struct {
	configs, tools, solvers []string
	timeout, solverTimeout  seconds
	memory                  size
	jobs                    int
	dir, truth, shard       string
	merge                   bool
}

func defineBench(flags *pflag.FlagSet) action {
	c := &benchFlags{timeout: seconds(10 * time.Second)}
	var presets []string
	for _, p := range bench.Presets() {
		presets = append(presets, p.Name)
	}
	flags.StringArrayVar(&c.configs, "config", nil, fmt.Sprintf("run qprep as `NAME=FLAGS`, or as one of %v; may be repeated", presets))
	flags.StringArrayVar(&c.tools, "tool", nil, "run another preprocessor, `NAME=COMMAND`; {} is the input, {out} the output if not standard output")
	flags.StringArrayVar(&c.solvers, "solver", nil, "run a solver, `NAME=COMMAND`, on each output")
	flags.Var(&c.timeout, "timeout", "time limit of each preprocessor")
	flags.Var(&c.solverTimeout, "solver-timeout", "time limit of each solver, if not the same")
	flags.Var(&c.memory, "memory", "memory limit of each process")
	flags.IntVarP(&c.jobs, "jobs", "j", 1, "run `N` processes at a time")
	flags.StringVar(&c.truth, "truth", "", "compare verdicts with the table in `FILE`, with columns name and truth")
	flags.StringVarP(&c.dir, "output", "o", "qprep-bench", "write results to `DIR`, and resume from what it has")
	flags.StringVar(&c.shard, "shard", "1/1", "run only part `I/N` of the formulas, I from 1")
	flags.BoolVar(&c.merge, "merge", false, "run nothing, but join the results folders that are given in place of formulas")
	return func(s *session, operands []string) (Exit, error) { return ExitOK, s.bench(c, operands) }
}

func parsePrograms(texts []string, kind bench.Kind) ([]bench.Program, error) {
	programs := make([]bench.Program, len(texts))
	for i, text := range texts {
		var err error
		if programs[i], err = bench.ParseProgram(text, kind); err != nil {
			return nil, err
		}
	}
	return programs, nil
}

func (c *benchFlags) plan(operands []string) (*bench.Plan, error) {
	if len(c.configs)+len(c.tools) == 0 {
		c.configs = []string{"qbcp", "fl-abs", "fl-qres", "fl-sat", "default"}
	}
	configs, errConfigs := parsePrograms(c.configs, bench.Own)
	tools, errTools := parsePrograms(c.tools, bench.Foreign)
	solvers, errSolvers := parsePrograms(c.solvers, bench.Foreign)
	shard, errShard := bench.ParseShard(c.shard)
	plan := &bench.Plan{Configs: append(configs, tools...), Solvers: solvers, Jobs: c.jobs, Dir: c.dir, Limits: bench.Limits{
		Seconds: time.Duration(c.timeout).Seconds(), SolverSeconds: time.Duration(cmp.Or(c.solverTimeout, c.timeout)).Seconds(), Bytes: int64(c.memory),
	}}
	if err := cmp.Or(errConfigs, errTools, errSolvers, errShard, plan.Validate()); err != nil {
		return nil, usageError{err}
	}
	if c.jobs < 1 || c.timeout == 0 {
		return nil, usagef("--jobs and --timeout must be positive")
	}
	formulas, err := bench.Find(operands)
	if err != nil {
		return nil, err
	}
	plan.Formulas, plan.Shard, plan.Version, plan.Command = shard.Of(formulas), shard, version.String()+", "+runtime.Version(), commandLine(os.Args[1:])
	plan.Qprep, err = os.Executable()
	return plan, err
}

func (s *session) bench(c *benchFlags, operands []string) (err error) {
	if len(operands) == 0 {
		return usagef("bench needs files or folders")
	}
	var known bench.Known
	if c.truth != "" {
		if known, err = readFile(s, c.truth, bench.ReadKnown); err != nil {
			return err
		}
	}
	var results *bench.Results
	if c.merge {
		results, err = bench.Merge(c.dir, operands)
	} else {
		results, err = s.measure(c, operands)
	}
	interrupted := errors.Is(err, context.Canceled)
	if err != nil && !interrupted {
		return err
	}
	if interrupted {
		s.log.Warn("interrupted; the same command resumes")
		err = nil
	}
	if c.merge {
		for _, text := range results.MissingShards() {
			s.log.Warn(text)
		}
	}
	disagreements := results.Disagreements(known)
	if err := cmp.Or(results.Save(c.dir, disagreements), s.print(results.WriteTables)); err != nil {
		return err
	}
	for _, text := range disagreements {
		s.log.Warn(text)
	}
	if len(disagreements) > 0 {
		return fmt.Errorf("%s: verdicts disagree on %d formulas; %s", c.dir, len(disagreements), disagreements[0])
	}
	for _, failure := range results.Failures() {
		s.log.Warn(failure)
		if failure.Failed == failure.Runs && err == nil {
			err = fmt.Errorf("%s: %s never ran properly; first on %s", c.dir, failure.Name, failure.First)
		}
	}
	return err
}

func (s *session) measure(c *benchFlags, operands []string) (*bench.Results, error) {
	plan, err := c.plan(operands)
	if err != nil {
		return nil, err
	}
	plan.Finished = func(row bench.Row, done, total int) {
		s.console.setStatus("%d of %d runs, last %s on %s", done, total, row.Config, row.Formula)
		s.log.Infof("%d/%d %s on %s: %s, %v, %.2f s", done, total, row.Config, row.Formula, row.Ending, row.Truth, row.Seconds)
	}
	return plan.Run(s.stopped)
}

// commandLine returns a call of qprep as a shell would take it.
func commandLine(args []string) string {
	line := "qprep"
	safe := regexp.MustCompile(`^[\w=/.,:+@%-]+$`)
	for _, arg := range args {
		if !safe.MatchString(arg) {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		line += " " + arg
	}
	return line
}
