package schedule

import (
	"qprep/internal/base/work"
	"qprep/internal/core/formula"
	"qprep/reduce"
)

const (
	// speculationTicks is the budget of costly expansions and the passes between.
	speculationTicks work.Ticks = 400_000_000
	// maxDoublings is the most universals with which an expansion that about
	// doubles the formula is still tried.
	maxDoublings = 24
	// payFactor is how many times its size a formula may gain by losing all its
	// universals, and a share of that by losing a share.
	payFactor = 10
	// optimism is how many times slower than now the formula is hoped to grow
	// through the remaining expansions.
	optimism = 2
	// The shares of a full credit that the passes get after each expansion, and
	// at the end if some were kept.
	betweenShare, afterShare percent = 30, 30
	turnsBetween                     = 2
)

// checkpoint is the best formula so far, to which a speculation can go back.
type checkpoint struct {
	snapshot  *formula.Snapshot
	counts    formula.Counts
	effects   []formula.Effect
	exhausted []bool
}

func (r *Run) checkpoint() checkpoint {
	c := checkpoint{snapshot: r.F.Snapshot(), counts: r.F.Counts()}
	for _, a := range r.Accounts {
		c.effects = append(c.effects, a.Effect)
	}
	for _, s := range r.steps {
		c.exhausted = append(c.exhausted, r.exhausted(s))
	}
	return c
}

func (r *Run) goBack(c checkpoint) {
	r.F.Restore(c.snapshot)
	for i, a := range r.Accounts {
		a.Effect = c.effects[i]
	}
	for i, s := range r.steps {
		if c.exhausted[i] {
			s.settled = r.F.Version() + 1
		}
	}
}

// pays reports whether the current formula is likely easier than the checkpoint.
func (r *Run) pays(c checkpoint) bool {
	now, then := r.F.Counts(), c.counts
	gone := int64(then.Universals - now.Universals)
	return gone > 0 && int64(now.Literals-then.Literals)*int64(then.Universals) <= payFactor*gone*int64(then.Literals)
}

// speculate expands the innermost universals whatever that costs, and simplifies
// between expansions. It goes on while there is hope of getting rid of all, and
// ends with the last formula that paid for its size.
func (r *Run) speculate() {
	f, e, limit := r.F, r.expander.runner.(*reduce.Expander), r.config.Effort.maxLiterals
	if r.size() >= limit || !f.Memory.Affords(f.Memory.Bytes()) {
		return
	}
	if choices := e.Choices(); len(choices) == 0 || choices[0].Growth > r.size()*2/3 && len(f.Universals()) > maxDoublings {
		return
	}
	start, end := r.size(), f.Meter.Used()+r.config.Effort.scale.of(speculationTicks)
	best, improved := r.checkpoint(), false
	r.setBound(0)
	for !r.over() && f.Meter.Used() < end {
		before := f.Counts()
		if !r.expandSome(e, limit) {
			break
		}
		if !r.over() && r.pays(best) {
			f.Commit(best.snapshot)
			best, improved = r.checkpoint(), true
		}
		if r.size() > 2*start && hopeless(before, f.Counts(), limit) {
			break
		}
	}
	r.finish()
	if f.Decided() {
		f.Commit(best.snapshot)
		return
	}
	r.goBack(best)
	if improved {
		r.fund(r.steps, afterShare)
		r.setBound(maxBound)
		r.rounds()
	}
}

// hopeless reports whether the growth from one formula to the next will pass the
// limit before the last universal is gone. It uses products and quotients alone,
// which round alike on every machine.
func hopeless(before, after formula.Counts, limit int) bool {
	factor, room := float64(after.Literals)/float64(before.Literals), float64(limit)/float64(after.Literals)
	for range after.Universals / (optimism * max(before.Universals-after.Universals, 1)) {
		room /= factor
	}
	return room < 1
}

// expandSome expands the cheapest innermost universal, and others as long as the
// formula grows by little, and simplifies. It reports whether it expanded any.
func (r *Run) expandSome(e *reduce.Expander, limit int) (expanded bool) {
	ceiling := r.size() + r.size()/4
	r.charge(r.expander.account, work.Unlimited, func() {
		for _, choice := range e.Choices() {
			if !r.F.Occurs(choice.Var) {
				continue
			}
			if r.over() || r.size()+choice.Growth > limit || !e.Expand(choice.Var, limit-r.size()) {
				return
			}
			expanded, limit = true, min(limit, ceiling)
		}
	})
	if expanded {
		r.fund(r.incremental, betweenShare)
		for range turnsBetween {
			r.incrementalTurn()
		}
	}
	return expanded
}
