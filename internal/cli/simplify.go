package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/fileio/codec"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

func defineSimplify(flags *pflag.FlagSet) action {
	r := defineRunFlags(flags)
	return func(s *session, operands []string) (Exit, error) { return s.simplify(r, operands) }
}

// simplifyOptions is options for the main command. It also settles where the output goes.
func (r *runFlags) simplifyOptions(s *session, operands []string) (options preprocess.Options, err error) {
	if len(operands) > 2 || len(operands) == 2 && r.out != "" {
		return options, usagef("too many files: give one input and at most one output")
	}
	if len(operands) == 2 {
		r.out = operands[1]
	}
	r.out = cmp.Or(r.out, standardStream)
	options, err = r.options(s)
	options.ToQBF = r.flags.Changed("to")
	options.ToCircuit = r.to.value == "qcir" || !options.ToQBF && suffixOf(r.out) == ".qcir"
	if err == nil && options.ToCircuit && r.proof != "" {
		err = usagef("a QRAT proof ends with clauses; use --to=qdimacs with --qrat")
	}
	return options, err
}

func (s *session) simplify(r *runFlags, operands []string) (Exit, error) {
	options, err := r.simplifyOptions(s, operands)
	if err != nil {
		return 0, err
	}
	in, err := inputOperand(operands, 0)
	if err != nil {
		return 0, err
	}
	if slices.ContainsFunc([]string{r.outer, r.proof, r.stats}, func(path string) bool { return sameFile(path, r.out) }) {
		return 0, usagef("two outputs go to %s", r.out)
	}
	side, err := s.createAll(in, r.outer, r.proof, r.stats)
	if err != nil {
		return 0, err
	}
	out, err := s.create(r.out)
	if err != nil {
		return 0, err
	}
	outer, proof, stats := side[0], side[1], side[2]
	options.Proof = proof.writer()

	ctx := s.untilSignal()
	s.endAt(lastMoment(time.Duration(r.timeout)), func() (Exit, error) {
		return 0, fmt.Errorf("%s: the time limit of %v is too short to read and write this formula", inputName(in), &r.timeout)
	})
	f, err := s.readFormula(in, *r.read)
	if err != nil {
		return 0, err
	}
	options.Assume, err = f.literals("assume", r.assume)
	if err = cmp.Or(err, f.refuseForDQBF("qrat", r.proof)); err != nil {
		return 0, err
	}
	ctx, cancel := s.withTimeout(ctx, time.Duration(r.timeout), timeToWrite(f, r.out))
	defer cancel()
	format := qdimacs.WriteOptions{SolvedEmpty: r.solved.value == "empty"}
	if s.manner.KeepsHeader && !options.Renumber {
		format.MinVariables = f.Header().Variables
	}
	result, err := f.simplify(ctx, options)
	if err != nil {
		return 0, s.blame(err, in, proof)
	}
	s.console.close()
	if limit := time.Duration(r.timeout); result.Stats.Status == qdimacs.Unknown && options.Effort != preprocess.Unlimited && time.Since(s.start) < limit/2 {
		s.log.Info("most of the time limit is unspent; --effort=unlimited would go on")
	}
	if slices.ContainsFunc(append(side, out), (*output).inPlace) {
		s.deadline.lift()
	}
	if err := s.fillReports(result, outer, proof, stats); err != nil {
		return 0, err
	}
	// The next program in a pipeline may want the map as soon as it has the formula.
	if out.piped() {
		if err := s.commit(); err != nil {
			return 0, err
		}
	}
	if err := out.fill(func(w io.Writer) error { return writeResult(w, result, format) }); err != nil {
		return 0, err
	}
	s.deadline.lift()
	return exitFor(result.Stats.Status), s.commit()
}

// blame names the file behind an error of a run: the one being written, if any.
func (s *session) blame(err error, in string, streamed *output) error {
	if located := (*qdimacs.Error)(nil); streamed != nil && !errors.As(err, &located) && !errors.Is(err, qdimacs.ErrTooLarge) && !errors.Is(err, preprocess.ErrUnfinished) {
		return inFile(streamed.name, err)
	}
	return s.withAdvice(inFile(inputName(in), err))
}

func (s *session) fillReports(result *preprocess.Result, outer, proof, stats *output) error {
	if err := proof.fill(nil); err != nil {
		return err
	}
	if err := outer.fill(result.Map.Write); err != nil {
		return err
	}
	return s.report(result.Stats, stats)
}

func writeResult(w io.Writer, result *preprocess.Result, format qdimacs.WriteOptions) error {
	if result.Circuit != nil {
		return qcir.Write(w, result.Circuit)
	}
	if result.DQBF != nil {
		return format.WriteDQBF(w, result.DQBF)
	}
	f := result.Formula
	if format.SolvedEmpty && result.Stats.Status == qdimacs.True && !fixesOuter(result) {
		f = &qdimacs.Formula{}
	}
	if result.Stats.Status != qdimacs.Unknown && f.Matrix.Literals() == 0 {
		format.MinVariables = 0
	}
	return format.Write(w, f)
}

// fixesOuter reports whether a true result still shows values of the input's
// variables, as under --keep-outer.
func fixesOuter(result *preprocess.Result) bool {
	for clause := range result.Formula.Matrix.All() {
		return slices.ContainsFunc(result.Stats.Fixed, func(fixed preprocess.Fixed) bool { return fixed.Literal == clause[0] })
	}
	return false
}

// timeToWrite estimates what to set aside of the time limit for the output.
func timeToWrite(f input, path string) time.Duration {
	perLiteral := map[codec.Format]time.Duration{codec.Plain: 40, codec.Gzip: 150, codec.Zstd: 120, codec.Bzip2: 900, codec.Xz: 1500}
	return time.Duration(f.words()) * perLiteral[codec.ForName(path)] * time.Nanosecond
}
