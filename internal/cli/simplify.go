package cli

import (
	"errors"
	"io"
	"io/fs"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/word/smtlib"
	"qprep/qdimacs"
)

func defineSimplify(flags *pflag.FlagSet) action {
	r := defineRunFlags(flags)
	return func(s *invocation, operands []string) (Exit, error) { return s.simplify(r, operands) }
}

// simplifyFiles holds the output files of the main command, which simplifies a formula. `formula`
// is always set. Each other field is nil unless a flag asks for that output.
type simplifyFiles struct{ formula, answerMap, proof, stats *output }

// simplify is the main command: it reads a formula, simplifies it, and writes the result.
func (s *invocation) simplify(r *runFlags, operands []string) (Exit, error) {
	out, err := s.outputOperand(r, operands)
	if err != nil {
		return 0, err
	}
	options, err := r.options(s)
	if err != nil {
		return 0, err
	}
	if err := s.chooseFormat(r, out, &options); err != nil {
		return 0, err
	}
	in, err := s.inputOperand(operands, 0)
	if err != nil {
		return 0, err
	}
	s.endIfTooShort(in, r.timeout)
	created, err := s.createAll(r.inputs(in), out, r.outer, r.proof, r.stats, out)
	if err != nil {
		return 0, err
	}
	files := simplifyFiles{answerMap: created[0], proof: created[1], stats: created[2], formula: created[3]}
	options.Proof = files.proof.writer()
	if files.proof != nil {
		s.script.form = smtlib.AsWritten
	}

	p, err := s.readFormula(in, *r.read, nil)
	if err != nil {
		return 0, err
	}
	s.mustLinearize = options.ToQBF && p.IsDQBF()
	options.Assume, err = s.literals(p, "assume", r.assume)
	if err != nil {
		return 0, err
	}
	format := qdimacs.WriteOptions{SolvedEmpty: r.solved.value == "empty"}
	if s.manner.KeepsHeader && !options.Renumber {
		format.MinVariables = p.Header().Variables
	}
	result, err := s.simplifyInTime(p, options, time.Duration(r.timeout), out)
	if err != nil {
		return 0, s.blame(err, in, files.proof)
	}
	addScript(result.Map, p, options.Assume)

	s.console.close()
	if len(result.Problem.Depends) > 0 && problem.FormatOf(out) == problem.QDIMACS {
		s.log.Warnf("%s gets DQDIMACS, since the formula is still a DQBF; --to=qdimacs makes it a QBF", out)
	}
	if slices.ContainsFunc(created, (*output).inPlace) {
		s.deadline.lift()
	}
	if err := s.writeSimplified(result, format, files); err != nil {
		return 0, err
	}
	couldGoOn := result.Stats.Status == qdimacs.Unknown && options.Effort != schedule.Unlimited
	if couldGoOn && time.Since(s.start) < time.Duration(r.timeout)/2 {
		s.log.Info("most of the time limit is left; --effort=unlimited would use it")
	}
	return exitFor(result.Stats.Status), nil
}

// outputOperand returns the path of the output formula: OUT, the value of -o, or standard output.
func (s *invocation) outputOperand(r *runFlags, operands []string) (string, error) {
	switch {
	case len(operands) > 2 || len(operands) == 2 && r.out != "":
		return "", usagef("too many files: give one input and at most one output")
	case len(operands) == 2 && operands[1] != "":
		return operands[1], s.refuseSecondInput(operands[0], operands[1])
	case r.out != "":
		return r.out, nil
	default:
		return standardStream, nil
	}
}

// chooseFormat sets the output's format from --to and from the output's name, which must agree.
// An emulated tool writes its own format under any name.
func (s *invocation) chooseFormat(r *runFlags, out string, options *driver.Options) error {
	source := "the simplified formula"
	formats := formulaFormats
	named := problem.FormatOf(out)
	options.ToCircuit = slices.Contains(circuitFormats, named)
	options.ToQBF = named == problem.QCIR
	if r.flags.Changed("to") {
		source = "--to=" + r.to.value
		options.ToCircuit = r.to.value == "qcir"
		options.ToQBF = true
		formats = clauseFormats
		if options.ToCircuit {
			formats = circuitFormats
		}
	}
	if options.ToCircuit && r.proof != "" {
		return usagef("--qrat needs the output as clauses, because a proof ends with clauses; " +
			"use --to=qdimacs and a name that does not end in .qcir")
	}
	if s.emulates() {
		return nil
	}
	return checkOutputName(out, source, formats)
}

// simplifyInTime runs the preprocessor on p. It stops early enough to write the result to the path
// `out` within the time limit.
func (s *invocation) simplifyInTime(
	p *problem.Problem, options driver.Options, limit time.Duration, out string,
) (*driver.Result, error) {
	reserve := newOutputReserve(p, out, options.Proof != nil)
	options.Progress = func(progress schedule.Progress) {
		reserve.clauses.Store(int64(progress.Clauses))
		s.showProgress(progress)
	}
	ctx, cancel := s.withReserve(limit, reserve.at)
	defer cancel()
	return driver.Simplify(ctx, p, options)
}

// blame prefixes the error of a run with the name of the file that caused it. `streamed` is an
// output that is written during the run, such as a proof, and may be nil. A write error gets the
// name of `streamed`. Every other error gets the name of the input file.
func (s *invocation) blame(err error, in string, streamed *output) error {
	if _, isWrite := errors.AsType[*fs.PathError](err); isWrite && streamed != nil {
		return inFile(streamed.name, err)
	}
	return s.withAdvice(inFile(inputName(in), err))
}

// writeSimplified writes the simplified formula, and completes the proof, the reconstruction map
// and the statistics if they were requested.
func (s *invocation) writeSimplified(
	result *driver.Result, format qdimacs.WriteOptions, files simplifyFiles,
) error {
	if err := files.proof.fill(nil); err != nil {
		return err
	}
	if err := files.answerMap.fill(result.Map.Write); err != nil {
		return err
	}
	if err := s.report(result.Stats, files.stats); err != nil {
		return err
	}
	// If the formula goes into a pipe, the other output files get their final names before the
	// formula is written. The next program in the pipeline may open the file of --map as soon as it
	// has read the formula.
	if files.formula.piped() {
		if err := s.commit(); err != nil {
			return err
		}
	}
	return files.formula.fill(func(w io.Writer) error { return writeResult(w, result, format) })
}

func writeResult(w io.Writer, result *driver.Result, format qdimacs.WriteOptions) error {
	f := result.Problem
	if format.SolvedEmpty && result.Stats.Status == qdimacs.True && !fixesOuter(result) {
		f = f.WithClauses(qdimacs.Matrix{})
	}
	if result.Stats.Status != qdimacs.Unknown && f.Matrix.Literals() == 0 {
		format.MinVariables = 0
	}
	return f.Write(w, format)
}

// fixesOuter is called for a formula that simplification has shown to be true. It reports whether
// the output formula consists of unit clauses that assign variables of the input, as happens under
// --keep-outer. Otherwise the output formula is empty or has only a placeholder clause.
func fixesOuter(result *driver.Result) bool {
	for clause := range result.Problem.Matrix.All() {
		isFirst := func(fixed schedule.Fixed) bool { return fixed.Literal == clause[0] }
		return slices.ContainsFunc(result.Stats.Fixed, isFirst)
	}
	return false
}
