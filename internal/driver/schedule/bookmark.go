package schedule

import "qprep/internal/formula"

// Bookmark is a saved state of the run. If an engine later decides the formula of that state, the
// run returns to the bookmark and ends there. Setting a bookmark does not affect the rest of the
// run, and a bookmark may stay unused.
type Bookmark struct {
	*formula.Bookmark
	rounds int
	// tallies holds the saved counters of each technique, in the order of Run.Accounts.
	tallies []formula.Tally
}

// Bookmark saves the current state of the formula and the statistics, so that ReturnTo can restore
// it.
func (r *Run) Bookmark() *Bookmark {
	b := &Bookmark{Bookmark: r.F.Bookmark(), rounds: r.Rounds}
	for _, account := range r.Accounts {
		b.tallies = append(b.tallies, account.Tally)
	}
	return b
}

// ReturnTo restores the formula and the statistics to the state that was saved in b. It does not
// restore the measured times, the state of the passes or the proof. So the caller must truncate the
// proof, and then end the run with Decide.
func (r *Run) ReturnTo(b *Bookmark) {
	r.F.ReturnTo(b.Bookmark)
	r.Rounds = b.rounds
	for i, tally := range b.tallies {
		r.Accounts[i].Tally = tally
	}
	r.check("returning to a bookmark")
}
