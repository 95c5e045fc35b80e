package bench

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"qprep/preprocess"
	"qprep/qdimacs"
)

// tables returns the cost of each configuration, the fixed assignments, and the three tables of Lonsing and Biere's
// paper on failed literals. Those without rows are left out.
func (r *Results) tables() []table {
	a := r.assignments()
	all := []table{r.costs(), r.failures(), a.byFamily(), a.overTime(), a.byBlock(), r.solved(), r.fixed(), r.unique(), a.byFormula()}
	return slices.DeleteFunc(all, func(t table) bool { return len(t.Rows) < 2 })
}

// WriteTables prints the tables, but for the long ones.
func (r *Results) WriteTables(w io.Writer) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, t := range slices.DeleteFunc(r.tables(), func(t table) bool { return t.long }) {
		text := t.Title + ". " + t.Note + "\n"
		for _, row := range t.Rows {
			text += strings.Join(row, "\t") + "\n"
		}
		if _, err := io.WriteString(out, text+"\n"); err != nil {
			return err
		}
	}
	return out.Flush()
}

func (r *Results) costs() table {
	t := table{Title: "Preprocessing", Note: "Seconds of wall clock, and of all cores under CPU; literals are those left in undecided formulas."}
	t.add("config\tformulas\tdecided\tno output\ttotal\tCPU\tmedian\tgeom. mean\tmax\tpeak MB\tliterals")
	for _, config := range r.configs {
		var seconds sample
		var decided, failed, literals int
		var peak, cpu float64
		for _, row := range r.of(config) {
			seconds = append(seconds, row.Seconds)
			peak = max(peak, row.PeakMB)
			cpu = cpu + row.CPUSeconds
			if row.Ending != Finished {
				failed++
			}
			if row.Truth != qdimacs.Unknown {
				decided++
			} else {
				literals += row.Literals
			}
		}
		if len(seconds) > 0 {
			t.add("%s\t%d\t%d\t%d\t%.1f\t%v\t%.3f\t%.4f\t%.2f\t%.0f\t%d", config, len(seconds), decided, failed,
				seconds.sum(), cpuTime(cpu), seconds.median(), seconds.geometricMean(), slices.Max(seconds), peak, literals)
		}
	}
	return t
}

func (r *Results) solved() table {
	t := table{Title: "Table 1: solved formulas"}
	t.Note = "Mean seconds include preprocessing and time-outs; lost are those that the solver solves on the input but not after this."
	t.add("config\tsolver\tsolved\ttrue\tfalse\tseconds\tCPU\tpreprocessing\tlost\ttimed out\tfailed")
	for _, solver := range r.solversOrNone() {
		for _, config := range r.configs {
			var total, own, cpu sample
			counts := map[qdimacs.Truth]int{}
			lost := "-"
			losses := 0
			endings := map[Ending]int{}
			for _, row := range r.of(config) {
				if _, ran := row.Solvers[solver]; !ran && solver != "" {
					continue
				}
				truth, seconds := row.after(solver)
				total = append(total, seconds)
				own = append(own, row.Seconds)
				cpu = append(cpu, row.CPUSeconds+row.Solvers[solver].CPUSeconds)
				counts[truth]++
				endings[cmp.Or(row.Solvers[solver].Ending, row.Ending)]++
				if before, ran := r.rows[rowKey{row.Formula, "none"}].Solvers[solver]; ran {
					if before.Truth != qdimacs.Unknown && truth == qdimacs.Unknown {
						losses++
					}
					lost = strconv.Itoa(losses)
				}
			}
			if len(total) > 0 {
				t.add("%s\t%s\t%d\t%d\t%d\t%.2f\t%v\t%.2f\t%s\t%d\t%d", config, cmp.Or(solver, "-"), counts[qdimacs.True]+counts[qdimacs.False],
					counts[qdimacs.True], counts[qdimacs.False], total.mean(), cpuTime(cpu.mean()), own.mean(), lost, endings[TimedOut], endings[Failed])
			}
		}
	}
	return t
}

