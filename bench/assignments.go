package bench

// This file counts the assignments that qprep's configurations fix. A configuration is called a
// method here, as in Lonsing and Biere's paper on failed literal detection.
//
// A run that decides its formula stops at once, often after very few assignments. Its count is
// then no measure of its strength. So the report marks every such run, and no assignment counts
// as missed by a method that decided the formula.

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

// methodRun is one method's run on one formula. Its Stats is never nil.
type methodRun struct {
	Row
	// variables is the set of variables that the run fixed.
	variables map[qdimacs.Var]bool
	sources   sources
	// gain is the number of assignments minus the number that QBCP alone makes. It is undefined
	// if QBCP alone was not run on the formula.
	gain float64
	// unique counts the variables that no rival method fixed. It is undefined if the method is
	// not among the rivals, or if no other rival ran on the formula.
	unique float64
}

// sources counts a run's assignments by how they were found.
type sources struct {
	// initial counts what QBCP fixed in the input. In rows of version 1, it also includes what
	// later rows count as propagated.
	initial float64
	// probed counts what the failed literal methods found themselves.
	probed float64
	// other counts what the remaining techniques found themselves.
	other float64
	// propagated counts what QBCP fixed after a probe or another technique changed the formula.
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

// settledPercent is the percentage of variables fixed, or 100 if the run decided the formula.
func (m *methodRun) settledPercent() float64 {
	if m.decided() {
		return 100
	}
	return m.percent(m.fixed())
}

// completed reports whether the run had nothing left to do, and was not cut short by a limit.
func (m *methodRun) completed() bool {
	return m.Stats.Stopped == preprocess.StopFixpoint || m.Stats.Stopped == preprocess.StopDecided
}

func (m *methodRun) separatesPropagation() bool { return m.Version >= propagatedVersion }

// canProbe reports whether a failed literal method was enabled in the run.
func (m *methodRun) canProbe() bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(m.Stats.Techniques)), isProbing)
}

// foundByProbes is undefined for a method that does not probe.
func (m *methodRun) foundByProbes() float64 {
	if !m.canProbe() {
		return undefined
	}
	return m.sources.probed
}

// thenPropagated is undefined for a method that does not probe, and in rows of version 1.
func (m *methodRun) thenPropagated() float64 {
	if !m.canProbe() || !m.separatesPropagation() {
		return undefined
	}
	return m.sources.propagated
}

// propagationsPerProbe covers only probes that use QBCP. A SAT call reports no propagations.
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

// missedBy counts the run's variables that none of the other runs fixed. It is zero if one of the
// other runs decided the formula. Values are not compared, because the value of a pure literal
// can depend on the order of the steps.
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

// starred returns a cell for one of the run's figures, marked if the run decided its formula.
func (m *methodRun) starred(c cell) cell {
	c.decided = m.decided()
	return c
}

// assignments holds every run that has statistics.
type assignments struct {
	// runs is ordered by formula and then by method.
	runs  []*methodRun
	index map[rowKey]*methodRun
	// methods lists every configuration that has statistics.
	methods []string
	// compared lists the methods that only assign variables, or all methods if no method does.
	compared []string
	// rivals lists the compared methods among which unique assignments are counted. It leaves out
	// combinations such as abs+sat, which would make the count zero for each of their parts.
	rivals []string
	// baseline is the method that runs QBCP alone, or "" if no method does.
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

// classifyMethods sets methods, compared, rivals and baseline by the techniques that each
// configuration had enabled.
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

// run returns a method's run on a formula, or nil.
func (a assignments) run(formula, method string) *methodRun {
	return a.index[rowKey{formula: formula, config: method}]
}

func (a assignments) runsOf(method string) []*methodRun {
	return filter(a.runs, func(run *methodRun) bool { return run.Config == method })
}

// runsOn returns a method's runs on formulas that it is known to have run on.
func (a assignments) runsOn(formulas []string, method string) []*methodRun {
	return convert(formulas, func(formula string) *methodRun { return a.run(formula, method) })
}

// rivalRuns returns the other rivals' runs on the same formula, if the run's method is a rival.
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

// completedBy returns the formulas on which every one of the methods came to completion.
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

// groups divides the methods' runs by the name that nameOf gives them. The groups are ordered by
// name and then by method.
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

// exceptBaseline returns the methods other than QBCP alone.
func (a assignments) exceptBaseline(methods []string) []string {
	return filter(methods, func(method string) bool { return method != a.baseline })
}
