package bench

// This file counts the variables that each configuration of qprep assigns. A configuration is
// called a method here, as in Lonsing and Biere's paper on failed literal detection.
//
// A run that decides its formula stops at once, often after very few assignments, so its number of
// assignments does not measure the method's strength. The report therefore marks every such run. A
// method that decided the formula never counts as having missed an assignment.

import (
	"maps"
	"slices"
	"strings"

	"qprep/preprocess"
	"qprep/qdimacs"
)

// isProbing reports whether a technique is one of the failed literal methods.
func isProbing(t preprocess.Technique) bool { return strings.HasPrefix(string(t), "fl-") }

// isQBCP reports whether a technique is one of the rules of quantified Boolean constraint
// propagation (QBCP).
func isQBCP(t preprocess.Technique) bool { return t == "unit" || t == "pure" }

// methodRun is the run of one configuration of qprep on one formula. Its field Stats is never nil.
type methodRun struct {
	Row
	// variables is the set of variables that the run fixed.
	variables map[qdimacs.Var]bool
	sources   sources
	// gain is this run's number of assignments minus the number that QBCP alone makes on the same
	// formula. It is undefined if QBCP alone was not run on the formula.
	gain float64
	// unique counts the variables that only this run fixed, compared with the runs of the other
	// methods in assignments.rivals on the same formula. It is NaN if there is no such other run,
	// or if this run's method is not in assignments.rivals.
	unique float64
}

// sources counts the variables that a run fixed, separately for each way of fixing them.
type sources struct {
	// initial counts the variables that QBCP fixed before any other technique changed the formula.
	// Results in format version 1 do not record whether QBCP fixed a variable before or after such
	// a change. For those results, this field counts all variables that QBCP fixed.
	initial float64
	// probed counts the variables that failed literal detection fixed directly, without the
	// variables that were then fixed by propagation.
	probed float64
	// other counts the variables that were fixed directly by a technique other than QBCP and failed
	// literal detection.
	other float64
	// propagated counts the variables that QBCP fixed after failed literal detection or another
	// technique had changed the formula.
	propagated float64
}

func (s *sources) add(fixed preprocess.Fixed) {
	switch {
	case fixed.Propagated:
		s.propagated++
	case isQBCP(fixed.By):
		s.initial++
	case isProbing(fixed.By):
		s.probed++
	default:
		s.other++
	}
}

func newMethodRun(row Row) *methodRun {
	run := &methodRun{Row: row, variables: map[qdimacs.Var]bool{}, gain: undefined, unique: undefined}
	for _, fixed := range row.Stats.Fixed {
		run.variables[fixed.Literal.Var()] = true
		run.sources.add(fixed)
	}
	return run
}

func (m *methodRun) formula() string { return m.Formula }

func (m *methodRun) family() string {
	if m.Family == "" {
		return "unknown"
	}
	return m.Family
}

func (m *methodRun) fixed() float64 { return float64(len(m.Stats.Fixed)) }

func (m *methodRun) gained() float64 { return m.gain }

func (m *methodRun) uniquelyFixed() float64 { return m.unique }

func (m *methodRun) seconds() float64 { return m.Stats.Seconds }

// percent expresses a number of variables as a percentage of the formula's variables.
func (m *methodRun) percent(variables float64) float64 {
	return ratio(100*variables, float64(m.Stats.Before.Variables))
}

// settledPercent returns 100 if the run found the formula's truth value. Otherwise it returns the
// percentage of the formula's variables that the run assigned.
func (m *methodRun) settledPercent() float64 {
	if m.decided() {
		return 100
	}
	return m.percent(m.fixed())
}

// completed reports whether the run reached a fixpoint or a verdict, and so was not cut short by a
// limit.
func (m *methodRun) completed() bool {
	return m.Stats.Stopped == preprocess.StopFixpoint || m.Stats.Stopped == preprocess.StopDecided
}

func (m *methodRun) separatesPropagation() bool { return m.Version >= propagatedVersion }

