// Package turns lets many workers share a few cores, by taking turns of work
// and not of time. With one core their order is the same on every run.
package turns

import (
	"context"
	"sync"
)

// pollsPerTurn trades the cost of switching, cold caches above all, against how
// soon every worker gets its first turn.
const pollsPerTurn = 100

// Pool runs workers. Create it with New.
type Pool struct {
	ctx context.Context
	// between is called after every turn.
	between func()

	mutex   sync.Mutex
	idle    int
	waiting []chan struct{}
	running sync.WaitGroup
}

// New returns a pool in which at most cores workers run at a time.
func New(ctx context.Context, cores int, between func()) *Pool {
	return &Pool{ctx: ctx, idle: cores, between: between}
}

// Go starts a worker whose turns are weight times the shortest. It must ask its
// context for Err at a steady rate, as a work.Meter does: that is where it waits
// for its next turn.
func (p *Pool) Go(weight int, work func(context.Context)) {
	p.GoWeighted(func() int { return weight }, work)
}

// GoWeighted is Go for a worker whose weight can change.
func (p *Pool) GoWeighted(weight func() int, work func(context.Context)) {
	w := &worker{Context: p.ctx, pool: p, weight: weight, wake: make(chan struct{}, 1)}
	p.enqueue(w.wake, 0)
	p.running.Go(func() {
		<-w.wake
		defer p.enqueue(nil, 1)
		work(w)
	})
}

// Wait returns when all workers have, those that workers started included.
func (p *Pool) Wait() { p.running.Wait() }

// enqueue lets a worker, if any, wait for a core and gives back freed ones.
func (p *Pool) enqueue(wake chan struct{}, freed int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if wake != nil {
		p.waiting = append(p.waiting, wake)
	}
	for p.idle += freed; p.idle > 0 && len(p.waiting) > 0; p.idle-- {
		p.waiting[0] <- struct{}{}
		p.waiting = p.waiting[1:]
	}
}

type worker struct {
	context.Context
	pool   *Pool
	weight func() int
	polls  int
	wake   chan struct{}
}

// Err gives the core to the next worker once the turn is over.
func (w *worker) Err() error {
	w.polls++
	if w.polls >= w.weight()*pollsPerTurn && w.Context.Err() == nil {
		w.polls = 0
		w.pool.between()
		w.pool.enqueue(w.wake, 1)
		<-w.wake
	}
	return w.Context.Err()
}
