package schedule

import "qprep/internal/formula"

// checkpoint is a saved state of the run. Each checkpoint must later be passed to `commit` or to
// rollBack. Checkpoints nest, so the newest checkpoint must be passed first.
type checkpoint struct {
	snapshot  *formula.Snapshot
	decidedBy string
	// `effects` saves the counts of each technique's changes, in the order of Run.Accounts.
	// `exhausted` saves whether each pass had reached its fixed point, in the order of Run.all.
	effects   []formula.Effect
	exhausted []bool
}

// affordsCheckpoint reports whether the memory limit leaves room for a copy of the formula.
func (r *Run) affordsCheckpoint() bool { return r.F.Memory.Affords(r.F.Memory.Bytes()) }

func (r *Run) checkpoint() checkpoint {
	c := checkpoint{snapshot: r.F.Snapshot(), decidedBy: r.decidedBy}
	for _, account := range r.Accounts {
		c.effects = append(c.effects, account.Effect)
	}
	for _, p := range r.all {
		c.exhausted = append(c.exhausted, r.exhausted(p))
	}
	return c
}

// commit keeps the changes that were made since a checkpoint.
func (r *Run) commit(c checkpoint) { r.F.Commit(c.snapshot) }

// rollBack undoes the changes that were made since a checkpoint. The time spent on these changes
// stays in the statistics.
func (r *Run) rollBack(c checkpoint) {
	r.F.Restore(c.snapshot)
	r.decidedBy = c.decidedBy
	for i, effect := range c.effects {
		r.Accounts[i].Effect = effect
	}
	for i, p := range r.all {
		if c.exhausted[i] {
			p.fixpointAt = r.F.Version() + 1
		}
	}
	r.check("a rollback")
}
