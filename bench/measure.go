package bench

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
	"qprep/internal/word/smtlib"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

// After its time limit, a preprocessor gets a grace period in which to write its output. The period
// is the time limit multiplied by graceShare, but at least minGrace.
const (
	graceShare = 0.3
	minGrace   = time.Second
)

// These are the names of the files in the temporary folder in which a formula is measured. A
// circuit is renamed to end in .qcir, and an SMT-LIB script to end in .smt2.
const (
	inputFile  = "in.qdimacs"
	outputFile = "out.qdimacs"
	statsFile  = "stats.json"
	stdoutFile = "stdout"
	answerFile = "answer"
)

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// workbench measures one formula in a temporary folder. The measured programs get a decompressed
// copy of the formula under a fixed file name, so they need not handle compression or unusual file
// names.
type workbench struct {
	*Plan
	dir     string
	formula Formula
	hash    string
	// input is the path of a decompressed copy of the formula, which the measured programs read.
	input string
}

func (b *workbench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *workbench) unpack() error {
	var err error
	b.input, err = readFile(b.formula.Path, func(file io.Reader) (string, error) {
		path := b.path(inputFile)
		err := atomicfile.Write(path, func(w io.Writer) error {
			_, err := io.Copy(w, codec.Decompress(file))
			return err
		})
		if err != nil {
			return "", err
		}
		return renameByFormat(path)
	})
	return err
}

// renameByFormat gives a .qdimacs file the suffix .smt2 if it holds an SMT-LIB script, and .qcir if
// it holds a circuit, because some solvers choose their parser by the suffix. It returns the file's
// path after that.
func renameByFormat(path string) (string, error) {
	format, err := readFile(path, func(file io.Reader) (problem.Format, error) {
		text, isScript := smtlib.Detect(file)
		if isScript {
			return problem.SMTLIB, nil
		}
		if _, isCircuit := qcir.Detect(text); isCircuit {
			return problem.QCIR, nil
		}
		return problem.QDIMACS, nil
	})
	if err != nil || format == problem.QDIMACS {
		return path, err
	}
	renamed := strings.TrimSuffix(path, ".qdimacs") + format.Ending()
	return renamed, os.Rename(path, renamed)
}

// measure runs a preprocessor configuration, and then runs each solver on the configuration's
// output. If the configuration leaves no usable output, the solvers get the original formula.
func (b *workbench) measure(ctx context.Context, config Program) (Row, error) {
	row := Row{
		Version: FormatVersion,
		Formula: b.formula.Name,
		SHA256:  b.hash,
		Family:  b.formula.Family,
		Config:  config.Name,
		Limits:  b.Limits,
		Process: Process{Ending: Finished},
		Solvers: map[string]Process{},
	}
	if config.Kind != Nothing {
		if err := b.preprocess(ctx, config, &row); err != nil {
			return row, fmt.Errorf("%s: %w", config.Name, err)
		}
	}
	row.Command = config.String()
	formula := b.formulaForSolvers(config, &row)
	for _, solver := range b.Solvers {
		result := Process{Ending: Finished, Truth: row.Truth}
		if !row.decided() && !config.solves() {
			var err error
			result, err = b.solve(ctx, solver, formula)
			if err != nil {
				return row, fmt.Errorf("%s: %w", solver.Name, err)
			}
		}
		result.Command = solver.String()
		row.Solvers[solver.Name] = result
	}
	return row, ctx.Err()
}

// preprocess runs a configuration, and records its process and statistics in the row.
func (b *workbench) preprocess(ctx context.Context, config Program, row *Row) error {
	// Delete the files that the previous configuration wrote, so that they are not mistaken for the
	// output of this configuration.
	for _, name := range []string{outputFile, statsFile} {
		if err := unlessMissing(os.Remove(b.path(name))); err != nil {
			return err
		}
	}
	var err error
	row.Process, err = b.launchOf(config).run(ctx)
	if err != nil || config.Kind != Own || row.Ending != Finished {
		return err
	}
	// A missing statistics file is not an error: a configuration can have its own --stats flag,
	// which sends the statistics elsewhere.
	row.Stats, err = readFile(b.path(statsFile), readStats)
	return unlessMissing(err)
}

func readStats(r io.Reader) (*preprocess.Stats, error) {
	stats := &preprocess.Stats{}
	return stats, json.NewDecoder(r).Decode(stats)
}

