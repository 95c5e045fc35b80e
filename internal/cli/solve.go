package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"hash"
	"io"
	"math/big"
	"sync/atomic"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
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
	for _, engine := range driver.Engines() {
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

func (c *solveFlags) solveOptions(s *session) (driver.Options, error) {
	options, err := c.options(s)
	if err != nil {
		return options, err
	}
	options.Engine = driver.Engine(c.engine.value)
	options.Threads = c.threads
	options.NoPreprocess = c.noPreprocess
	options.Certify, options.OmitDefined, options.Report = c.certificate != "" || c.play != nil || s.manner.Certify, c.omitDefined && c.play == nil, s.watchWorkers()
	if c.cap != "" {
		options.CAP = io.Discard // until the file is open
	}
	if err := cmp.Or(options.Validate(), c.validate()); err != nil {
		return options, usageError{err}
	}
	if c.optimizes() && cmp.Or(c.proof, c.cap) != "" {
		return options, usagef("no proof covers an optimum; --certificate shows that the move wins")
	}
	if (options.Certify || c.proof != "") && !options.Engine.Certifies() {
		s.log.Warnf("the %s engine gives no evidence; auto takes its place", options.Engine)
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
	in, err := s.inputOperand(operands, 0)
	if err != nil {
		return 0, err
	}
	inputs := append(c.inputs(in), c.files()...)
	created, err := s.createAll(inputs, "", cmp.Or(c.out, standardStream), c.stats, c.proof, c.cap, c.certificate, c.outer, c.core)
	if err != nil {
		return 0, err
	}
	j := &solveJob{session: s, solveFlags: c, options: options, path: in}
	if c.certificate != "" {
		j.digest = sha256.New()
	}
	j.files = solveFiles{created[0], created[1], created[2], created[3], created[4], created[5], created[6]}
	j.options.Proof, j.options.CAP = j.files.proof.writer(), j.files.cap.writer()
	ctx, cancel := s.withTimeout(time.Duration(c.timeout), 0)
	defer cancel()
	var header atomic.Pointer[qdimacs.Answer]
	header.Store(&qdimacs.Answer{})
	s.endAt(lastMoment(time.Duration(c.timeout)), func() (Exit, error) {
		return ExitOK, cmp.Or(s.report(schedule.Stats{Stopped: schedule.StopTimeout}, j.files.stats), j.files.out.fill(func(w io.Writer) error {
			return cmp.Or(s.writeAnswer(w, &driver.Result{Answer: *header.Load()}), c.endListing(w, new(big.Int), false))
		}), s.commit())
	})
	if j.problem, err = s.readFormula(in, *c.read, j.digest); err != nil {
		return 0, err
	}
	header.Store(new(j.problem.Header()))
	if err := j.prepareQuestions(); err != nil {
		return 0, err
	}
	result, err := j.decide(ctx)
	if err == nil {
		err = j.files.out.fill(func(w io.Writer) error { return j.writeAll(ctx, w, result) })
	}
	if err == nil && result.Answer.Truth != qdimacs.Unknown {
		err = j.writeCore(result.Answer.Truth)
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
	options driver.Options
	files   solveFiles
	path    string
	problem *problem.Problem
	// digest has read the input, if a certificate is asked for.
	digest hash.Hash
	questionState
}

// decide finds the verdict, and writes the evidence for it.
func (j *solveJob) decide(ctx context.Context) (result *driver.Result, err error) {
	files := j.files
	defer j.console.close()
	defer j.deadline.lift()
	switch {
	case j.optimizes():
		result, err = j.optimize(ctx)
	case j.solver != nil && j.play == nil && cmp.Or(files.stats, files.proof, files.cap, files.certificate, files.outer) == nil:
		// A question needs no run of its own, unless evidence is to come from that.
		return j.ask(ctx)
	default:
		result, err = j.runOnce(ctx)
	}
	if err != nil {
		return nil, err
	}
	j.deadline.lift()
	j.console.close()
	err = j.report(result.Stats, files.stats)
	// Without a verdict the others are not written, and older files stay.
	if result.Answer.Truth == qdimacs.Unknown {
		return result, err
	}
	if files.proof != nil && !result.Proved {
		why := map[qdimacs.Truth]string{qdimacs.True: "the evidence for a true formula is its --certificate", qdimacs.False: "the limits left no room for the proof"}
		j.log.Warnf("%s, so %s is not written", why[result.Answer.Truth], files.proof.name)
		files.proof = nil
	}
	j.log.Infof("decided by %s", cmp.Or(result.Engine, "simplification"))
	if j.options.Certify && result.Certificate == nil {
		why := map[bool]string{false: "the evidence for a false DQBF is its --qrat proof", true: "no time was left for a certificate"}[ctx.Err() != nil]
		j.log.Warnf("%s, so there is neither a file nor a play", why)
		files.certificate = nil
	}
	return result, cmp.Or(err, files.proof.fill(nil), files.cap.fill(nil), files.certificate.fill(j.certificateWriter(result)), files.outer.fill(result.Map.Write))
}

func (j *solveJob) runOnce(ctx context.Context) (*driver.Result, error) {
	result, err := driver.Solve(ctx, j.problem, j.options)
	if err == nil && len(j.options.Assume) > 0 {
		j.reply, err = query.ReplyOf(j.problem, j.options.Assume, result.Answer)
	}
	return result, j.blame(err, j.path, cmp.Or(j.files.cap, j.files.proof))
}

// writeAnswer writes the verdict as qprep does, or as the tool that it stands in for.
func (s *session) writeAnswer(w io.Writer, result *driver.Result) error {
	if s.manner.Answer != nil {
		return s.manner.Answer(w, result)
	}
	return qdimacs.WriteAnswer(w, result.Answer)
}

func (j *solveJob) certificateWriter(result *driver.Result) func(io.Writer) error {
	return func(w io.Writer) error {
		functions := certificate.WithComment(result.Certificate, newStamp(j.digest, j.options.Assume).String())
		if j.withResult {
			functions = functions.WithResult()
		}
		if j.numbering.value == "variables" {
			return functions.WriteNumbered(w)
		}
		return functions.WriteAs(w, j.certificate)
	}
}
