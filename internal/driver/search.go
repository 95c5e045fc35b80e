package driver

// This file runs the short searches of a simplification, which are brief attempts to solve the
// formula.
//
// A short search runs the engines on a copy of the formula, with a small budget and its own tick
// counter. So its result does not depend on when it runs, or on what the simplification does
// meanwhile. The budget is cut into consecutive portions, called stages. The simplification asks
// for each stage's result at a predetermined place in its schedule. The first such result that is a
// verdict ends the simplification at that place.
//
// On one thread, a stage runs when its result is asked for. With more threads, the search starts at
// once on its own thread. If the simplification asks for the result of a stage that has not ended,
// it saves its state in a bookmark and goes on as if the stage had failed. If the stage later finds
// a verdict, the simplification is stopped and the saved state is restored. So the number of
// threads changes only the time that a run takes.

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
	// ctx is the context of all short searches (brief attempts to solve the formula). Calling
	// `cancel` ends ctx, which is done when the searches' results are no longer needed.
	ctx    context.Context
	cancel context.CancelFunc
	// cores limits how many threads work at once. The techniques, the searches and the goroutines
	// that compute engines' turns in advance all share this limit.
	cores      cores
	goroutines sync.WaitGroup
	all        []*shortSearch
	// consulted lists the stages (portions of a search's budget) whose results the simplification
	// has asked for, in the order of asking.
	consulted []*stage
}

// shortSearch implements schedule.ShortSearch, which documents its exported methods.
type shortSearch struct {
	// `outer` is the driver that runs the simplification. `inner` is a separate driver that runs
	// the solving engines of this search.
	outer    *driver
	inner    *driver
	snapshot *snapshot
	// waiting lists the stages (portions of the search's budget) whose results the simplification
	// has not yet asked for.
	waiting []*stage
	// concurrent is true if the search has a goroutine of its own.
	concurrent bool
	// bookmarks is the memory that is reserved for saved states of the simplification. The run
	// returns to such a state if this search finds a verdict after the simplification has moved on.
	bookmarks work.Allotment
}

// stage is one portion of a short search's budget, together with the result of spending that
// portion.
type stage struct {
	search *shortSearch
	// end is the total number of ticks that the search has spent when this stage ends.
	end work.Ticks
	// `ended` is closed when this stage of the search has finished. `result` must not be read
	// before then.
	ended  chan struct{}
	result stageResult
	// bookmark is a saved state of the simplification, to be restored if this stage of the search
	// finds a verdict. It is set only if the simplification went on without waiting for the stage's
	// result. search.outer.mutex guards it.
	bookmark *schedule.Bookmark
}

// stageResult says how one portion of a short search has ended. The zero value means that the
// search has found nothing.
type stageResult struct {
	// conclusive is true if the search has a verdict or an error, or has panicked.
	conclusive bool
	// refused is true if the search has found a verdict that the simplification cannot use.
	refused bool
	// panicked is the cause of a panic on the search's own goroutine, if there was one.
	panicked any
}

// driveWithSearches runs the simplification, together with its short attempts to solve the formula.
// If attempts end with a verdict, an error or a panic, the first of them in the schedule determines
// the result. No attempt is running when the function returns.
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

// conclude makes the outcome of a short search the result of the run. `winner` is the stage of the
// search that ended with a verdict, an error or a panic.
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
// cannot use. It looks only at the search stages in d.searches.consulted, whose results the
// simplification has already asked for. It waits for a running stage to end if that stage could
// find an unusable verdict.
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
	// The search may share d.run and d.proof with the running simplification. The engines read only
	// the settings in these two objects, and the settings never change.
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

// isConclusiveOrBookmark reports whether the search stage st has ended with a verdict, an error or
// a panic. If st is still running, it returns false and saves the simplification's state in
// st.bookmark. The run goes back to that state if st later finds a verdict.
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

// runConcurrently waits for a free thread, and then runs the given stages of the search one after
// the other.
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

// run lets the engines work until the budget of the stage st is spent. If an engine has found a
// verdict and is still building the proof, the search gets extra ticks to finish the proof.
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

// finish stores the result of a search stage, and marks the stage as ended. The simplification may
// have gone on without waiting for this result. If so, and the result ends the run, finish stops
// the simplification, whose further work would be undone anyway.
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

// release stops the search's engines. This frees their memory and the memory of their copy of the
// formula.
func (s *shortSearch) release() { s.inner.stopWorkers() }
