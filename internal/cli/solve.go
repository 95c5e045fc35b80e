package cli

import (
	"cmp"
	"context"
	"io"
	"math/big"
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
	questionFlags
	engine, numbering                     *choice
	noPreprocess, withResult, omitDefined bool
	threads                               int
	certificate, cap                      string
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
	flags.BoolVar(&c.omitDefined, "certificate-omit-defined", false, "leave out the variables that gates among the clauses define; check completes them")
	flags.StringVar(&c.cap, "cap", "", "write the clausal abstraction proof to `FILE`; implies --engine=abstraction --no-preprocess")
	c.define(flags)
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
		Preprocess: preprocessing, Certify: c.certificate != "" || s.manner.Certify, OmitDefined: c.omitDefined,
	}
	options.Progress = s.watchPortfolio()
	if c.cap != "" {
		options.CAP = io.Discard // until the file is open
	}
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	if c.project != nil && !c.lists() {
		return options, usagef("--project goes with --all or --count")
	}
	if options.Certify && !options.Engine.Certifies() {
		s.log.Warnf("the %s engine cannot certify; auto takes its place", options.Engine)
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
	created, err := s.createAll(in, cmp.Or(c.out, standardStream), c.stats, c.proof, c.cap, c.certificate, c.outer, c.core)
	if err != nil {
		return 0, err
	}
	j := &solveJob{session: s, solveFlags: c, options: options, path: in}
	j.files = solveFiles{created[0], created[1], created[2], created[3], created[4], created[5], created[6]}
	ctx, cancel := s.withTimeout(s.untilSignal(), time.Duration(c.timeout), 0)
	defer cancel()
	var unknown atomic.Pointer[solve.Result]
	unknown.Store(&solve.Result{})
	s.endAt(lastMoment(time.Duration(c.timeout)), func() (Exit, error) {
		result := *unknown.Load()
		result.Stats.Stopped = preprocess.StopTimeout
		return ExitOK, cmp.Or(s.report(result.Stats, j.files.stats), j.files.out.fill(func(w io.Writer) error {
			return cmp.Or(s.writeAnswer(w, &result), c.writeCount(w, new(big.Int), false))
		}), s.commit())
	})
	if err := j.readInput(); err != nil {
		return 0, err
	}
	unknown.Store(&solve.Result{Answer: j.formula.Header()})
	result, err := j.decide(ctx)
	if err == nil {
		err = j.files.out.fill(func(w io.Writer) error { return j.writeAll(ctx, w, result) })
	}
	if err == nil && result.Answer.Truth != qdimacs.Unknown {
		err = j.writeCore(ctx, result.Answer.Truth)
	}
	if err != nil {
		return 0, err
	}
	return exitFor(result.Answer.Truth), s.commit()
}

// solveFiles are the outputs of solve; nil where not asked for.
type solveFiles struct{ out, stats, proof, cap, certificate, outer, core *output }

// solveJob is one call of solve.
type solveJob struct {
	*session
	*solveFlags
	options solve.Options
	files   solveFiles
	path    string
	formula input
	questions
}

func (j *solveJob) readInput() (err error) {
	if j.formula, err = j.readFormula(j.path, *j.read); err != nil {
		return err
	}
	if j.formula.Circuit != nil && j.cap != "" {
		return usagef("--cap speaks of the input's clauses, and a circuit has none")
	}
	if err := cmp.Or(j.formula.refuseForDQBF("cap", j.cap), j.formula.refuseForDQBF("qrat", j.proof)); err != nil {
		return err
	}
	return j.prepareQuestions()
}

// decide finds the verdict, and writes the evidence for it.
func (j *solveJob) decide(ctx context.Context) (result *solve.Result, err error) {
	files, options := j.files, j.options
	defer j.console.close()
	defer j.deadline.lift()
	if j.solver != nil && cmp.Or(files.stats, files.proof, files.cap, files.certificate, files.outer) == nil {
		return j.ask(ctx)
	}
	options.Preprocess.Proof, options.CAP, options.Preprocess.Assume = files.proof.writer(), files.cap.writer(), j.assumed
	if result, err = j.formula.solve(ctx, options); err != nil {
		return nil, j.blame(err, j.path, cmp.Or(files.cap, files.proof))
	}
	j.deadline.lift()
	j.console.close()
	err = cmp.Or(files.proof.fill(nil), j.report(result.Stats, files.stats))
	// Without a verdict the others are not written, and older files stay.
	if result.Answer.Truth == qdimacs.Unknown {
		return result, err
	}
	if files.proof != nil && !result.Proved {
		j.log.Warnf("%s covers only the simplification, not the verdict; use --certificate for evidence of that", files.proof.name)
	}
	j.log.Infof("decided by %s", cmp.Or(result.Engine, "simplification"))
	if files.certificate != nil && result.Certificate == nil {
		j.log.Warnf("a false DQBF has no certificate, so %s is not written", files.certificate.name)
		files.certificate = nil
	}
	err = cmp.Or(err, files.cap.fill(nil), files.certificate.fill(j.certificateWriter(result)), files.outer.fill(func(w io.Writer) error {
		return outermap.Decided(result.Outer, result.Answer).Write(w)
	}))
	if err == nil && len(j.assumed) > 0 {
		_, err = j.ask(ctx)
	}
	return result, err
}

// writeAnswer writes the verdict as qprep does, or as the tool that it stands in for.
func (s *session) writeAnswer(w io.Writer, result *solve.Result) error {
	if s.manner.Answer != nil {
		return s.manner.Answer(w, result)
	}
	return qdimacs.WriteAnswer(w, result.Answer)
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