// probing returns the configurations of qprep that only assign variables, if
// there are any, and else all of qprep's.
func (r *Results) probing() []string {
	var own, assigning []string
	for _, config := range r.configs {
		rows := r.of(config)
		at := slices.IndexFunc(rows, func(row Row) bool { return row.Stats != nil })
		if at < 0 {
			continue
		}
		own = append(own, config)
		assigning = append(assigning, config)
		for name := range rows[at].Stats.Techniques {
			if name != "unit" && name != "pure" && !strings.HasPrefix(string(name), "fl-") {
				assigning = assigning[:len(assigning)-1]
				break
			}
		}
	}
	if len(assigning) > 0 {
		return assigning
	}
	return own
}

// completed returns the formulas that all the configurations took to a fixed
// point. A verdict ends a run wherever it happens to be, so it does not count.
func (r *Results) completed(configs ...string) []string {
	var formulas []string
	for _, row := range r.of(configs[0]) {
		if !slices.ContainsFunc(configs, func(config string) bool {
			stats := r.rows[rowKey{row.Formula, config}].Stats
			return stats == nil || stats.Stopped != preprocess.StopFixpoint
		}) {
			formulas = append(formulas, row.Formula)
		}
	}
	return formulas
}

func (r *Results) fixed() table {
	t := table{Title: "Table 2: fixed assignments"}
	configs := r.probing()
	if len(configs) == 0 {
		return t
	}
	formulas := r.completed(configs...)
	if len(formulas) == 0 {
		return t
	}
	t.Note = fmt.Sprintf("On the %d formulas that all took to a fixed point.", len(formulas))
	t.add("config\tmean fixed\tmedian\tmean seconds\tmedian\tmean propagations/probe\tmedian")
	for _, config := range configs {
		var fixed, seconds, perProbe sample
		for _, formula := range formulas {
			stats := r.rows[rowKey{formula, config}].Stats
			fixed = append(fixed, float64(len(stats.Fixed)))
			seconds = append(seconds, stats.Seconds)
			var probes, propagations int64
			for _, technique := range stats.Techniques {
				probes = probes + technique.Probes
				propagations = propagations + technique.Propagations
			}
			if propagations > 0 {
				perProbe = append(perProbe, float64(propagations)/float64(probes))
			}
		}
		t.add("%s\t%.2f\t%.1f\t%.3f\t%.3f\t%.2f\t%.2f", config, fixed.mean(), fixed.median(), seconds.mean(), seconds.median(), perProbe.mean(), perProbe.median())
	}
	return t
}

// onlyIn counts the variables that a fixes and the others do not. Values are not
// compared: a pure literal's depends on the order of the steps.
func onlyIn(a *preprocess.Stats, others ...*preprocess.Stats) (count float64) {
	other := map[qdimacs.Var]bool{}
	for _, b := range others {
		for _, fixed := range b.Fixed {
			other[fixed.Literal.Var()] = true
		}
	}
	for _, fixed := range a.Fixed {
		if !other[fixed.Literal.Var()] {
			count++
		}
	}
	return count
}

func (r *Results) unique() table {
	t := table{Title: "Table 3: assignments unique to one of a pair", Note: "On the formulas that both took to different fixed points; each cell is A : B."}
	t.add("A : B\tformulas\twith more unique\ttotal unique\tmean\tmedian\tmean A-B\tmedian A-B")
	configs := r.probing()
	for i, a := range configs {
		for _, b := range configs[i+1:] {
			formulas := r.completed(a, b)
			// A row of zeros would say that the two agree.
			if len(formulas) == 0 {
				continue
			}
			var left, right, difference sample
			wins := map[int]int{}
			for _, formula := range formulas {
				statsA := r.rows[rowKey{formula, a}].Stats
				statsB := r.rows[rowKey{formula, b}].Stats
				if x, y := onlyIn(statsA, statsB), onlyIn(statsB, statsA); x+y > 0 {
					left = append(left, x)
					right = append(right, y)
					difference = append(difference, x-y)
					wins[cmp.Compare(x, y)]++
				}
			}
			t.add("%s : %s\t%d\t%d : %d\t%.0f : %.0f\t%.2f : %.2f\t%.1f : %.1f\t%.2f\t%.1f", a, b, len(left), wins[1], wins[-1],
				left.sum(), right.sum(), left.mean(), right.mean(), left.median(), right.median(), difference.mean(), difference.median())
		}
	}
	return t
}
