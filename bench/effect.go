package bench

// This file computes the report's versions of Tables 2 and 3 of Lonsing and Biere's paper on failed
// literal detection. As in the paper, a formula is included only if each compared method reached a
// fixpoint on it or decided it.

import (
	"fmt"
	"slices"
)

// effectTable returns Table 2 of Lonsing and Biere's paper on failed literal detection, which shows
// how many variables each method fixes. It has a column for each method.
func (a assignments) effectTable() table {
	t := table{
		id:          "fixed",
		title:       "Table 2: fixed assignments",
		header:      slices.Concat(words("per formula"), names(a.compared)),
		textColumns: 1,
	}
	formulas := a.completedBy(a.compared...)
	if len(formulas) == 0 {
		return t
	}
	undecided := a.undecidedBy(formulas, a.compared)
	t.note = fmt.Sprintf("On the %s that every method decided or took to a fixed point. "+
		"A run stops when it decides its formula, and then fixes few variables. So the lines marked "+
		"undecided count only the %s that no method decided.",
		plural(len(formulas), "formula"), plural(len(undecided), "formula"))

	addLine := func(label string, formulas []string, figure func([]*methodRun) cell) {
		row := words(label)
		for _, method := range a.compared {
			row = append(row, figure(a.runsOn(formulas, method)))
		}
		t.add(row...)
	}
	addMeanAndMedian := func(label string, formulas []string, measure func(*methodRun) float64) {
		addLine("mean "+label, formulas, func(runs []*methodRun) cell {
			return decimal(sampleOf(runs, measure).mean(), 2)
		})
		addLine("median "+label, formulas, func(runs []*methodRun) cell {
			return decimal(sampleOf(runs, measure).median(), 1)
		})
	}
	addLine("decided (total)", formulas, func(runs []*methodRun) cell {
		return integer(count(runs, (*methodRun).decided))
	})
	addMeanAndMedian("fixed", formulas, (*methodRun).fixed)
	addMeanAndMedian("found by probes", formulas, (*methodRun).foundByProbes)
	addMeanAndMedian("added by propagation", formulas, (*methodRun).thenPropagated)
	addMeanAndMedian("gain over QBCP", formulas, (*methodRun).gained)
	if len(undecided) < len(formulas) {
		addMeanAndMedian("gain, undecided", undecided, (*methodRun).gained)
	}
	addMeanAndMedian("seconds", formulas, (*methodRun).seconds)
	addMeanAndMedian("propagations/probe", formulas, (*methodRun).propagationsPerProbe)
	return t
}

// pairTable returns Table 3 of Lonsing and Biere's paper on failed literal detection, which
// compares the assignments of two methods. It has a row for each pair of methods that both ran to
// completion on some formula. The method that runs only QBCP is left out, because effectTable
// already compares every method with QBCP.
func (a assignments) pairTable() table {
	t := table{
		id:    "unique",
		title: "Table 3: assignments unique to one of a pair",
		note: "On the formulas that both methods completed with different results; cells are A:B. " +
			"A variable is unique to one method if the other method neither fixed it nor decided the " +
			"formula. A method is ahead on a formula if it alone decided it, or else has more unique " +
			"variables.",
		header: words("A", "B", "differ", "alone decided", "ahead", "total unique", "mean", "median",
			"mean A-B", "median A-B"),
		textColumns: 2,
	}
	methods := a.exceptBaseline(a.compared)
	for i, methodA := range methods {
		for _, methodB := range methods[i+1:] {
			if formulas := a.completedBy(methodA, methodB); len(formulas) > 0 {
				t.add(a.pairRow(methodA, methodB, formulas)...)
			}
		}
	}
	return t
}

// pairSide holds the statistics of one of the two methods that a row of pairTable compares.
type pairSide struct {
	aloneDecided, ahead int
	// unique has an entry for each formula on which the two methods' results differ. The entry
	// counts the variables that this method fixed and the other method missed.
	unique sample
}

func (s *pairSide) add(own, other *methodRun) {
	unique := own.missedBy(other)
	s.unique = append(s.unique, unique)
	aloneDecided := own.decided() && !other.decided()
	if aloneDecided {
		s.aloneDecided++
	}
	if aloneDecided || unique > other.missedBy(own) {
		s.ahead++
	}
}

func differ(a, b *methodRun) bool {
	return a.decided() != b.decided() || a.missedBy(b) > 0 || b.missedBy(a) > 0
}

func (a assignments) pairRow(methodA, methodB string, formulas []string) []cell {
	var sideA, sideB pairSide
	var differences sample
	for _, formula := range formulas {
		runA := a.run(formula, methodA)
		runB := a.run(formula, methodB)
		if differ(runA, runB) {
			sideA.add(runA, runB)
			sideB.add(runB, runA)
			differences = append(differences, runA.missedBy(runB)-runB.missedBy(runA))
		}
	}
	return []cell{
		name(methodA), name(methodB), integer(len(differences)),
		versus(float64(sideA.aloneDecided), float64(sideB.aloneDecided), 0),
		versus(float64(sideA.ahead), float64(sideB.ahead), 0),
		versus(sideA.unique.sum(), sideB.unique.sum(), 0),
		versus(sideA.unique.mean(), sideB.unique.mean(), 1),
		versus(sideA.unique.median(), sideB.unique.median(), 1),
		decimal(differences.mean(), 1), decimal(differences.median(), 1),
	}
}

// versus returns the table cell "a:b". It returns a dash if both numbers are NaN.
func versus(a, b float64, places int) cell {
	left := decimal(a, places)
	right := decimal(b, places)
	if left == dash && right == dash {
		return dash
	}
	return word(left.text + ":" + right.text)
}
