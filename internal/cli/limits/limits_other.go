//go:build !linux

package limits

import (
	"context"
	"errors"
)

// Memory returns zero: limits are known on Linux only.
func Memory() int64 { return 0 }

// WatchCgroup does nothing on this system.
func WatchCgroup(func()) {}

// Supervised is never true on this system.
func Supervised() bool { return false }

// NeedsSupervisor is never true on this system.
func NeedsSupervisor() bool { return false }

// Supervise is not supported on this system.
func Supervise(context.Context) (int, error) { return 0, errors.ErrUnsupported }
