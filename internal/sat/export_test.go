package sat

// Vivified returns the number of clauses that vivification has shortened.
func (s *Solver) Vivified() int { return s.vivified }

// InprocessAfter schedules the next inprocessing after the given number of conflicts, and gives it
// a large budget. Small formulas would otherwise never reach it.
func (s *Solver) InprocessAfter(conflicts int) {
	s.nextReduce = s.conflicts + conflicts
	s.searchTicks += 1 << 24
}
