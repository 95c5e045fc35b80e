package branching

// Luby generates the restart sequence 1, 1, 2, 1, 1, 2, 4, … of Luby, Sinclair and Zuckerman, by
// Knuth's reluctant doubling. On the zero value, Next starts with the second term.
type Luby struct {
	runs  int // the number of completed runs; a run is 1, 2, 4, … up to some power of two
	shift int // the current term is 1 << shift
}

// Next returns the next term.
func (l *Luby) Next() int {
	run := l.runs + 1
	lastOfRun := run & -run // the lowest set bit
	if 1<<l.shift == lastOfRun {
		l.runs = run
		l.shift = 0
	} else {
		l.shift++
	}
	return 1 << l.shift
}
