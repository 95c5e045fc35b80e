package driver

// This file runs the short searches of a simplification.
//
// A short search runs the engines on one snapshot of the formula, with a small budget and a tick
// counter of its own. So its result does not depend on when it runs, or on what the techniques do
// meanwhile. Its budget is cut into stages. The techniques consult each stage, which means that
// they ask for its result, at a fixed point of their schedule. The first consulted stage that has a
// verdict ends the simplification at that point.
//
// On one thread, a stage runs when it is consulted. With more threads, the search starts at once on
// a thread of its own. If the techniques consult a stage that has not ended, they set a bookmark and
// go on as if the stage had failed. Should it find a verdict, they are stopped and the run returns
// to the bookmark. So the number of threads changes only the time that a run takes.

import (
	"context"
	"slices"
	"sync"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
)

// searches is the state that the short searches of one simplification share.
type searches struct {
	// ctx ends when no further result of a search is needed. cancel ends it.
	ctx    context.Context
	cancel context.CancelFunc
	// cores limits how many threads work at once. The techniques, the searches and the goroutines
	// that compute engines' turns in advance all share this limit.
	cores      cores
	goroutines sync.WaitGroup
	all        []*shortSearch
	// consulted lists the stages of the searches in the order in which the simplification has asked
	// for their results.
	consulted []*stage
}

// shortSearch implements schedule.ShortSearch, which documents its exported methods.
type shortSearch struct {
	// outer runs the techniques, and inner runs the engines of this search.
	outer    *driver
	inner    *driver
	snapshot *snapshot
	// waiting lists the stages whose results the simplification has not yet asked for.
	waiting []*stage
	// concurrent is true if the search has a goroutine of its own.
	concurrent bool
	// bookmarks is the memory that is reserved for the saved states to which the run returns if a
	// stage finds a verdict.
	bookmarks work.Allotment
}

// stage is a part of a short search, with its result.
type stage struct {
	search *shortSearch
	// end is the time on the search's clock at which the stage ends.
	end work.Ticks
	// ended is closed once the stage has run. Its result may be read only after that.
	ended  chan struct{}
	result stageResult
	// bookmark is the state of the run when the techniques went on without the stage's result. It
	// is nil if they have not done so. The outer driver's mutex guards it.
	bookmark *schedule.Bookmark
}

// stageResult says how a stage has ended. The zero value means that it has found nothing.
type stageResult struct {
	// conclusive is true if the search has a verdict or an error, or has panicked.
	conclusive bool
	// refused is true if the search has found a verdict that the simplification cannot use.
	refused bool
	// panicked is the cause of a panic on the search's own goroutine, if there was one.
	panicked any
}

// driveWithSearches runs the techniques and their short searches. The first stage of a search that
// ends with a verdict, an error or a panic determines the result. No search is running when the
// function returns.
func (d *driver) driveWithSearches(ctx context.Context) error {
	s := &d.searches
	s.ctx, s.cancel = context.WithCancel(ctx)
	defer d.endSearches()
	s.cores = make(cores, d.options.Threads)
	if d.plan().Concurrent {
		d.spareCores = s.cores
	}
	s.cores.take()
	err := d.drive(ctx, work.Unlimited)
	d.stopWorkers()
	s.cores.release()
	if err != nil {
		return err
	}
	for _, stage := range s.consulted {
		<-stage.ended
		if stage.result.conclusive {
			return d.conclude(stage)
		}
	}
	return nil
}

// conclude takes a stage that ended with a verdict, an error or a panic, and makes that outcome the
// result of the run.
func (d *driver) conclude(winner *stage) error {
	if winner.result.panicked != nil {
		panic(winner.result.panicked)
	}
	if winner.bookmark != nil {
		d.run.ReturnTo(winner.bookmark)
	}
	d.searches.consulted = d.searches.consulted[:slices.Index(d.searches.consulted, winner)+1]
	d.verdict = winner.search.inner.verdict
	return winner.search.inner.err
}

// endSearches stops all searches, frees their memory, and adds them to the run's statistics.
func (d *driver) endSearches() {
	d.searches.cancel()
	d.searches.goroutines.Wait()
	for _, s := range d.searches.all {
		s.release()
		s.bookmarks.Set(0)
		d.engineTime += s.inner.engineTime
		if slices.ContainsFunc(d.searches.consulted, func(st *stage) bool { return st.search == s }) {
			d.offers++
		}
	}
	d.searches = searches{}
}

