package schedule

import "qprep/internal/formula"

// Bookmark is a saved state of the run. If an engine later decides the formula of that state, the
// run returns to the bookmark and ends there. Setting a bookmark does not affect the rest of the
// run, and a bookmark may stay unused.
type Bookmark struct {
	*formula.Bookmark
	rounds int
	// tallies is indexed like Run.Accounts.
	tallies []formula.Tally
}

// Bookmark saves the current state.
func (r *Run) Bookmark() *Bookmark {
	b := &Bookmark{Bookmark: r.F.Bookmark(), rounds: r.Rounds}
	for _, account := range r.Accounts {
		b.tallies = append(b.tallies, account.Tally)
	}
	return b
}

// ReturnTo restores the formula and the statistics, except for the times, to their state at a
// bookmark. It restores neither the passes nor the proof. So the caller must truncate the proof,
// and then end the run with Decide.
func (r *Run) ReturnTo(b *Bookmark) {
	r.F.ReturnTo(b.Bookmark)
	r.Rounds = b.rounds
	for i, tally := range b.tallies {
		r.Accounts[i].Tally = tally
	}
	r.check("returning to a bookmark")
}
