package bench

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"qprep/preprocess"
)

// methodRun is what one of qprep's configurations fixed in one formula.
type methodRun struct {
	Row
	// only counts the variables that no other of the compared methods fixed there.
	only int
}

func (m methodRun) family() string { return cmp.Or(m.Family, "unknown") }

// share is the percentage of the formula's variables that were fixed.
func (m methodRun) share() float64 {
	return 100 * float64(len(m.Stats.Fixed)) / float64(max(m.Stats.Before.Variables, 1))
}

// assignments has the runs with statistics, by formula and then by method.
type assignments struct {
	runs []methodRun
	// compared has those of the methods among which unique assignments are counted.
	methods, compared []string
}

func (r *Results) assignments() assignments {
	a := assignments{compared: r.probing()}
	for _, row := range r.Rows() {
		if row.Stats == nil {
			continue
		}
		run := methodRun{Row: row}
		others := []*preprocess.Stats(nil)
		for _, method := range a.compared {
			if other := r.rows[rowKey{row.Formula, method}].Stats; method != row.Config && other != nil {
				others = append(others, other)
			}
		}
		if len(others) > 0 && slices.Contains(a.compared, row.Config) {
			run.only = int(onlyIn(row.Stats, others...))
		}
		a.runs = append(a.runs, run)
	}
	a.methods = slices.DeleteFunc(slices.Clone(r.configs), func(config string) bool { return len(a.of(config)) == 0 })
	return a
}

func (a assignments) of(method string) []methodRun {
	return slices.DeleteFunc(slices.Clone(a.runs), func(run methodRun) bool { return run.Config != method })
}

// onlyCell prints a count of unique assignments, or a dash for a method that is compared with none.
func (a assignments) onlyCell(method string, count int) string {
	if len(a.compared) < 2 || !slices.Contains(a.compared, method) {
		return "-"
	}
	return strconv.Itoa(count)
}

func (a assignments) onlyNote() string {
	return "Only this counts the variables that no other of " + plain(strings.Join(a.compared, ", ")) + " fixed."
}

func (a assignments) byFormula() table {
	t := table{Title: "Fixed assignments by formula", file: "fixed-by-formula", long: true}
	t.Note = "A run that decides its formula stops there. " + a.onlyNote()
	t.add("formula\tfamily\tmethod\tvariables\tfixed\t%% of variables\tonly this\tseconds\tstopped")
	for _, run := range a.runs {
		t.add("%s\t%s\t%s\t%d\t%d\t%.2f\t%s\t%.3f\t%s", run.Formula, run.family(), run.Config, run.Stats.Before.Variables, len(run.Stats.Fixed),
			run.share(), a.onlyCell(run.Config, run.only), run.Stats.Seconds, string(run.Stats.Stopped))
	}
	return t
}

// group sums up a method's runs on some formulas.
type group struct {
	shares               sample
	fixed, only, withAny int
}

// groups returns the sorted names that the runs get, and a group for each name and method.
func (a assignments) groups(nameOf func(methodRun) string) (names []string, groups map[[2]string]group) {
	groups = map[[2]string]group{}
	for _, run := range a.runs {
		key := [2]string{nameOf(run), run.Config}
		fixed := len(run.Stats.Fixed)
		g := groups[key]
		names = append(names, key[0])
		groups[key] = group{append(g.shares, run.share()), g.fixed + fixed, g.only + run.only, g.withAny + min(fixed, 1)}
	}
	slices.Sort(names)
	return slices.Compact(names), groups
}

func (a assignments) byFamily() table {
	t := table{Title: "Fixed assignments by family", file: "fixed-by-family"}
	t.Note = "A family is a folder; the share is the mean over its formulas. " + a.onlyNote()
	t.add("family\tmethod\tformulas\twith any\tfixed\t%% of variables\tonly this")
	families, groups := a.groups(methodRun.family)
	for _, family := range families {
		for _, method := range a.methods {
			if g, ran := groups[[2]string{family, method}]; ran {
				t.add("%s\t%s\t%d\t%d\t%d\t%.2f\t%s", family, method, len(g.shares), g.withAny, g.fixed, g.shares.mean(), a.onlyCell(method, g.only))
			}
		}
	}
	return t
}

// located returns a method's assignments that have a block and a time, which those of older results lack.
func (a assignments) located(method string) (all []preprocess.Fixed) {
	for _, run := range a.of(method) {
		all = append(all, run.Stats.Fixed...)
	}
	return slices.DeleteFunc(all, func(fixed preprocess.Fixed) bool { return fixed.Seconds == 0 })
}

// growth returns moments from the first assignment to the last, and for each method how many it had made by then.
func (a assignments) growth() (moments sample, counts map[string]sample) {
	first := math.Inf(1)
	last := 0.0
	times := map[string]sample{}
	for _, method := range a.methods {
		for _, fixed := range a.located(method) {
			first = min(first, fixed.Seconds)
			last = max(last, fixed.Seconds)
			times[method] = append(times[method], fixed.Seconds)
		}
		slices.Sort(times[method])
	}
	counts = map[string]sample{}
	for step := 0; last > 0 && (moments == nil || moments[len(moments)-1] < last); step++ {
		if moment := [...]float64{1, 2, 5}[step%3] * math.Pow10(step/3) / 1e4; moment >= first {
			moments = append(moments, moment)
			for _, method := range a.methods {
				counts[method] = append(counts[method], float64(sort.Search(len(times[method]), func(i int) bool { return times[method][i] > moment })))
			}
		}
	}
	return moments, counts
}

// methodColumns returns a table with a row for each key and a column for each method.
func (a assignments) methodColumns(t table, key string, keys sample, counts map[string]sample) table {
	t.add("%s", key)
	for _, k := range keys {
		t.add("%s", strconv.FormatFloat(k, 'f', -1, 64))
	}
	for _, method := range a.methods {
		t.Rows[0] = append(t.Rows[0], plain(method))
		for i, count := range counts[method] {
			t.Rows[i+1] = append(t.Rows[i+1], strconv.Itoa(int(count)))
		}
	}
	return t
}

func (a assignments) overTime() table {
	moments, counts := a.growth()
	t := table{Title: "Fixed assignments over time", Note: "The number on all formulas together, had each run been stopped then.", file: "fixed-over-time"}
	return a.methodColumns(t, "seconds", moments, counts)
}

// blocks returns the blocks that have assignments, and for each method how many each has.
func (a assignments) blocks() (blocks sample, counts map[string]sample) {
	counts = map[string]sample{}
	inBlock := map[float64]map[string]float64{}
	for _, method := range a.methods {
		for _, fixed := range a.located(method) {
			if inBlock[float64(fixed.Block)] == nil {
				inBlock[float64(fixed.Block)] = map[string]float64{}
			}
			inBlock[float64(fixed.Block)][method]++
		}
	}
	blocks = slices.Sorted(maps.Keys(inBlock))
	for _, block := range blocks {
		for _, method := range a.methods {
			counts[method] = append(counts[method], inBlock[block][method])
		}
	}
	return blocks, counts
}

func (a assignments) byBlock() table {
	const longestOnTerminal = 20
	blocks, counts := a.blocks()
	t := table{Title: "Fixed assignments by block", Note: "The number on all formulas together; blocks count from the outermost.", file: "fixed-by-block"}
	t.long = len(blocks) > longestOnTerminal
	return a.methodColumns(t, "block", blocks, counts)
}
