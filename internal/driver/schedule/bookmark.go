package schedule

import "qprep/internal/formula"

// Bookmark is an earlier state of the run, at which an engine's verdict may yet end the run. Setting
// a bookmark does not affect the further course, and a bookmark need never be used.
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

// ReturnTo takes the formula and all statistics but the times back to a bookmark. The passes and the
// proof do not go back. So the caller must cut the proof back, and then call Decide.
func (r *Run) ReturnTo(b *Bookmark) {
	r.F.ReturnTo(b.Bookmark)
	r.Rounds = b.rounds
	for i, tally := range b.tallies {
		r.Accounts[i].Tally = tally
	}
	r.check("returning to a bookmark")
}
