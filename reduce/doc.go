// Package reduce has the techniques that shorten clauses, remove variables or move them outward:
// subsumption, equivalences, gates, variable elimination, universal expansion, dependency schemes,
// symmetry breaking and SAT checks. Each technique has a file that opens with its description.
//
// The comments say "inner" and "outer" as for a QBF. In a DQBF, a variable is "not inner to y" if it
// is a universal in y's dependency set, or an existential whose dependency set is contained in y's.
// formula.Formula.MayDependOn tests both forms.
//
// The package is a part of qprep, not of its supported API.
package reduce
