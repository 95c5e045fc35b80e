package cli

import (
	"context"
	"crypto/sha256"
	"errors"
	"hash"
	"io"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/internal/reconstruct/certificate"
	"qprep/internal/word/smtlib"
	"qprep/qdimacs"
)

// solveFlags are the flags of `qprep solve`.
type solveFlags struct {
	*runFlags
	queryFlags
	engine       *enumValue
	noPreprocess bool
	certificate  string
	numbering    *enumValue
	withResult   bool
	omitDefined  bool
	cap          string
}

func defineSolve(flags *pflag.FlagSet) action {
	c := &solveFlags{}
	var engines []string
	for _, engine := range driver.Engines() {
		engines = append(engines, string(engine))
	}
	c.engine = defineChoice(flags, "engine",
		"the engine that decides the formula; auto shares the work among several", engines...)
	flags.BoolVar(&c.noPreprocess, "no-preprocess", false, "hand the input to the engines as it is")
	flags.StringVar(&c.certificate, "certificate", "",
		"write Skolem or Herbrand functions to `FILE`: binary AIGER for .aig, else text")
	c.numbering = defineChoice(flags, "certificate-numbering",
		"how AIGER variables are numbered: dense leaves no gaps; variables keeps the formula's "+
			"numbers, and writes text",
		"dense", "variables")
	flags.BoolVar(&c.withResult, "certificate-result", false,
		"end the certificate with a constant output named result, as CAQE, QuAbS and CADET do")
	flags.BoolVar(&c.omitDefined, "certificate-omit-defined", false,
		"leave out the functions that gates in the clauses define; 'qprep check' restores them")
	flags.StringVar(&c.cap, "cap", "",
		"write the clausal abstraction proof to `FILE`; implies --engine=abstraction --no-preprocess")
	c.define(flags)
	c.runFlags = defineRunFlags(flags)
	return func(s *invocation, operands []string) (Exit, error) { return s.solve(c, operands) }
}

// solveOptions checks the flags, and returns the options that they stand for.
func (c *solveFlags) solveOptions(s *invocation) (driver.Options, error) {
	options, err := c.options(s)
	if err != nil {
		return options, err
	}
	options.Engine = driver.Engine(c.engine.value)
	options.NoPreprocess = c.noPreprocess
	options.Certify = c.certificate != "" || c.play != nil || s.manner.Certify
	options.OmitDefined = c.omitDefined
	options.Report = s.watchWorkers()
	if c.cap != "" {
		options.CAP = io.Discard // until the file is open
	}
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	if err := c.validate(); err != nil {
		return options, err
	}
	if c.optimizes() && (c.proof != "" || c.cap != "") {
		return options, usagef("--qrat and --cap cannot prove an optimum; " +
			"--certificate shows that the move wins")
	}
	if (options.Certify || c.proof != "") && !options.Engine.Certifies() {
		s.log.Warnf("the %s engine writes no proof or certificate, so --engine=auto is used",
			options.Engine)
	} else if c.proof != "" && options.Engine == driver.Negation {
		s.log.Warnf("the %s engine writes no proof, so the other engines are used", options.Engine)
	}
	return options, nil
}

// solveFiles are the outputs of `qprep solve`. An output that was not asked for is nil.
type solveFiles struct {
	out         *output
	stats       *output
	proof       *output
	cap         *output
	certificate *output
	answerMap   *output
	core        *output
}

// solveJob is one call of `qprep solve`. It reads the formula and the query, and prints the result.
type solveJob struct {
	*invocation
	*solveFlags
	options driver.Options
	files   solveFiles
	// path is the input's file name.
	path    string
	problem *problem.Problem
	query   query.Query
	// digest hashes the input, if a certificate is to be written.
	digest hash.Hash
	// header holds the input's variable and clause counts, which are printed in the answer's "s
	// cnf" line. It is set once the input has been read. It is atomic because endLate reads it from
	// another goroutine when the time limit is overrun.
	header atomic.Pointer[qdimacs.Answer]
	// names caches the names of the variables and gates.
	names map[qdimacs.Var]string
}

// sharedHash is a hash whose Write and Sum may be called by different goroutines. A time limit or a
// signal can make qprep write a certificate while a script is still being read.
type sharedHash struct {
	hash.Hash
	mutex sync.Mutex
}

func (h *sharedHash) Write(p []byte) (int, error) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return h.Hash.Write(p)
}

func (h *sharedHash) Sum(prefix []byte) []byte {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return h.Hash.Sum(prefix)
}

