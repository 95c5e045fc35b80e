package driver

import (
	"context"
	"fmt"
	"runtime/debug"

	"qprep/internal/base/work"
)

// Aside runs a job for the simplification techniques in the background, on a spare thread. See
// schedule.Engines.
func (h engineHooks) Aside(bytes int64, prepare func(*work.Meter) (job func())) (join func(wanted bool)) {
	d := h.d
	if d.options.Threads == 1 || !d.hasAmpleMemory(bytes, 0) {
		return nil
	}
	memory := d.options.Account.Open()
	memory.Set(bytes)
	ctx, cancel := context.WithCancel(d.searches.ctx)
	job := prepare(work.NewMeter(ctx))
	// If the job panics, its panic message is sent on `panicked`. The channel is closed when the
	// job has ended.
	panicked := make(chan string, 1)
	d.searches.goroutines.Go(func() {
		defer close(panicked)
		defer memory.Set(0)
		defer func() {
			if cause := recover(); cause != nil {
				panicked <- fmt.Sprintf("%v\n%s", cause, debug.Stack())
			}
		}()
		d.searches.cores.take()
		defer d.searches.cores.release()
		job()
	})
	return func(wanted bool) {
		defer cancel()
		if !wanted {
			cancel()
		}
		if text, found := <-panicked; found {
			panic(text)
		}
	}
}
