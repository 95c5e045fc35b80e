package bench

import (
	"cmp"
	"fmt"
)

// Failure sums up the runs of one configuration or solver that crashed or left no result.
type Failure struct {
	Name         string
	Failed, Runs int
	// First is the message of the first, with its formula.
	First string
}

func (f Failure) String() string {
	return fmt.Sprintf("%s failed in %d of %d runs, first on %s", f.Name, f.Failed, f.Runs, f.First)
}

// Failures returns those of each configuration and solver that has any.
func (r *Results) Failures() (failures []Failure) {
	count := func(name string, processOf func(Row) (p Process, ran bool)) {
		f := Failure{Name: name}
		for _, row := range r.Rows() {
			if p, ran := processOf(row); ran {
				f.Runs++
				if p.Ending == Failed {
					f.Failed, f.First = f.Failed+1, cmp.Or(f.First, row.Formula+": "+p.Message)
				}
			}
		}
		if f.Failed > 0 {
			failures = append(failures, f)
		}
	}
	for _, config := range r.configs {
		count(config, func(row Row) (Process, bool) { return row.Process, row.Config == config })
	}
	for _, solver := range r.solvers() {
		// A solver is not started on a formula that is decided.
		count(solver, func(row Row) (Process, bool) { return row.Solvers[solver], row.Solvers[solver].Seconds > 0 })
	}
	return failures
}

func (r *Results) failures() table {
	t := table{Title: "Failures", Note: "Runs that crashed or left no result. They are not time-outs.", text: true}
	t.add("name\tfailed\truns\tfirst message")
	for _, f := range r.Failures() {
		t.add("%s\t%d\t%d\t%s", f.Name, f.Failed, f.Runs, f.First)
	}
	return t
}