// searchWasRefused reports whether a short search has found a verdict that the simplification
// cannot use. It looks only at the stages whose results were already asked for, and waits for such
// a stage if the stage could find an unusable verdict.
func (d *driver) searchWasRefused() bool {
	return slices.ContainsFunc(d.searches.consulted, func(st *stage) bool {
		if !d.mayRefuse(st.search.snapshot) {
			return false
		}
		<-st.ended
		return st.result.refused
	})
}

func (d *driver) newShortSearch(snapshot *snapshot) *shortSearch {
	inner := newDriver(d.options, simplified)
	inner.needs = d.needs
	// Sharing d.run and d.proof is safe, because the engines read only their settings, which never
	// change.
	inner.run = d.run
	inner.proof = d.proof
	inner.options.Report = nil
	inner.add(snapshot)
	s := &shortSearch{outer: d, inner: inner, snapshot: snapshot, bookmarks: d.options.Account.Open()}
	d.searches.all = append(d.searches.all, s)
	return s
}

func (s *shortSearch) ManyAlternations() bool { return s.snapshot.shape > fewBlocks }

func (s *shortSearch) Start(stageEnds ...work.Ticks) {
	for _, end := range stageEnds {
		s.waiting = append(s.waiting, &stage{search: s, end: end, ended: make(chan struct{})})
		s.snapshot.budget = end
	}
	for _, w := range slices.Clone(s.inner.workers) {
		s.inner.giveUpIfHopeless(w)
	}
	bytesToStart := int64(len(s.inner.workers)) * s.snapshot.engineBytes()
	s.concurrent = s.outer.options.Threads > 1 && s.outer.hasAmpleMemory(bytesToStart, s.snapshot.budget)
	if s.concurrent {
		stages := s.waiting
		s.outer.searches.goroutines.Go(func() { s.runConcurrently(stages) })
	}
}

func (s *shortSearch) Consult() {
	d := s.outer
	if len(s.waiting) == 0 || d.run.Over() {
		return
	}
	st := s.waiting[0]
	s.waiting = s.waiting[1:]
	d.searches.consulted = append(d.searches.consulted, st)
	if !s.concurrent {
		s.finish(st, s.run(st))
	}
	if s.isConclusiveOrBookmark(st) {
		d.stop()
		d.techniques.task.Yield()
	}
}

// isConclusiveOrBookmark reports whether a stage has ended with a verdict, an error or a panic. If
// the stage has not ended, the function saves the run's state in the stage's bookmark.
func (s *shortSearch) isConclusiveOrBookmark(st *stage) bool {
	d := s.outer
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if isClosed(st.ended) {
		return st.result.conclusive
	}
	st.bookmark = d.run.Bookmark()
	s.bookmarks.Set(s.bookmarks.Bytes() + st.bookmark.Bytes())
	return false
}

// runConcurrently waits for a free thread, and then runs all stages.
func (s *shortSearch) runConcurrently(stages []*stage) {
	cores := s.outer.searches.cores
	cores.take()
	defer cores.release()
	s.inner.spareCores = cores
	for _, st := range stages {
		s.finish(st, s.runCatchingPanic(st))
	}
}

func (s *shortSearch) runCatchingPanic(st *stage) (result stageResult) {
	defer func() {
		if cause := recover(); cause != nil {
			result = stageResult{conclusive: true, panicked: cause}
		}
	}()
	return s.run(st)
}

// run lets the engines work until the end of a stage. If an engine has found a verdict and is still
// building its proof, it gets more ticks for that.
func (s *shortSearch) run(st *stage) stageResult {
	ctx := s.outer.searches.ctx
	inner := s.inner
	err := inner.drive(ctx, min(st.end, s.snapshot.searchEnd())+s.snapshot.extra-inner.used)
	if err == nil && inner.unproved != nil && !inner.over() {
		err = inner.drive(ctx, tuning.ProofTimesSearch*s.snapshot.budget)
	}
	if inner.used >= s.snapshot.searchEnd()+s.snapshot.extra || inner.over() {
		s.release()
	}
	return stageResult{conclusive: inner.verdict != nil || err != nil, refused: inner.refused}
}

// finish publishes the result of a stage. If the result ends the run and the techniques have gone
// on without waiting for it, finish stops the techniques, because their further work will be
// undone.
func (s *shortSearch) finish(st *stage, result stageResult) {
	d := s.outer
	d.mutex.Lock()
	defer d.mutex.Unlock()
	st.result = result
	close(st.ended)
	if result.conclusive && st.bookmark != nil {
		d.stop()
	}
}

// release ends the engines, and so frees their memory and that of the snapshot.
func (s *shortSearch) release() { s.inner.stopWorkers() }
