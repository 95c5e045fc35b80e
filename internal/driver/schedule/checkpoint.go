package schedule

import "qprep/internal/formula"

// checkpoint is a formula to which the run can go back.
type checkpoint struct {
	snapshot  *formula.Snapshot
	effects   []formula.Effect
	exhausted []bool
}

func (r *Run) checkpoint() checkpoint {
	c := checkpoint{snapshot: r.F.Snapshot()}
	for _, a := range r.Accounts {
		c.effects = append(c.effects, a.Effect)
	}
	for _, s := range r.steps {
		c.exhausted = append(c.exhausted, r.exhausted(s))
	}
	return c
}

// goBack returns to a checkpoint.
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
