package cli

// This file lets the command `qprep solve` execute an SMT-LIB script and print responses, as an SMT
// solver does.

import (
	"context"
	"errors"
	"io"
	"slices"
	"syscall"

	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/word/smtlib"
	"qprep/qdimacs"
)

// scriptReading says how a command reads an SMT-LIB script. With the zero value, the formula of the
// script's one check-sat command is read and simplified.
type scriptReading struct {
	form smtlib.Form
	// run, if set, receives the text of an SMT-LIB script and executes the script's commands one by
	// one. The script is then not converted into a single formula.
	run func(text io.Reader, options smtlib.Options) error
}

// readScript reads an SMT-LIB script, and returns its formula. If s.script.run is set, the script's
// commands are executed instead, and the returned formula is nil.
func (s *invocation) readScript(text io.Reader, options qdimacs.ReadOptions) (*problem.Problem, error) {
	if err := checkOutputName(s.corePath, coreFormatSource, scriptFormats); err != nil {
		return nil, namedError{err}
	}
	scriptOptions := smtlib.Options{ReadOptions: options, KeepText: s.corePath != ""}
	if s.script.run != nil {
		return nil, s.script.run(text, scriptOptions)
	}
	f, err := smtlib.Read(text, scriptOptions)
	if err != nil {
		return nil, err
	}
	return problem.OfScript(f, s.script.form)
}

// addScript stores the constants of an SMT-LIB script and the assumed literals in the
// reconstruction map m, so that a model can later be printed in the script's terms. It does nothing
// if m is nil or the input is not a script.
func addScript(m *answermap.Map, p *problem.Problem, assumed []qdimacs.Lit) {
	if m != nil && p.Script != nil {
		distinct := slices.Compact(slices.Sorted(slices.Values(assumed)))
		m.Script = &answermap.Script{Constants: p.Script.Constants(), Assumed: distinct}
	}
}

// scriptForm chooses whether `qprep solve` simplifies the quantifiers of an SMT-LIB script while
// reading it. If a proof or certificate is requested, the script is read as it is written, so that
// `qprep check` need not trust that simplification. The same holds under --no-preprocess.
func (j *solveJob) scriptForm() smtlib.Form {
	if j.options.Certify || j.files.proof != nil || j.files.cap != nil || j.noPreprocess {
		return smtlib.AsWritten
	}
	return smtlib.Simplified
}

// actsAsSMTSolver reports whether `qprep solve` answers a script as an SMT solver would. That is
// the case unless a flag asks for something that SMT-LIB responses cannot express.
func (j *solveJob) actsAsSMTSolver() bool {
	return !j.emulates() && !j.listsMoves() && !j.optimizes() && j.play == nil && j.assume == nil
}

// scriptJob is a call of `qprep solve` that executes an SMT-LIB script. It implements
// smtlib.Solver, and is also the writer that receives the script's responses.
type scriptJob struct {
	*solveJob
	ctx context.Context
	// result is the result of the latest check-sat command, or nil if there has been none.
	result *query.Result

	// The watchdog that enforces the time limit reads the following fields from another goroutine,
	// so they are protected by deadline.mutex.

	// isRunning is true once the input has been recognised as an SMT-LIB script and its execution
	// has begun.
	isRunning bool
	// isChecking is true from the start of a check-sat command until its response is written.
	isChecking bool
	// isWaiting is true while the script's execution waits for more input.
	isWaiting bool
	// answered is the result of the latest check-sat command whose verdict was printed. It is nil
	// until a verdict has been printed.
	answered *query.Result
}

func (j *scriptJob) guarded(change func()) {
	j.deadline.mutex.Lock()
	defer j.deadline.mutex.Unlock()
	change()
}

// runScript executes the commands of an SMT-LIB script, and prints their responses. It returns at
// the end of the script, or when a signal arrives while it waits for more input.
func (j *scriptJob) runScript(text io.Reader, options smtlib.Options) error {
	j.guarded(func() { j.isRunning = true })
	err := smtlib.Run(scriptReader{job: j, text: text}, j, j, options)
	if errors.Is(err, context.Canceled) || errors.Is(err, syscall.EPIPE) {
		return nil
	}
	return err
}

// Write prints one response to a command of the SMT-LIB script, such as "sat".
func (j *scriptJob) Write(response []byte) (n int, err error) {
	j.console.close()
	j.guarded(func() {
		n, err = j.files.out.writer().Write(response)
		if j.isChecking && j.result != nil {
			j.answered = j.result
		}
		j.isChecking = false
	})
	if err != nil {
		return n, namedError{inFile(j.files.out.name, err)}
	}
	return n, nil
}

