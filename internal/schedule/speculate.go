package schedule

import (
	"fmt"
	"math"
	"slices"

	"qprep/internal/formula"
	"qprep/internal/work"
	"qprep/reduce"
)

var (
	// maxLiterals is the size that expansion may take a formula to.
	maxLiterals = knob("maxLits", 1_200_000)
	// speculationTicks is the budget of expansion and the passes between.
	speculationTicks = work.Ticks(knob("spec", 400)) * 1_000_000
)

// checkpoint is the best formula so far, to which a speculation can go back.
type checkpoint struct {
	snapshot *formula.Snapshot
	counts   formula.Counts
	effects  []formula.Effect
	settled  []bool
}

func (r *Run) checkpoint() checkpoint {
	c := checkpoint{snapshot: r.F.Snapshot(), counts: r.F.Counts()}
	for _, a := range r.Accounts {
		c.effects = append(c.effects, a.Effect)
	}
	for _, s := range slices.Concat(r.light, r.deep) {
		c.settled = append(c.settled, s.settled == r.F.Version()+1)
	}
	return c
}

func (r *Run) goBack(c checkpoint) {
	r.F.Restore(c.snapshot)
	for i, a := range r.Accounts {
		a.Effect = c.effects[i]
	}
	for i, s := range slices.Concat(r.light, r.deep) {
		if c.settled[i] {
			s.settled = r.F.Version() + 1
		}
	}
}

// pays reports whether the current formula is likely easier than the checkpoint.
func (r *Run) pays(c checkpoint) bool {
	now := r.F.Counts()
	if now.Universals >= c.counts.Universals {
		return false
	}
	share := float64(c.counts.Universals-now.Universals) / float64(c.counts.Universals)
	allowed := 1 + share*float64(knob("pay", 1000))/100
	return float64(now.Literals) <= allowed*float64(c.counts.Literals)
}

// speculate expands the innermost universals whatever that costs, and simplifies
// between expansions. It goes on while there is hope of getting rid of all, and
// ends with the last formula that paid for its size.
func (r *Run) speculate() {
	f, e := r.F, r.expander.runner.(*reduce.Expander)
	if !f.Affords(f.Bytes()) || len(f.Universals()) == 0 {
		return
	}
	if choices := e.Choices(); len(choices) == 0 || choices[0].Growth > r.size()*2/3 && len(f.Universals()) > knob("doublings", 24) {
		return
	}
	start, end := r.size(), f.Meter.Used()+speculationTicks*r.config.Effort.Percent/100
	limit := maxLiterals
	best := r.checkpoint()
	improved := false
	if r.eliminator != nil {
		r.eliminator.runner.(*reduce.Eliminator).Bound = knob("specBound", 0)
	}
	for !r.over() && f.Meter.Used() < end {
		size, universals := r.size(), len(f.Universals())
		expanded := false
		r.as(r.expander.account, work.Unlimited, func() { expanded = r.expandSome(e, limit) })
		if !expanded {
			break
		}
		r.fund(r.light, work.Ticks(knob("specFund", 30)))
		for range knob("specPasses", 2) {
			if r.reshapes {
				f.MergeBlocks()
			}
			for _, s := range r.light {
				r.call(s)
			}
		}
		note(r, "expanded")
		if r.over() {
			break
		}
		if r.pays(best) {
			f.Commit(best.snapshot)
			best, improved = r.checkpoint(), true
			note(r, "kept")
		}
		left := len(f.Universals())
		rate := math.Log(float64(r.size())/float64(size)) / float64(max(universals-left, 1))
		if left == 0 || r.size() > start*knob("hopeFrom", 2) && rate*float64(left)*float64(knob("hope", 50))/100 > math.Log(float64(limit)/float64(r.size())) {
			note(r, fmt.Sprint("hopeless ", rate))
			break
		}
	}
	if !r.over() && r.propositional() {
		r.finish()
	}
	if f.Decided() || r.pays(best) {
		f.Commit(best.snapshot)
		return
	}
	r.goBack(best)
	if improved {
		r.fund(r.light, 50)
		r.fund(r.deep, work.Ticks(knob("after", 30)))
		if r.eliminator != nil {
			r.eliminator.runner.(*reduce.Eliminator).Bound = maxBound / 2
		}
		r.rounds()
	}
}

// expandSome expands the cheapest innermost universal, and others as long as the
// formula grows by little. It reports whether it expanded any.
func (r *Run) expandSome(e *reduce.Expander, limit int) (expanded bool) {
	ceiling := r.size() + r.size()/4
	for _, choice := range e.Choices() {
		if r.over() || r.size()+choice.Growth > limit || expanded && r.size()+choice.Growth > ceiling {
			break
		}
		if r.F.Occurs(choice.Var) {
			if !e.Expand(choice.Var, limit-r.size()) {
				break
			}
			expanded, limit = true, min(limit, ceiling)
		}
	}
	return expanded
}