func (b *workbench) launchOf(config Program) launch {
	limit := duration(b.Limits.Seconds)
	grace := max(duration(b.Limits.Seconds*graceShare), minGrace)
	l := launch{stdout: b.path(outputFile), killAfter: limit + grace, maxBytes: b.Limits.Bytes}
	if config.Kind == Foreign {
		l.args = fillPlaceholders(config.Args, b.input, b.path(outputFile))
		l.interruptAfter = limit
		if mentions(config.Args, outputPlaceholder) {
			l.stdout = b.path(stdoutFile)
		}
		return l
	}
	defaults := []string{
		b.Qprep,
		"--timeout=" + limit.String(),
		"--memory=" + strconv.FormatInt(b.Limits.Bytes, 10),
		"--threads=1",
		"--stats=" + b.path(statsFile),
	}
	// config.Args comes after `defaults` on the command line, so a configuration can override a
	// default flag.
	l.args = slices.Concat(defaults, config.Args, []string{b.input})
	return l
}

// formulaForSolvers returns the path of the formula that the solvers get after the preprocessor
// configuration has run, and records the formula's size in the row. It marks the row as failed if
// the configuration's output cannot be read.
func (b *workbench) formulaForSolvers(config Program, row *Row) string {
	wroteFormula := config.Kind != Nothing && !config.solves() && row.Ending == Finished
	if wroteFormula && row.decided() {
		return b.path(outputFile)
	}
	if wroteFormula {
		output, err := b.inspectOutput(row)
		if err == nil {
			return output
		}
		row.fail("no usable output: " + err.Error())
	}
	// If the input cannot be read, no size is recorded. The error is not reported here, because the
	// programs that are run on the input will report it.
	if input, err := readFile(b.input, readProblem); err == nil {
		row.recordSize(input)
	}
	return b.input
}

// inspectOutput records in the row the size of the formula that a preprocessor wrote. If that
// formula has no clauses or has the empty clause, its truth value is recorded too. inspectOutput
// returns the path of the formula.
func (b *workbench) inspectOutput(row *Row) (string, error) {
	path, err := renameByFormat(b.path(outputFile))
	if err != nil {
		return "", err
	}
	output, err := readFile(path, readProblem)
	if err != nil {
		return "", err
	}
	row.recordSize(output)
	row.Truth = obviousTruth(output)
	return path, nil
}

func readProblem(r io.Reader) (*problem.Problem, error) {
	return problem.Read(r, qdimacs.ReadOptions{}, nil)
}

// recordSize counts a circuit's gates as clauses, and the gates' inputs as literals.
func (r *Row) recordSize(p *problem.Problem) {
	r.Clauses = p.Header().Clauses
	r.Literals = p.Matrix.Literals()
	for _, gate := range p.Gates {
		r.Literals += len(gate.Inputs)
	}
}

// obviousTruth returns True for an empty matrix, False for a matrix with the empty clause, and
// otherwise Unknown. Other preprocessors write a decided formula in one of these two forms.
func obviousTruth(p *problem.Problem) qdimacs.Truth {
	if p.IsCircuit() {
		return qdimacs.Unknown
	}
	if p.Matrix.Len() == 0 {
		return qdimacs.True
	}
	for clause := range p.Matrix.All() {
		if len(clause) == 0 {
			return qdimacs.False
		}
	}
	return qdimacs.Unknown
}

func (b *workbench) solve(ctx context.Context, solver Program, formula string) (Process, error) {
	l := launch{
		args:      fillPlaceholders(solver.Args, formula, b.path(answerFile)),
		stdout:    b.path(answerFile),
		killAfter: duration(b.Limits.SolverSeconds),
		maxBytes:  b.Limits.Bytes,
	}
	result, err := l.run(ctx)
	if err != nil || result.Ending != Finished || result.Truth != qdimacs.Unknown {
		return result, err
	}
	// Some solvers exit with 0, and only print their verdict.
	answer, err := readFile(b.path(answerFile), qdimacs.ReadAnswer)
	switch {
	case err == nil:
		result.Truth = answer.Truth
	case result.stderr != "":
		result.fail("no verdict: " + result.stderr)
	default:
		result.fail("no verdict: " + err.Error())
	}
	return result, nil
}