// canProbe reports whether a failed literal method was enabled in the run.
func (m *methodRun) canProbe() bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(m.Stats.Techniques)), isProbing)
}

// foundByProbes returns the number of variables that failed literal detection fixed directly. The
// result is undefined if the run had no failed literal method enabled.
func (m *methodRun) foundByProbes() float64 {
	if !m.canProbe() {
		return undefined
	}
	return m.sources.probed
}

// thenPropagated returns the number of variables that QBCP fixed after another technique had
// changed the formula. It returns NaN if failed literal detection was disabled in the run. It also
// returns NaN for results in version 1 of the storage format, which lacks this number.
func (m *methodRun) thenPropagated() float64 {
	if !m.canProbe() || !m.separatesPropagation() {
		return undefined
	}
	return m.sources.propagated
}

// propagationsPerProbe returns the mean number of propagations in one failed literal probe. It
// leaves out the SAT-based probes, because they report no propagations.
func (m *methodRun) propagationsPerProbe() float64 {
	var probes, propagations int64
	for technique, stats := range m.Stats.Techniques {
		if isProbing(technique) && technique != "fl-sat" {
			probes += stats.Probes
			propagations += stats.Propagations
		}
	}
	return ratio(float64(propagations), float64(probes))
}

// missedBy counts the variables that this run fixed and that no run in `others` fixed. It returns
// zero if a run in `others` decided the formula. The variables' values are not compared, because
// the value that the pure literal rule assigns can depend on the order of the steps.
func (m *methodRun) missedBy(others ...*methodRun) float64 {
	if slices.ContainsFunc(others, (*methodRun).decided) {
		return 0
	}
	missed := 0.0
	for v := range m.variables {
		if !slices.ContainsFunc(others, func(other *methodRun) bool { return other.variables[v] }) {
			missed++
		}
	}
	return missed
}

// starred returns the table cell c, marked with a star if the run decided its formula.
func (m *methodRun) starred(c cell) cell {
	c.decided = m.decided()
	return c
}

// assignments holds the data about the variables that qprep fixed, for every run that recorded
// qprep's statistics.
type assignments struct {
	// runs is ordered by formula and then by method.
	runs  []*methodRun
	index map[rowKey]*methodRun
	// methods lists every configuration whose runs recorded qprep's statistics.
	methods []string
	// compared lists the methods (configurations of qprep) that the report compares with each
	// other. A method is listed if it uses no technique other than QBCP and failed literal
	// detection. If no method qualifies, all methods are listed.
	compared []string
	// rivals lists the methods that take part when the report counts the variables that only one
	// method fixed. It is `compared` without the combined methods, such as abs+sat. A combined
	// method fixes every variable that its components fix, so its components would all get a count
	// of zero. If fewer than two methods would remain, `rivals` equals `compared`.
	rivals []string
	// baseline is the name of the method that runs only QBCP. It is "" if there is no such method.
	baseline string
}

func (r *Results) assignments() assignments {
	a := assignments{index: map[rowKey]*methodRun{}}
	for _, row := range filter(r.Rows(), Row.hasStats) {
		run := newMethodRun(row)
		a.runs = append(a.runs, run)
		a.index[rowKey{formula: row.Formula, config: row.Config}] = run
	}
	a.classifyMethods(r.configs)
	for _, run := range a.runs {
		if qbcp := a.run(run.Formula, a.baseline); qbcp != nil && qbcp != run {
			run.gain = run.fixed() - qbcp.fixed()
		}
		if others := a.rivalRuns(run); len(others) > 0 {
			run.unique = run.missedBy(others...)
		}
	}
	return a
}

