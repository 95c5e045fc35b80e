package cli

import (
	"cmp"
	"io"
	"sync/atomic"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/evidence/outermap"
	"qprep/preprocess"
	"qprep/qdimacs"
	"qprep/solve"
)

type solveFlags struct {
	*runFlags
	engine, numbering        *choice
	noPreprocess, withResult bool
	threads                  int
	certificate, cap         string
}

func defineSolve(flags *pflag.FlagSet) action {
	c := &solveFlags{}
	var engines []string
	for _, engine := range solve.Engines() {
		engines = append(engines, string(engine))
	}
	c.engine = defineChoice(flags, "engine", "the solving method; auto shares the work among them", engines...)
	flags.BoolVar(&c.noPreprocess, "no-preprocess", false, "hand the input to the engines as it is")
	flags.IntVar(&c.threads, "threads", 0, "use at most `N` cores; 0 is all")
	flags.StringVar(&c.certificate, "certificate", "", "write Skolem or Herbrand functions to `FILE`: binary AIGER for .aig, else text")
	c.numbering = defineChoice(flags, "certificate-numbering", "with variables, AIGER variable n is the formula's variable n, in text", "dense", "variables")
	flags.BoolVar(&c.withResult, "certificate-result", false, "end the certificate with a constant output named result, as CAQE, QuAbS and CADET do")
	flags.StringVar(&c.cap, "cap", "", "write the clausal abstraction proof to `FILE`; implies --engine=abstraction --no-preprocess")
	c.runFlags = defineRunFlags(flags)
	return func(s *session, operands []string) (Exit, error) { return s.solve(c, operands) }
}

func (c *solveFlags) solveOptions(s *session) (solve.Options, error) {
	preprocessing, err := c.options(s)
	if err != nil {
		return solve.Options{}, err
	}
	options := solve.Options{
		Engine: solve.Engine(c.engine.value), Threads: c.threads, NoPreprocess: c.noPreprocess,
		Preprocess: preprocessing, Certify: c.certificate != "" || s.manner.Certify,
	}
	options.Progress = s.watchPortfolio()
	if c.cap != "" {
		options.CAP = io.Discard // until the file is open
	}
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	if options.Certify && !options.Engine.Certifies() {
		s.log.Warnf("the %s engine cannot certify every formula; auto takes its place", options.Engine)
	}
	return options, nil
}

func (s *session) solve(c *solveFlags, operands []string) (Exit, error) {
	if len(operands) > 1 {
		return 0, usagef("solve takes one formula")
	}
	options, err := c.solveOptions(s)
	if err != nil {
		return 0, err
	}
	in, err := inputOperand(operands, 0)
	if err != nil {
		return 0, err
	}
	files, err := s.createAll(in, cmp.Or(c.out, standardStream), c.stats, c.proof, c.cap, c.certificate, c.outer)
	if err != nil {
		return 0, err
	}
	out, stats, proof, capProof, certificate, outer := files[0], files[1], files[2], files[3], files[4], files[5]
	options.Preprocess.Proof, options.CAP = proof.writer(), capProof.writer()

	ctx, cancel := s.withTimeout(s.untilSignal(), time.Duration(c.timeout), 0)
	defer cancel()
	var unknown atomic.Pointer[solve.Result]
	unknown.Store(&solve.Result{})
	s.endAt(lastMoment(time.Duration(c.timeout)), func() (Exit, error) {
		result := *unknown.Load()
		result.Stats.Stopped = preprocess.StopTimeout
		return ExitOK, cmp.Or(s.report(result.Stats, stats), s.answer(out, &result), s.commit())
	})
	f, err := s.readFormula(in, *c.read)
	if err != nil {
		return 0, err
	}
	unknown.Store(&solve.Result{Answer: f.header()})
	if f.circuit != nil && c.cap != "" {
		return 0, usagef("--cap speaks of the input's clauses, and a circuit has none")
	}
	result, err := f.solve(ctx, options)
	if err != nil {
		return 0, s.blame(err, in, cmp.Or(capProof, proof))
	}
	s.deadline.lift()
	s.console.close()
	err = cmp.Or(proof.fill(nil), s.report(result.Stats, stats))
	// Without a verdict these three are not written, and older files stay.
	if result.Answer.Truth != qdimacs.Unknown {
		if proof != nil && !result.Proved {
			s.log.Warnf("%s covers only the simplification, not the verdict; use --certificate for evidence of that", proof.name)
		}
		s.log.Infof("decided by %s", cmp.Or(result.Engine, "simplification"))
		err = cmp.Or(err, capProof.fill(nil), certificate.fill(c.certificateWriter(result)), outer.fill(func(w io.Writer) error {
			return outermap.Decided(result.Outer, result.Answer).Write(w)
		}))
	}
	if err == nil {
		err = s.answer(out, result)
	}
	if err != nil {
		return 0, err
	}
	return exitFor(result.Answer.Truth), s.commit()
}

// answer writes the verdict as qprep does, or as the tool that it stands in for.
func (s *session) answer(out *output, result *solve.Result) error {
	return out.fill(func(w io.Writer) error {
		if s.manner.Answer != nil {
			return s.manner.Answer(w, result)
		}
		return qdimacs.WriteAnswer(w, result.Answer)
	})
}

func (c *solveFlags) certificateWriter(result *solve.Result) func(io.Writer) error {
	functions := result.Certificate
	if c.withResult && functions != nil {
		functions = functions.WithResult()
	}
	if c.numbering.value == "variables" {
		return functions.WriteNumbered
	}
	if suffixOf(c.certificate) == ".aig" {
		return functions.WriteBinary
	}
	return functions.WriteText
}
