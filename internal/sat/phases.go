package sat

import "qprep/internal/base/logic"

// phases holds the values that decisions give to variables. The slices are indexed by variable,
// and Open means that a slice has no value for the variable.
type phases struct {
	forced []logic.Value // the value given to Insist
	saved  []logic.Value // the value that the variable last had
	// target is the longest conflict-free trail since the last rephasing. Stable mode follows it.
	target longestTrail
	// best is the longest conflict-free trail so far. Rephasing sometimes copies its values to the
	// saved phases, and the search for the longest trail then starts anew.
	best     longestTrail
	rephased int // the number of rephasings so far
}

// longestTrail remembers the values of the variables on the longest trail that has been passed to
// `offer`.
type longestTrail struct {
	values []logic.Value
	length int
}

func (t *longestTrail) offer(trail []logic.Lit) {
	if len(trail) <= t.length {
		return
	}
	t.length = len(trail)
	for _, l := range trail {
		t.values[l.Var()] = phaseOf(l)
	}
}

// phaseOf returns the value of l's variable that makes l true.
func phaseOf(l logic.Lit) logic.Value { return logic.ValueOf(!l.Negative()) }

func (p *phases) addPhases() {
	p.forced = append(p.forced, logic.Open)
	p.saved = append(p.saved, logic.False)
	p.target.values = append(p.target.values, logic.Open)
	p.best.values = append(p.best.values, logic.Open)
}

// Prefer makes the next decision on l's variable choose l.
func (s *Solver) Prefer(l logic.Lit) {
	s.recorder.call(s, "c prefer ", l)
	s.saved[l.Var()] = phaseOf(l)
	s.target.values[l.Var()] = phaseOf(l)
}

// Insist makes every decision on l's variable choose l.
func (s *Solver) Insist(l logic.Lit) {
	s.recorder.call(s, "c insist ", l)
	s.forced[l.Var()] = phaseOf(l)
}

// phase returns the literal that a decision on v makes true.
func (s *Solver) phase(v logic.Var) logic.Lit {
	value := s.forced[v]
	if value == logic.Open && s.stable {
		value = s.target.values[v]
	}
	if value == logic.Open {
		value = s.saved[v]
	}
	return v.Pos().NotIf(value == logic.False)
}

// rephase overwrites the saved phases. Successive calls cycle through six choices: the best
// phases, all true, the best phases, all false, the best phases, and the saved phases negated.
func (p *phases) rephase() {
	for v, value := range p.saved {
		switch p.rephased % 6 {
		case 1:
			value = logic.True
		case 3:
			value = logic.False
		case 5:
			value = -value
		default:
			if p.best.values[v] != logic.Open {
				value = p.best.values[v]
			}
			p.best.length = 0
		}
		p.saved[v] = value
	}
	clear(p.target.values)
	p.target.length = 0
	p.rephased++
}
