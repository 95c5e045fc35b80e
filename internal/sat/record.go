//go:build satrecord

package sat

// This file records the calls that a program makes to its SAT solvers, so that BenchmarkReplay can
// repeat them:
//
//	go build -tags satrecord -o qprep-record .
//	QPREP_SAT_TRACES=traces ./qprep-record solve --threads=1 f.qdimacs
//	QPREP_SAT_TRACES=$PWD/traces go test ./internal/sat -run '^$' -bench Replay
//
// Each solver that does enough work gets one file in the directory, in the iCNF format: after the
// line "p inccnf", each line is a clause, or "a" and the assumptions of a call of Solve. The calls
// that iCNF cannot express are written as comments, which other readers skip:
//
//	c vars N 0      the solver now has N variables
//	c prefer L 0    Prefer(L); likewise "insist"
//	c reset 0       Reset()
//	c sat 0         the previous "a" line was satisfiable; likewise "unsat"
//
// Calls of Solve that ran out of budget are left out. A trace ends at the first call of Drop.

import (
	"errors"
	"fmt"
	"os"

	"qprep/internal/base/logic"
)

// A SAT solver that does less work than this gets no trace file. Most runs of qprep have thousands
// of such solvers.
const leastRecordedTicks = 2_000_000

type recorder struct {
	pending []byte // the lines that are not yet in the file
	path    string // empty until the file exists
	vars    int    // the number of variables that the trace has declared
	stopped bool
}

// call adds a line that has the given prefix and literals.
func (r *recorder) call(s *Solver, prefix string, lits ...logic.Lit) {
	if r.stopped {
		return
	}
	if s.Vars() > r.vars {
		r.vars = s.Vars()
		r.pending = fmt.Appendf(r.pending, "c vars %d 0\n", r.vars)
	}
	r.pending = append(r.pending, prefix...)
	for _, l := range lits {
		r.pending = fmt.Appendf(r.pending, "%d ", int(l.Var()+1)*int(phaseOf(l)))
	}
	r.pending = append(r.pending, "0\n"...)
}

// solved records a call of Solve that has just returned the given result.
func (r *recorder) solved(s *Solver, result logic.Value) {
	switch result {
	case logic.Open:
		return
	case logic.True:
		r.call(s, "a ", s.assumptions...)
		r.call(s, "c sat ")
	case logic.False:
		r.call(s, "a ", s.assumptions...)
		r.call(s, "c unsat ")
	}
	if s.searchTicks < leastRecordedTicks {
		return
	}
	if err := r.flush(); err != nil {
		panic(fmt.Errorf("recording to the directory in QPREP_SAT_TRACES: %w", err))
	}
}

func (r *recorder) stop() { r.stopped = true }

// flush opens the trace file, appends the pending lines, and closes the file again. The file cannot
// stay open, because a solver has no Close method that could close it later.
func (r *recorder) flush() error {
	file, err := r.open()
	if err != nil {
		return err
	}
	_, err = file.Write(r.pending)
	r.pending = r.pending[:0]
	return errors.Join(err, file.Close())
}

func (r *recorder) open() (*os.File, error) {
	if r.path != "" {
		return os.OpenFile(r.path, os.O_WRONLY|os.O_APPEND, 0)
	}
	file, err := os.CreateTemp(os.Getenv("QPREP_SAT_TRACES"), "*.icnf")
	if err != nil {
		return nil, err
	}
	r.path = file.Name()
	r.pending = append([]byte("p inccnf\n"), r.pending...)
	return file, nil
}
