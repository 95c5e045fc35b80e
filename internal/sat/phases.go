package sat

import (
	"cmp"

	"qprep/internal/base/logic"
)

// phases holds the values that decisions try, by variable.
type phases struct {
	forced []logic.Value // set by Insist
	saved  []logic.Value // the last value
	target []logic.Value // on the longest trail without a conflict since the last rephase
	best   []logic.Value // likewise, since it was last used

	targetLength, bestLength int
	rephased                 int
}

func (p *phases) addPhases() {
	p.forced = append(p.forced, logic.Open)
	p.saved = append(p.saved, logic.False)
	p.target = append(p.target, logic.Open)
	p.best = append(p.best, logic.Open)
}

func (s *Solver) phase(v logic.Var) logic.Lit {
	value := s.saved[v]
	if s.stable {
		value = cmp.Or(s.target[v], value)
	}
	return v.Pos().NotIf(cmp.Or(s.forced[v], value) == logic.False)
}

// remember records the part of the trail that has no conflict, if it is the
// longest so far.
func (p *phases) remember(trail []logic.Lit) {
	record := func(into []logic.Value, length *int) {
		if len(trail) > *length {
			*length = len(trail)
			for _, l := range trail {
				into[l.Var()] = logic.ValueOf(!l.Negative())
			}
		}
	}
	record(p.target, &p.targetLength)
	record(p.best, &p.bestLength)
}

// rephase cycles the saved values through best, all true, best, all false,
// best and flipped.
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
			value = cmp.Or(p.best[v], value)
			p.bestLength = 0
		}
		p.saved[v] = value
	}
	clear(p.target)
	p.targetLength = 0
	p.rephased++
}
