package bench

import (
	"cmp"
	"maps"
	"slices"
)

type rowKey struct{ formula, config string }

// Results holds the results of a benchmark, as at most one Row for each pair of a formula and a
// configuration.
type Results struct {
	rows map[rowKey]Row
	// configs lists the configurations in order of first appearance.
	configs []string
	origins []Origin
}

func newResults() *Results { return &Results{rows: map[rowKey]Row{}} }

func (r *Results) add(row Row) {
	r.rows[rowKey{formula: row.Formula, config: row.Config}] = row
	if !slices.Contains(r.configs, row.Config) {
		r.configs = append(r.configs, row.Config)
	}
}

func (r *Results) row(formula, config string) (Row, bool) {
	row, found := r.rows[rowKey{formula: formula, config: config}]
	return row, found
}

// nameIsTaken reports whether the results already have a formula with this name but with a
// different SHA-256 hash. If either hash is missing, the two formulas count as the same.
func (r *Results) nameIsTaken(name, sha256 string) bool {
	for _, config := range r.configs {
		row, found := r.row(name, config)
		if found && sha256 != "" && row.SHA256 != "" && row.SHA256 != sha256 {
			return true
		}
	}
	return false
}

// Rows returns the record of every run, ordered by formula and then by configuration.
func (r *Results) Rows() []Row {
	return slices.SortedFunc(maps.Values(r.rows), func(a, b Row) int {
		if a.Formula != b.Formula {
			return cmp.Compare(a.Formula, b.Formula)
		}
		return slices.Index(r.configs, a.Config) - slices.Index(r.configs, b.Config)
	})
}

// rowsOf returns one configuration's rows, ordered by formula.
func (r *Results) rowsOf(config string) []Row {
	var rows []Row
	for _, row := range r.rows {
		if row.Config == config {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b Row) int { return cmp.Compare(a.Formula, b.Formula) })
	return rows
}

// rowPair holds two configurations' rows for the same formula.
type rowPair struct{ a, b Row }

// pairs returns the rows of configA and configB, paired by formula. It includes only the formulas
// for which both rows have a result for the solver.
func (r *Results) pairs(configA, configB, solver string) []rowPair {
	var pairs []rowPair
	for _, a := range r.rowsOf(configA) {
		b, found := r.row(a.Formula, configB)
		if found && a.includes(solver) && b.includes(solver) {
			pairs = append(pairs, rowPair{a: a, b: b})
		}
	}
	return pairs
}

// solvers returns the sorted names of the solvers that ran.
func (r *Results) solvers() []string {
	names := map[string]bool{}
	for _, row := range r.rows {
		for name := range row.Solvers {
			names[name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// solversOrNone returns the names of the solvers that ran. If no solver ran, the result has the
// single placeholder noSolver.
func (r *Results) solversOrNone() []string {
	if solvers := r.solvers(); len(solvers) > 0 {
		return solvers
	}
	return []string{noSolver}
}
