package bench

import "fmt"

// Failure counts the runs of one configuration or solver that crashed or left no result.
type Failure struct {
	Name         string
	Failed, Runs int
	// First names the first formula on which a run failed, and gives that run's message.
	First string
}

func (f Failure) String() string {
	return fmt.Sprintf("%s failed in %d of %d runs, first on %s", f.Name, f.Failed, f.Runs, f.First)
}

func (f *Failure) count(formula string, p Process) {
	f.Runs++
	if p.Ending != Failed {
		return
	}
	if f.Failed == 0 {
		f.First = formula + ": " + p.Message
	}
	f.Failed++
}

// Failures returns an entry for each configuration and each solver that failed at least once.
func (r *Results) Failures() []Failure {
	var all []Failure
	for _, config := range r.configs {
		f := Failure{Name: config}
		for _, row := range r.rowsOf(config) {
			f.count(row.Formula, row.Process)
		}
		all = append(all, f)
	}
	for _, solver := range r.solvers() {
		f := Failure{Name: solver}
		for _, row := range r.Rows() {
			// A time of zero means that the solver was not started, because the preprocessor had
			// already decided the formula.
			if p := row.Solvers[solver]; p.Seconds > 0 {
				f.count(row.Formula, p)
			}
		}
		all = append(all, f)
	}
	return filter(all, func(f Failure) bool { return f.Failed > 0 })
}

func (r *Results) failureTable() table {
	t := table{
		id:          "failures",
		title:       "Failures",
		note:        "These runs crashed or left no result. Time-outs are not counted here.",
		header:      words("name", "failed", "runs", "first message"),
		textColumns: 4,
	}
	for _, f := range r.Failures() {
		t.add(name(f.Name), integer(f.Failed), integer(f.Runs), name(f.First))
	}
	return t
}
