//go:build cgo

package main

// #include "bridge.h"
import "C"

import (
	"fmt"
	"sync"
	"sync/atomic"
	"unsafe"

	"qprep/internal/base/version"
	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/fileio/scan"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// handles maps each *C.qprep_solver to its *handle. C code must not keep a Go pointer, so a
// qprep_solver is one byte of C memory that serves only as the key.
var handles sync.Map

var signature = sync.OnceValue(func() *C.char { return C.CString("qprep " + version.String()) })

// handle is the state of one qprep_solver.
type handle struct {
	// busy is held during each call, so that a second thread gets an error and corrupts nothing.
	busy sync.Mutex
	longCalls

	solver  *query.Solver
	options driver.Options
	// simplifyOptions holds the settings of qprep_set_techniques.
	simplifyOptions schedule.Options

	// clause collects the literals of qprep_add until the closing 0.
	clause []qdimacs.Lit
	// assumptions collects the literals of qprep_assume until the next query.
	assumptions []qdimacs.Lit

	// The following fields are the results of the latest queries. Each is nil if there is none.
	move           []qdimacs.Lit // sorted by variable
	core           []qdimacs.Lit // in the order of the assumptions
	sortedCore     []qdimacs.Lit
	listing        *query.Moves
	cube           []qdimacs.Lit
	simplified     *driver.Result
	reconstruction *answermap.Map
	explanation    []string
	strategy       *certificate.Certificate
	elimination    *query.Elimination
	counterexample []qdimacs.Lit
	// values holds the assumptions of the latest query, together with the winning assignment or the
	// counterexample that the query found.
	values problem.Values
	// best is the best winning assignment of the outermost block that the latest optimisation has
	// found so far. It is nil if no such assignment was found.
	best atomic.Pointer[query.Optimum]

	// warnings lists the warnings that the caller has not fetched yet, oldest first.
	warnings []string
	errorState
	// returned is the C string or array that was last returned. The caller may still read it.
	returned unsafe.Pointer
}

// handleOf returns the state of a solver, or nil if the solver is NULL or was released.
func handleOf(s *C.qprep_solver) *handle {
	if h, found := handles.Load(s); found {
		return h.(*handle)
	}
	return nil
}

//export qprep_signature
func qprep_signature() *C.const_char { return signature() }

//export qprep_init
func qprep_init() *C.qprep_solver {
	h := &handle{}
	if err := h.reset(driver.Options{Options: schedule.Options{Threads: 1}}); err != nil {
		panic(err) // the empty formula and these options are always valid
	}
	s := (*C.qprep_solver)(C.malloc(1))
	handles.Store(s, h)
	return s
}

// reset gives the handle a new solver that holds the empty formula.
func (h *handle) reset(options driver.Options) error {
	solver, err := query.NewSolver(&problem.Problem{}, options)
	if err != nil {
		return err
	}
	h.options = options
	h.solver = solver
	return nil
}

//export qprep_release
func qprep_release(s *C.qprep_solver) {
	found, known := handles.LoadAndDelete(s)
	if !known {
		return
	}
	h := found.(*handle)
	h.interrupt()
	h.busy.Lock()
	if h.running != nil {
		<-h.running
	}
	// A panic in Close must not crash the host program, so `guarded` turns it into an error. The
	// host program never sees this error, because the solver is freed below.
	h.record(guarded(func() error {
		h.solver.Close()
		return nil
	}))
	C.free(unsafe.Pointer(h.message))
	C.free(h.returned)
	C.free(unsafe.Pointer(s))
}

//export qprep_warning
func qprep_warning(s *C.qprep_solver) *C.const_char {
	return returnText(s, func(h *handle) (string, error) {
		if free := h.solver.Undeclared(); len(free) > 0 {
			const format = "no block has %s; a free variable is existential and outermost"
			h.warnings = append(h.warnings, fmt.Sprintf(format, scan.Some(free, h.solver.Name)))
		}
		if len(h.warnings) == 0 {
			return "", nil
		}
		oldest := h.warnings[0]
		h.warnings = h.warnings[1:]
		return oldest, nil
	})
}