// Check implements smtlib.Solver.
func (j *scriptJob) Check(f *smtlib.Formula) (qdimacs.Answer, error) {
	files := j.files
	describesOneCheck := files.proof != nil || files.cap != nil || files.certificate != nil ||
		files.answerMap != nil || files.core != nil
	if j.result != nil && describesOneCheck {
		return qdimacs.Answer{}, errors.New("the script has a second check, " +
			"but a proof, certificate, map or core is about one; give solve no such flag")
	}
	j.guarded(func() { j.isChecking = true })
	if j.result != nil && j.ctx.Err() != nil {
		j.result = &query.Result{}
		j.result.Stats.Stopped = schedule.Interruption(j.ctx)
		return j.result.Answer, nil
	}
	p, err := problem.OfScript(f, j.script.form)
	if err != nil {
		return qdimacs.Answer{}, err
	}
	j.problem = p
	j.showInput(p)
	j.query.Statistics = files.stats != nil
	j.result, err = query.Run(j.ctx, p, j.query, j.options, query.Watcher{})
	if err != nil {
		return qdimacs.Answer{}, namedError{j.blameRun(err)}
	}
	return j.result.Answer, nil
}

// Evaluate implements smtlib.Solver.
func (j *scriptJob) Evaluate(f *smtlib.Formula) (qdimacs.Truth, error) {
	p, err := problem.OfScript(f, smtlib.Simplified)
	if err != nil {
		return qdimacs.Unknown, err
	}
	result, err := query.Run(j.ctx, p, query.Query{}, query.ForSolver(j.options), query.Watcher{})
	if err != nil {
		return qdimacs.Unknown, err
	}
	return result.Answer.Truth, nil
}

// Core implements smtlib.Solver.
func (j *scriptJob) Core(f *smtlib.Formula) ([]int, error) {
	p, err := problem.OfScript(f, smtlib.ByAssertion)
	if err != nil {
		return nil, err
	}
	search, _, err := j.searchCore(j.ctx, p)
	if err != nil {
		return nil, err
	}
	return search.Places(), nil
}

// finish writes the output files for the script's last check-sat command, and returns the exit code
// for that command's verdict.
func (j *scriptJob) finish() (Exit, error) {
	j.startWriting()
	if j.result == nil {
		if j.stopped.Err() == nil {
			j.log.Warnf("%s has no (check-sat), so nothing was decided", inputName(j.path))
		}
		j.result = &query.Result{}
	}
	if err := j.write(j.ctx, j.result, nil); err != nil {
		return 0, err
	}
	return exitFor(j.result.Answer.Truth), j.commit()
}

// endLate is called just before the process is ended for overrunning its time limit. If a check-sat
// command has no response yet, endLate prints "unknown". Otherwise it writes the output files for
// the last check-sat command that was answered.
func (j *scriptJob) endLate() (Exit, error) {
	if !j.isRunning {
		return j.solveJob.endLate()
	}
	if !j.isChecking && j.answered != nil {
		return j.endAfterAnswer()
	}
	if err := j.reportTimeout(); err != nil {
		return 0, err
	}
	err := j.files.out.fill(func(w io.Writer) error {
		_, err := io.WriteString(w, "unknown\n")
		return err
	})
	if err != nil {
		return 0, err
	}
	return ExitOK, j.commit()
}

// endAfterAnswer writes the output files for j.answered, and returns the exit code for its verdict.
// It runs on the watchdog's goroutine.
func (j *scriptJob) endAfterAnswer() (Exit, error) {
	if err := j.writeAllButCore(j.ctx, j.answered, nil); err != nil {
		return 0, err
	}
	truth := j.answered.Answer.Truth
	// A core is built from the script's terms. Two goroutines must not use the terms at once, so the
	// core can be written only while no command of the script is being executed.
	if j.isWaiting {
		if err := j.writeCore(truth); err != nil {
			return 0, err
		}
	} else if j.files.core != nil {
		j.log.Warnf("no time was left for a core, so %s is not written", j.files.core.name)
	}
	return exitFor(truth), j.commit()
}

// scriptReader reads the text of a script that is being executed. A blocked Read returns as soon as
// a signal arrives. Read also keeps job.isWaiting up to date.
type scriptReader struct {
	job  *scriptJob
	text io.Reader
}

func (r scriptReader) Read(p []byte) (int, error) {
	r.job.guarded(func() { r.job.isWaiting = true })
	defer r.job.guarded(func() { r.job.isWaiting = false })
	// The read goes into a private buffer. If a signal arrives, the read continues in the
	// background after this method has returned, and must then not write to p.
	data, err := unlessStopped(r.job.stopped, func() ([]byte, error) {
		buffer := make([]byte, len(p))
		n, err := r.text.Read(buffer)
		return buffer[:n], err
	})
	if errors.Is(err, errStopped) {
		err = context.Canceled
	}
	return copy(p, data), err
}
