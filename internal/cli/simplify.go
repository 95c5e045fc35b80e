package cli

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/circuit"
	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
	"qprep/preprocess"
	"qprep/qdimacs"
)

func defineSimplify(flags *pflag.FlagSet) action {
	r := defineRunFlags(flags)
	return func(s *session, operands []string) (Exit, error) { return s.simplify(r, operands) }
}

// simplifyOptions is options for the main command. It also settles where the output goes.
func (r *runFlags) simplifyOptions(s *session, operands []string) (options driver.Options, err error) {
	if len(operands) > 2 || len(operands) == 2 && r.out != "" {
		return options, usagef("too many files: give one input and at most one output")
	}
	if len(operands) == 2 {
		r.out = operands[1]
		if err := s.refuseSecondInput(operands[0], r.out); err != nil {
			return options, err
		}
	}
	r.out = cmp.Or(r.out, standardStream)
	options, err = r.options(s)
	named := map[bool]string{false: codec.Suffix(r.out), true: "." + r.to.value}[r.flags.Changed("to")]
	options.ToCircuit, options.ToQBF = named == ".qcir" || named == ".dqcir", named == ".qcir" || r.flags.Changed("to")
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
	in, err := s.inputOperand(operands, 0)
	if err != nil {
		return 0, err
	}
	s.endIfTooShort(in, r.timeout)
	files, err := s.createAll(r.inputs(in), r.out, r.outer, r.proof, r.stats, r.out)
	if err != nil {
		return 0, err
	}
	outer := files[0]
	proof := files[1]
	stats := files[2]
	out := files[3]
	p, err := s.readFormula(in, *r.read, nil)
	if err == nil {
		options.Assume, err = s.literals(p, "assume", r.assume)
	}
	options.Proof = proof.writer()
	if err != nil {
		return 0, err
	}
	ctx, cancel := s.withTimeout(time.Duration(r.timeout), timeToWrite(p, r.out))
	defer cancel()
	format := qdimacs.WriteOptions{SolvedEmpty: r.solved.value == "empty"}
	if s.manner.KeepsHeader && !options.Renumber {
		format.MinVariables = p.Header().Variables
	}
	result, err := driver.Simplify(ctx, p, options)
	if err != nil {
		return 0, s.blame(err, in, proof)
	}
	s.console.close()
	if limit := time.Duration(r.timeout); result.Stats.Status == qdimacs.Unknown && options.Effort != schedule.Unlimited && time.Since(s.start) < limit/2 {
		s.log.Info("most of the time limit is unspent; --effort=unlimited would go on")
	}
	if slices.ContainsFunc(files, (*output).inPlace) {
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
	if located := (*qdimacs.Error)(nil); streamed != nil && !errors.As(err, &located) && !errors.Is(err, qdimacs.ErrTooLarge) && !errors.Is(err, circuit.ErrUnfinished) && !errors.Is(err, driver.ErrNoMeaning) {
		return inFile(streamed.name, err)
	}
	return s.withAdvice(inFile(inputName(in), err))
}

func (s *session) fillReports(result *driver.Result, outer, proof, stats *output) error {
	if err := proof.fill(nil); err != nil {
		return err
	}
	if err := outer.fill(result.Map.Write); err != nil {
		return err
	}
	return s.report(result.Stats, stats)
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

// fixesOuter reports whether a true result still shows values of the input's
// variables, as under --keep-outer.
func fixesOuter(result *driver.Result) bool {
	for clause := range result.Problem.Matrix.All() {
		return slices.ContainsFunc(result.Stats.Fixed, func(fixed preprocess.Fixed) bool { return fixed.Literal == clause[0] })
	}
	return false
}

// timeToWrite estimates what to set aside of the time limit for the output.
func timeToWrite(p *problem.Problem, path string) time.Duration {
	perLiteral := map[codec.Format]time.Duration{codec.Plain: 40, codec.Gzip: 150, codec.Zstd: 120, codec.Bzip2: 900, codec.Xz: 1500}
	size := p.Size()
	if p.IsCircuit() {
		size = size * 5 / 2 // encoding the gates takes time too
	}
	return time.Duration(size) * perLiteral[codec.ForName(path)] * time.Nanosecond
}