func (s *invocation) solve(c *solveFlags, operands []string) (Exit, error) {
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
	j := &solveJob{invocation: s, solveFlags: c, options: options, path: in}
	if err := j.createFiles(); err != nil {
		return 0, err
	}
	ctx, cancel := s.withTimeout(time.Duration(c.timeout), 0)
	defer cancel()
	script := &scriptJob{solveJob: j, ctx: ctx}
	s.script.form = j.scriptForm()
	if j.actsAsSMTSolver() {
		s.script.run = script.runScript
	}
	s.endAt(lastMoment(time.Duration(c.timeout)), script.endLate)
	if err := j.read(); err != nil {
		return 0, err
	}
	if script.isRunning {
		return script.finish()
	}
	result, err := j.run(ctx)
	if err != nil {
		return 0, err
	}
	printResult := func(w io.Writer) error { return j.print(ctx, w, result) }
	if err := j.write(ctx, result, printResult); err != nil {
		return 0, err
	}
	return exitFor(result.Answer.Truth), s.commit()
}

func (j *solveJob) createFiles() error {
	c := j.solveFlags
	out := c.out
	if out == "" {
		out = standardStream
	}
	inputs := slices.Concat(c.inputs(j.path), c.files())
	created, err := j.createAll(inputs, "", out, c.stats, c.proof, c.cap, c.certificate, c.outer, c.core)
	if err != nil {
		return err
	}
	j.files = solveFiles{
		out:         created[0],
		stats:       created[1],
		proof:       created[2],
		cap:         created[3],
		certificate: created[4],
		answerMap:   created[5],
		core:        created[6],
	}
	j.options.Proof = j.files.proof.writer()
	j.options.CAP = j.files.cap.writer()
	return nil
}

func (j *solveJob) reportTimeout() error {
	return j.report(schedule.Stats{Stopped: schedule.StopTimeout}, j.files.stats)
}

// endLate is called when `qprep solve` has overrun its time limit. It writes the verdict "unknown"
// and the statistics, just before the process exits.
func (j *solveJob) endLate() (Exit, error) {
	if err := j.reportTimeout(); err != nil {
		return 0, err
	}
	result := &driver.Result{}
	if header := j.header.Load(); header != nil {
		result.Answer = *header
	}
	err := j.files.out.fill(func(w io.Writer) error {
		if err := j.writeAnswer(w, result); err != nil {
			return err
		}
		return j.endListing(w, new(big.Int), false)
	})
	if err != nil {
		return 0, err
	}
	return ExitOK, j.commit()
}

// read reads the formula, and then the flags that refer to its variables.
func (j *solveJob) read() (err error) {
	if j.files.certificate != nil {
		j.digest = &sharedHash{Hash: sha256.New()}
	}
	p, err := j.readFormula(j.path, *j.solveFlags.read, j.digest)
	if err != nil || p == nil {
		return err
	}
	j.problem = p
	j.header.Store(new(j.problem.Header()))
	j.query, err = j.readQuery()
	return err
}

// run solves the formula and answers the query. Before it returns, it turns off the time limit's
// watchdog timer and the terminal's status line, so that neither interferes with writing the
// outputs.
func (j *solveJob) run(ctx context.Context) (*query.Result, error) {
	defer j.startWriting()
	var printFailure error
	watcher := query.Watcher{
		Better: func(o query.Optimum) error {
			printFailure = j.printNow("o", o.Cost)
			return printFailure
		},
		Tighter: func(bound int64) error {
			printFailure = j.printNow(j.boundLabel(), bound)
			return printFailure
		},
	}
	result, err := query.Run(ctx, j.problem, j.query, j.options, watcher)
	switch {
	case err == nil || printFailure != nil:
		return result, err
	case errors.As(err, &query.InvalidError{}):
		return nil, usageError{err}
	}
	return nil, j.blameRun(err)
}

// blameRun prefixes an error from solving with the name of the file that caused it: the proof file
// for a failed write, and otherwise the input file.
func (j *solveJob) blameRun(err error) error {
	if j.files.cap != nil {
		return j.blame(err, j.path, j.files.cap)
	}
	return j.blame(err, j.path, j.files.proof)
}

// startWriting turns off the time limit's watchdog and the status line, so that neither interferes
// with writing the outputs.
func (j *solveJob) startWriting() {
	j.deadline.lift()
	j.console.close()
}

// write writes all output files of `qprep solve`. It calls printResult, unless that is nil, to
// print whatever part of the result has not been printed yet.
func (j *solveJob) write(
	ctx context.Context, result *query.Result, printResult func(io.Writer) error,
) error {
	if err := j.writeAllButCore(ctx, result, printResult); err != nil {
		return err
	}
	return j.writeCore(result.Answer.Truth)
}

