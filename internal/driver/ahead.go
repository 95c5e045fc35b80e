package driver

// This file lets a simplification use several threads for its engines, with the same result as on
// one thread.
//
// One thread runs the driver's loop, and so fixes the order of the engines' turns. The length of an
// engine's turn depends only on that engine's earlier turns. So a turn has the same outcome
// whenever it is computed. Spare threads compute turns in advance, and the loop uses the outcome of
// each turn when the turn is due. A turn that never becomes due is discarded without any effect.

import (
	"math"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// cores is a semaphore that limits how many goroutines of a simplification work at once. Its
// capacity is the number of threads. Waiting goroutines are served in the order of their arrival.
type cores chan struct{}

func (c cores) take() { c <- struct{}{} }

func (c cores) release() { <-c }

// lead holds the results of an engine's turns (time slices) that were computed before the driver's
// loop needs them. The driver's mutex guards the fields.
type lead struct {
	// ahead lists the engine's turns that were computed in advance and that the driver's loop has
	// not used yet.
	ahead []turn
	// computing is true while some thread is running a turn (a time slice) of this engine.
	computing bool
}

// aheadTicks returns the total ticks of the engine's turns that were computed in advance and have
// not been used yet.
func (l *lead) aheadTicks() (ticks work.Ticks) {
	for _, t := range l.ahead {
		ticks += t.ticks
	}
	return ticks
}

// loopInOrder is the driver's loop for a simplification. It gives the workers their turns in an
// order that does not depend on the number of threads.
func (d *driver) loopInOrder() {
	ended := make(chan struct{})
	jobs := []func(){func() {
		defer d.endHelpers(ended)
		d.loop()
	}}
	for range min(cap(d.spareCores)-1, tuning.MaxHelpers) {
		jobs = append(jobs, func() { d.help(ended) })
	}
	d.inParallel(jobs...)
}

func (d *driver) endHelpers(ended chan struct{}) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	close(ended)
	d.turnEnded.Broadcast()
}

// help runs on a spare thread until the driver's loop has ended. It runs engines ahead of time, one
// turn at a time; a turn is the slice of work that the loop grants an engine at once. After each
// turn, help releases its slot in the semaphore d.spareCores, so that other goroutines do not wait
// long for a slot.
func (d *driver) help(ended <-chan struct{}) {
	for d.awaitWorkAhead(ended) {
		select {
		case d.spareCores <- struct{}{}:
			d.helpOnce(ended)
		case <-ended:
		}
	}
}

// awaitWorkAhead waits until the next turn of some engine may be computed in advance. It returns
// false if the driver's loop ends first.
func (d *driver) awaitWorkAhead(ended <-chan struct{}) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for !isClosed(ended) && d.nextAhead() == nil {
		d.turnEnded.Wait()
	}
	return !isClosed(ended)
}

func (d *driver) helpOnce(ended <-chan struct{}) {
	defer d.spareCores.release()
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if w := d.nextAhead(); w != nil && !isClosed(ended) {
		d.compute(w)
	}
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// takeFixedTurn returns the outcome of an engine's next turn. It computes the turn, unless another
// thread has already begun to do so. While it waits for that thread, it computes other engines'
// turns in advance.
func (d *driver) takeFixedTurn(w *worker) turn {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for len(w.ahead) == 0 {
		if !w.computing {
			d.compute(w)
		} else if other := d.nextAhead(); other != nil {
			d.compute(other)
		} else {
			d.turnEnded.Wait()
		}
	}
	t := w.ahead[0]
	w.ahead = w.ahead[1:]
	return t
}

// compute runs one more turn of an engine, and stores the outcome for the driver's loop. The caller
// holds the mutex, which is unlocked while the turn runs.
func (d *driver) compute(w *worker) {
	ticks := min(tuning.ShortestTurn+w.meter.Used()/tuning.TurnGrowth, tuning.LongestTurn)
	w.memory.Set(max(w.memory.Bytes(), w.snapshot.engineBytes()))
	w.computing = true
	d.mutex.Unlock()
	// The deferred function below always stores t as the result of the engine's time slice. If the
	// engine panics, t keeps this initial value. Without a stored result, the driver would wait
	// forever.
	t := turn{returned: true}
	defer func() {
		d.mutex.Lock()
		w.computing = false
		w.ahead = append(w.ahead, t)
		d.turnEnded.Broadcast()
	}()
	t = w.work(ticks, d.interrupted)
}

// nextAhead chooses the engine whose next turn a spare thread should compute in advance. It chooses
// the engine whose turn the driver's loop will need first, and considers only turns that the loop
// will need soon. It returns nil if there is no such engine.
func (d *driver) nextAhead() (next *worker) {
	if d.spareCores == nil || d.over() || d.interrupted() {
		return nil
	}
	horizon := min(d.end-d.used, tuning.AheadTicks)
	earliest := int64(math.MaxInt64)
	for _, w := range d.workers {
		if !d.mayWorkAhead(w) {
			continue
		}
		// Some turns (time slices) of the engine w have been computed in advance. `lead` estimates
		// how many ticks all workers together will spend until the driver has consumed these turns.
		lead := w.charge(w.aheadTicks()) * work.Ticks(allShares) / work.Ticks(w.share)
		if due := w.due + int64(lead); lead < horizon && due < earliest {
			next = w
			earliest = due
		}
	}
	return next
}

func (d *driver) mayWorkAhead(w *worker) bool {
	if !w.isEngine() || w.row.cooperates || w.computing || w.fate != "" {
		return false
	}
	hasReturned := len(w.ahead) > 0 && w.ahead[len(w.ahead)-1].returned
	getsTurns := w.share > 0 && d.used >= w.notBefore
	return !hasReturned && getsTurns && d.hasAmpleMemory(w.snapshot.engineBytes(), tuning.AheadTicks)
}

// hasAmpleMemory reports whether the free memory is several times as large as an estimated need.
// The estimate is bytesToStart, plus the memory that solving engines allocate during the given
// ticks of work.
func (d *driver) hasAmpleMemory(bytesToStart int64, ticks work.Ticks) bool {
	return d.options.Account.Free() > tuning.AmpleMemory*(bytesToStart+int64(ticks)*tuning.SearchBytesPerTick)
}
