//go:build !satrecord

package sat

import "qprep/internal/base/logic"

// recorder does nothing in a normal build. See record.go.
type recorder struct{}

func (recorder) call(*Solver, string, ...logic.Lit) {}

func (recorder) solved(*Solver, logic.Value) {}

func (recorder) stop() {}