func (j *solveJob) writeAllButCore(
	ctx context.Context, result *query.Result, printResult func(io.Writer) error,
) error {
	// A query that was answered incrementally has no per-technique statistics. In that case the
	// summary is skipped, unless the user asked for statistics with --stats.
	if j.query.Statistics || result.Stats.Techniques != nil {
		if err := j.report(result.Stats, j.files.stats); err != nil {
			return err
		}
	}
	if result.Answer.Truth != qdimacs.Unknown {
		if err := j.writeEvidence(ctx, result); err != nil {
			return err
		}
	}
	return j.files.out.fill(printResult)
}

// writeEvidence writes the proofs, the certificate and the map that the flags ask for. It warns if
// the run could not produce a requested proof or certificate.
func (j *solveJob) writeEvidence(ctx context.Context, result *query.Result) error {
	if err := j.writeProof(result); err != nil {
		return err
	}
	if err := j.files.cap.fill(nil); err != nil {
		return err
	}
	if err := j.writeCertificate(ctx, result.Certificate); err != nil {
		return err
	}
	addScript(result.Map, j.problem, j.query.Assumptions)
	return j.files.answerMap.fill(result.Map.Write)
}

func (j *solveJob) writeProof(result *query.Result) error {
	if j.files.proof == nil || result.Proved {
		return j.files.proof.fill(nil)
	}
	why := "the limits left no room for the proof"
	if result.Answer.Truth == qdimacs.True {
		why = "the evidence for a true formula is its --certificate"
	}
	j.log.Warnf("%s, so %s is not written", why, j.files.proof.name)
	return nil
}

func (j *solveJob) writeCertificate(ctx context.Context, functions *certificate.Certificate) error {
	if !j.options.Certify {
		return nil
	}
	if functions == nil {
		why := "the evidence for a false DQBF is its --qrat proof"
		if ctx.Err() != nil {
			why = "no time was left for a certificate"
		}
		j.log.Warnf("%s, so --certificate and --play give nothing", why)
		return nil
	}
	return j.files.certificate.fill(func(w io.Writer) error {
		functions := certificate.WithComment(functions, newStamp(j.digest, j.query.Assumptions).String())
		if j.withResult {
			functions = functions.WithResult()
		}
		if j.numbering.value == "variables" {
			return functions.WriteNumbered(w)
		}
		return functions.WriteAs(w, j.certificate)
	})
}

// writeCore searches for a core of a false formula, and writes the smallest one found in time.
func (j *solveJob) writeCore(truth qdimacs.Truth) error {
	file := j.files.core
	if file == nil || truth == qdimacs.Unknown {
		return nil
	}
	if truth == qdimacs.True {
		j.log.Warnf("the formula is true, so %s is not written", file.name)
		return nil
	}
	ctx, cancel := j.withTimeout(time.Duration(j.timeout), 2*timeToWrite(j.problem, j.core))
	defer cancel()
	p := j.problem
	if p.Script != nil {
		var err error
		p, err = problem.OfScript(p.Script, smtlib.ByAssertion)
		if err != nil {
			return j.blame(err, j.path, nil)
		}
	}
	search, isMinimal, err := j.searchCore(ctx, p)
	if err != nil {
		return j.blame(err, j.path, nil)
	}
	if !isMinimal {
		j.log.Warnf("a limit cut the search for a core short; "+
			"%s is false, but may have parts that can be dropped", file.name)
	}
	if p.Script != nil {
		return file.fill(func(w io.Writer) error {
			return p.Script.WriteOnly(w, search.Places(), j.query.Assumptions)
		})
	}
	smallest, err := search.Smallest()
	if err != nil {
		return err
	}
	return file.fill(func(w io.Writer) error {
		return smallest.Write(w, qdimacs.WriteOptions{Verbatim: true})
	})
}

// searchCore shrinks the core of a false problem until the core is minimal or ctx ends.
func (j *solveJob) searchCore(
	ctx context.Context, p *problem.Problem,
) (search *query.CoreSearch, isMinimal bool, err error) {
	options := query.ForSolver(j.options)
	options.Report = nil
	search = query.NewCoreSearch(p, j.query.Assumptions, options)
	core, err := unlessStopped(ctx, func() (query.Core, error) { return search.Run(ctx) })
	if errors.Is(err, errStopped) {
		return search, false, nil
	}
	return search, core.Minimal, err
}

// writeAnswer writes the verdict and any winning assignment of the outermost block. It uses qprep's
// own format, unless qprep is emulating another solver.
func (s *invocation) writeAnswer(w io.Writer, result *driver.Result) error {
	if s.manner.Answer != nil {
		return s.manner.Answer(w, result)
	}
	return qdimacs.WriteAnswer(w, result.Answer)
}
