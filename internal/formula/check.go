package formula

import (
	"errors"
	"fmt"
	"slices"

	"qprep/internal/base/logic"
)

// Check verifies the invariants that must hold between two simplification steps, and returns an
// error that describes the first violation. It reads the whole formula, but changes nothing and
// uses none of the work budget. So a run with checks gives the same result as a run without checks.
func (f *Formula) Check() error {
	if err := f.checkTables(); err != nil {
		return err
	}
	// A refuted formula is not checked further. The step that derived the empty clause may have
	// stopped halfway and left the clauses inconsistent. That is harmless, because nothing reads
	// the clauses again.
	if f.refuted {
		return nil
	}
	if len(f.unsettled.clauses) > 0 || len(f.unsettled.units) > 0 {
		return errors.New("assignments were not followed by Settle")
	}
	if err := f.checkPrefix(); err != nil {
		return err
	}
	occurrences, err := f.checkClauses()
	if err != nil {
		return err
	}
	return f.checkOccurrences(occurrences)
}

// checkTables verifies the lengths of the formula's slices that are indexed by variable or by
// literal.
func (f *Formula) checkTables() error {
	vars := f.Vars()
	if len(f.flags) != vars || len(f.values) != vars || len(f.fates) != vars {
		return fmt.Errorf("a table of the %d variables has another length", vars)
	}
	if len(f.touched) != 2*vars || len(f.occurrences.lists) != 2*vars {
		return fmt.Errorf("a table of the %d literals has another length", 2*vars)
	}
	return nil
}

// checkPrefix verifies the level and the value of each variable that occurs.
func (f *Formula) checkPrefix() error {
	for v := range Var(f.Vars()) {
		level := f.levels[v]
		switch {
		case !f.Occurs(v):
		case f.values[v] != logic.Open:
			return fmt.Errorf("variable %d has a value and still occurs", v)
		case level < f.outer:
			return fmt.Errorf("variable %d is outer to the input's outermost block", v)
		case f.Frozen(v.Pos()) && level != f.outer:
			return fmt.Errorf("the frozen variable %d has left the outermost block", v)
		case f.sets != nil && level.Universal() && f.sets.Variable(level) != v:
			return fmt.Errorf("the universal %d has the level of another universal", v)
		}
	}
	return nil
}

// checkClauses verifies each clause, and the stored counts of clauses, literals and unused arena
// words. It returns, for each literal, the clauses that contain the literal.
func (f *Formula) checkClauses() ([][]Ref, error) {
	occurrences := make([][]Ref, 2*f.Vars())
	var marks Marks
	marks.Fit(f)
	var clauses, literals, garbage int
	for c := Ref(0); c < f.End(); c = f.after(c) {
		if f.Removed(c) {
			garbage += headerWords + f.Size(c)
			continue
		}
		if err := f.checkClause(c, &marks); err != nil {
			return nil, fmt.Errorf("clause %v at %d: %w", f.Lits(c), c, err)
		}
		clauses++
		literals += f.Size(c)
		for _, l := range f.Lits(c) {
			occurrences[l] = append(occurrences[l], c)
		}
	}
	if clauses != f.clauses || literals != f.literals || garbage != f.garbage {
		return nil, fmt.Errorf("there are %d clauses, %d literals and %d removed words, not %d, %d and %d",
			clauses, literals, garbage, f.clauses, f.literals, f.garbage)
	}
	return occurrences, nil
}

func (f *Formula) checkClause(c Ref, marks *Marks) error {
	lits := f.Lits(c)
	if slices.ContainsFunc(lits, func(l Lit) bool { return int(l.Var()) >= f.Vars() }) {
		return errors.New("a variable does not exist")
	}
	marks.Reset(lits...)
	var signs Signs
	for _, l := range lits {
		signs |= Signs(SignatureOf(l)) << (32 * (l & 1))
	}
	switch {
	case len(lits) == 0:
		return errors.New("it is empty, but the formula is not refuted")
	case len(marks.Lits()) < len(lits):
		return errors.New("it repeats a literal")
	case slices.ContainsFunc(lits, func(l Lit) bool { return marks.Has(l.Not()) }):
		return errors.New("it is a tautology")
	case f.hasReducible(lits):
		return errors.New("it is not universally reduced")
	case signs != f.Signs(c):
		return errors.New("its signature is wrong")
	case f.Has(c, Visited|Revisited|deferred):
		return errors.New("a temporary flag is still set")
	}
	return nil
}

// checkOccurrences compares the occurrence lists with the clauses that each literal is in.
func (f *Formula) checkOccurrences(want [][]Ref) error {
	for l, list := range f.occurrences.lists {
		if list.length > list.capacity {
			return fmt.Errorf("the occurrence list of literal %d exceeds its capacity", l)
		}
		stored := f.occurrences.pool[list.start : list.start+list.length]
		live := slices.DeleteFunc(slices.Clone(stored), f.Removed)
		if !slices.Equal(live, want[l]) || int(list.live) != len(live) {
			return fmt.Errorf("literal %d is in the clauses %v, but its list has %v and counts %d",
				l, want[l], live, list.live)
		}
		if v := Lit(l).Var(); f.occurrences.occurring.has(v) != f.Occurs(v) {
			return fmt.Errorf("the set of the occurring variables is wrong about variable %d", v)
		}
	}
	return nil
}
