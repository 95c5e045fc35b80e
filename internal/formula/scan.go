package formula

// Scan is a traversal of all clauses or all variables. It can pause when the work budget runs out,
// and resume in a later call. It is for techniques whose results depend on the whole formula, so
// that any change calls for a new traversal. The zero value is ready to use.
type Scan struct {
	// running is true while a traversal has begun and not ended.
	running bool
	// startVersion is the formula's version when the traversal began.
	startVersion Version
	// next is the variable at which Scan.Vars resumes a paused traversal.
	next Var
}

// Clauses resumes the traversal, or begins a new one, and calls `visit` for each clause. It reports
// whether it reached the end of a traversal during which the formula did not change.
func (s *Scan) Clauses(f *Formula, topic Topic, visit func(Ref)) bool {
	if !s.running {
		s.begin(f)
		for c := range f.Clauses() {
			f.Clear(c, topic.Done())
		}
	}
	for c := range topic.Pending() {
		visit(c)
	}
	return !f.Halted() && s.end(f)
}

// Vars resumes the traversal, or begins a new one, and calls `visit` for each variable that occurs.
// After each visit it may compact the clause arena. It reports whether it reached the end of a
// traversal during which the formula did not change.
func (s *Scan) Vars(f *Formula, visit func(Var)) bool {
	if !s.running {
		s.begin(f)
	}
	for ; int(s.next) < f.Vars(); s.next++ {
		f.Meter.Add(1)
		if f.Halted() {
			return false
		}
		if f.Occurs(s.next) {
			visit(s.next)
			f.Tidy()
		}
	}
	return s.end(f)
}

func (s *Scan) begin(f *Formula) { *s = Scan{running: true, startVersion: f.version} }

// end ends the traversal, and reports whether the formula is as it was at the beginning.
func (s *Scan) end(f *Formula) (unchanged bool) {
	s.running = false
	return s.startVersion == f.version
}
