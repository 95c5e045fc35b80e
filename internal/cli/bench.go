package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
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
	flags.StringArrayVar(&c.configs, "config", nil,
		"run qprep as `NAME=FLAGS`, or as one of "+bench.PresetNames()+"; may be repeated")
	flags.StringArrayVar(&c.tools, "tool", nil,
		"run another preprocessor, `NAME=COMMAND`; {} is the input, {out} the output if not standard output")
	flags.StringArrayVar(&c.solvers, "solver", nil, "run a solver, `NAME=COMMAND`, on each output")
	flags.Var(&c.timeout, "timeout", "time limit of each preprocessor")
	flags.Var(&c.solverTimeout, "solver-timeout", "time limit of each solver; by default that of --timeout")
	flags.Var(&c.memory, "memory", "memory limit of each process")
	flags.IntVarP(&c.jobs, "jobs", "j", 1, "run `N` processes at a time")
	flags.StringVar(&c.truth, "truth", "",
		"compare verdicts with the table in `FILE`, which has the columns name and truth")
	flags.StringVarP(&c.dir, "output", "o", "qprep-bench",
		"write results to `DIR`, and skip the runs that it already has")
	flags.StringVar(&c.shard, "shard", "1/1", "run only part `I/N` of the formulas, with I from 1 to N")
	flags.BoolVar(&c.merge, "merge", false,
		"run nothing, but join the results folders that are given in place of formulas")
	return func(s *invocation, operands []string) (Exit, error) { return ExitOK, s.bench(c, operands) }
}

func (s *invocation) bench(c *benchFlags, operands []string) error {
	if len(operands) == 0 {
		return usagef("bench needs files or folders")
	}
	var known bench.Known
	if c.truth != "" {
		var err error
		known, err = readFile(s, c.truth, bench.ReadKnown)
		if err != nil {
			return err
		}
	}
	collect := s.measureBench
	if c.merge {
		collect = s.mergeBench
	}
	results, err := collect(c, operands)
	if err != nil {
		return err
	}
	disagreements := results.Disagreements(known)
	if err := results.Save(c.dir, disagreements); err != nil {
		return err
	}
	if err := s.print(results.WriteTables); err != nil {
		return err
	}
	return s.reportBenchFaults(c.dir, disagreements, results.Failures())
}

// measureBench runs the benchmarks that the flags describe. After an interruption it returns the
// results so far.
func (s *invocation) measureBench(c *benchFlags, operands []string) (*bench.Results, error) {
	plan, err := c.plan(operands)
	if err != nil {
		return nil, err
	}
	plan.Finished = func(row bench.Row, done, total int) {
		s.console.setStatus("%d of %d runs, last %s on %s", done, total, row.Config, row.Formula)
		s.log.Infof("%d/%d %s on %s: %s, %v, %.2f s",
			done, total, row.Config, row.Formula, row.Ending, row.Truth, row.Seconds)
	}
	results, err := plan.Run(s.stopped)
	if errors.Is(err, context.Canceled) {
		s.log.Warn("interrupted; the same command resumes")
		return results, nil
	}
	return results, err
}

func (s *invocation) mergeBench(c *benchFlags, folders []string) (*bench.Results, error) {
	results, err := bench.Merge(c.dir, folders)
	if err != nil {
		return nil, err
	}
	for _, message := range results.MissingShards() {
		s.log.Warn(message)
	}
	return results, nil
}

// reportBenchFaults warns of each disagreement and failure. It returns an error if verdicts
// disagree, or if a program failed in every one of its runs.
func (s *invocation) reportBenchFaults(dir string, disagreements []string, failures []bench.Failure) error {
	for _, message := range disagreements {
		s.log.Warn(message)
	}
	if len(disagreements) > 0 {
		return fmt.Errorf("%s: verdicts disagree on %d formulas; %s",
			dir, len(disagreements), disagreements[0])
	}
	for _, failure := range failures {
		s.log.Warn(failure)
	}
	for _, failure := range failures {
		if failure.Failed == failure.Runs {
			return fmt.Errorf("%s: %s never ran properly; first on %s", dir, failure.Name, failure.First)
		}
	}
	return nil
}

func (c *benchFlags) plan(operands []string) (*bench.Plan, error) {
	if c.jobs < 1 || c.timeout == 0 {
		return nil, usagef("--jobs and --timeout must be positive")
	}
	plan := &bench.Plan{
		Version: version.String() + ", " + runtime.Version(),
		Command: commandLine(os.Args[1:]),
		Limits:  c.limits(),
		Jobs:    c.jobs,
		Dir:     c.dir,
	}
	if err := c.parseInto(plan); err != nil {
		return nil, usageError{err}
	}
	formulas, err := bench.Find(operands)
	if err != nil {
		return nil, err
	}
	plan.Formulas = plan.Shard.Of(formulas)
	plan.Qprep, err = os.Executable()
	return plan, err
}

func (c *benchFlags) limits() bench.Limits {
	limits := bench.Limits{
		Seconds:       time.Duration(c.timeout).Seconds(),
		SolverSeconds: time.Duration(c.solverTimeout).Seconds(),
		Bytes:         int64(c.memory),
	}
	if c.solverTimeout == 0 {
		limits.SolverSeconds = limits.Seconds
	}
	return limits
}

// parseInto parses the flags of `qprep bench`, and stores the preprocessor configurations, the
// solvers and the shard of the benchmark set in `plan`.
func (c *benchFlags) parseInto(plan *bench.Plan) error {
	configs, err := parsePrograms(c.configsOrDefault(), bench.Own)
	if err != nil {
		return err
	}
	tools, err := parsePrograms(c.tools, bench.Foreign)
	if err != nil {
		return err
	}
	plan.Configs = slices.Concat(configs, tools)
	plan.Solvers, err = parsePrograms(c.solvers, bench.Foreign)
	if err != nil {
		return err
	}
	plan.Shard, err = bench.ParseShard(c.shard)
	if err != nil {
		return err
	}
	return plan.Validate()
}

// configsOrDefault returns the values of --config. If neither --config nor --tool is given, it
// returns a default list that compares the methods of failed literal detection. If a solver is
// given, that list also includes a configuration without preprocessing.
func (c *benchFlags) configsOrDefault() []string {
	if len(c.configs) > 0 || len(c.tools) > 0 {
		return c.configs
	}
	configs := []string{"qbcp", "fl-abs", "fl-qres", "fl-sat", "abs+sat", "qres+sat", "default"}
	if len(c.solvers) > 0 {
		return slices.Insert(configs, 0, bench.Unprocessed)
	}
	return configs
}

func parsePrograms(texts []string, kind bench.Kind) ([]bench.Program, error) {
	var programs []bench.Program
	for _, text := range texts {
		program, err := bench.ParseProgram(text, kind)
		if err != nil {
			return nil, err
		}
		programs = append(programs, program)
	}
	return programs, nil
}

// commandLine returns a call of qprep with these arguments, quoted for a POSIX shell.
func commandLine(args []string) string {
	needsNoQuotes := regexp.MustCompile(`^[\w=/.,:+@%-]+$`)
	line := "qprep"
	for _, arg := range args {
		if !needsNoQuotes.MatchString(arg) {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		line += " " + arg
	}
	return line
}
