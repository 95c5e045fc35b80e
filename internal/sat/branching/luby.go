package branching

// Luby yields the sequence 1, 1, 2, 1, 1, 2, 4, … of Luby, Sinclair and Zuckerman, by Knuth's
// reluctant doubling. The zero value stands after its first term.
type Luby struct{ runs, shift int }

// Next returns the next term.
func (l *Luby) Next() int {
	if run := l.runs + 1; run&-run == 1<<l.shift {
		l.runs = run
		l.shift = 0
	} else {
		l.shift++
	}
	return 1 << l.shift
}