// classifyMethods fills a.methods, a.compared, a.rivals and a.baseline. It classifies each
// configuration by the techniques that were enabled in its runs.
func (a *assignments) classifyMethods(configs []string) {
	a.methods = filter(configs, func(config string) bool { return len(a.runsOf(config)) > 0 })
	for _, method := range a.methods {
		techniques := a.techniquesOf(method)
		probing := count(techniques, isProbing)
		qbcp := count(techniques, isQBCP)
		if probing+qbcp < len(techniques) {
			continue
		}
		a.compared = append(a.compared, method)
		if probing <= 1 {
			a.rivals = append(a.rivals, method)
		}
		isFullQBCP := probing == 0 && qbcp == 2
		if isFullQBCP && a.baseline == "" {
			a.baseline = method
		}
	}
	if len(a.compared) == 0 {
		a.compared = a.methods
	}
	if len(a.rivals) < 2 {
		a.rivals = a.compared
	}
}

func (a assignments) techniquesOf(method string) []preprocess.Technique {
	enabled := map[preprocess.Technique]preprocess.TechniqueStats{}
	for _, run := range a.runsOf(method) {
		maps.Copy(enabled, run.Stats.Techniques)
	}
	return slices.Collect(maps.Keys(enabled))
}

// run returns a method's run on a formula. It returns nil if there is no such run.
func (a assignments) run(formula, method string) *methodRun {
	return a.index[rowKey{formula: formula, config: method}]
}

func (a assignments) runsOf(method string) []*methodRun {
	return filter(a.runs, func(run *methodRun) bool { return run.Config == method })
}

// runsOn returns the method's run on each of the formulas. The method must have run on all of these
// formulas.
func (a assignments) runsOn(formulas []string, method string) []*methodRun {
	return convert(formulas, func(formula string) *methodRun { return a.run(formula, method) })
}

// rivalRuns returns the runs of the other methods in a.rivals on the same formula as `run`. The
// report uses these runs to count the variables that only `run` fixed. The result is nil if the
// method of `run` is not in a.rivals.
func (a assignments) rivalRuns(run *methodRun) []*methodRun {
	if !slices.Contains(a.rivals, run.Config) {
		return nil
	}
	var others []*methodRun
	for _, method := range a.rivals {
		if other := a.run(run.Formula, method); other != nil && other != run {
			others = append(others, other)
		}
	}
	return others
}

func (a assignments) formulas() []string {
	return slices.Compact(convert(a.runs, (*methodRun).formula))
}

// completedBy returns the formulas on which each of the given methods reached a fixpoint or a
// verdict.
func (a assignments) completedBy(methods ...string) []string {
	return filter(a.formulas(), func(formula string) bool {
		return !slices.ContainsFunc(methods, func(method string) bool {
			run := a.run(formula, method)
			return run == nil || !run.completed()
		})
	})
}

// undecidedBy returns those formulas that none of the methods decided.
func (a assignments) undecidedBy(formulas, methods []string) []string {
	return filter(formulas, func(formula string) bool {
		return !slices.ContainsFunc(methods, func(method string) bool {
			return a.run(formula, method).decided()
		})
	})
}

// runGroup is one method's runs on one formula, or on the formulas of one family.
type runGroup struct {
	name, method string
	runs         []*methodRun
}

// groups returns the runs of the given methods, grouped by name and method. nameOf supplies the
// name for a run, such as the family of the run's formula. The groups are ordered by name and then
// by method.
func (a assignments) groups(methods []string, nameOf func(*methodRun) string) []runGroup {
	runsByName := map[string][]*methodRun{}
	for _, run := range a.runs {
		runsByName[nameOf(run)] = append(runsByName[nameOf(run)], run)
	}
	var groups []runGroup
	for _, name := range slices.Sorted(maps.Keys(runsByName)) {
		for _, method := range methods {
			runs := filter(runsByName[name], func(run *methodRun) bool { return run.Config == method })
			if len(runs) > 0 {
				groups = append(groups, runGroup{name: name, method: method, runs: runs})
			}
		}
	}
	return groups
}

// exceptBaseline returns the given methods without the baseline method, which runs only QBCP.
func (a assignments) exceptBaseline(methods []string) []string {
	return filter(methods, func(method string) bool { return method != a.baseline })
}
