package schedule

import "slices"

// Technique is the name of a technique, as users write it.
type Technique string

// Row describes a technique. The command-line flags, the help, the statistics and the tests are
// generated from these descriptions. The table in passes.go says when each technique runs.
type Row struct {
	Name    Technique
	Summary string
	// Bloqqer is the name of the flag that switches this technique off in the preprocessor Bloqqer.
	// It is empty if Bloqqer has no such flag.
	Bloqqer string
	// CircuitsOnly is true if the technique does nothing to clauses.
	CircuitsOnly bool
	// LinearOnly is true if the technique is unsound for DQBF, and so waits for a linear prefix.
	LinearOnly bool
}

// techniques lists all techniques, in the order in which the help shows them.
var techniques = []Row{
	{Name: "unit", Summary: "unit literals"},
	{Name: "pure", Summary: "pure literals"},
	{Name: "fl-abs", Summary: "failed literals on an abstraction of the prefix"},
	{Name: "fl-qres", Summary: "failed literals validated by Q-resolution", LinearOnly: true},
	{Name: "fl-sat", Summary: "literals that the matrix implies, by SAT"},
	{Name: "qbce", Summary: "blocked clauses", Bloqqer: "bce"},
	{Name: "subsume", Summary: "subsumed clauses"},
	{Name: "strengthen", Summary: "self-subsuming resolution"},
	{Name: "equiv", Summary: "equivalent literals, and what both probes of a variable imply", Bloqqer: "eq"},
	{Name: "gates", Summary: "equal gates, substitution, defined variables moved outward"},
	{Name: "ve", Summary: "bounded variable elimination", Bloqqer: "ve"},
	{Name: "expand", Summary: "universal expansion", Bloqqer: "exp"},
	{Name: "hte", Summary: "hidden tautologies", Bloqqer: "hte"},
	{Name: "cce", Summary: "hidden and covered blocked clauses", Bloqqer: "cce"},
	{Name: "ble", Summary: "blocked universal literals", Bloqqer: "ble", LinearOnly: true},
	{Name: "qrat", Summary: "clauses and universal literals that are QRAT"},
	{Name: "vivify", Summary: "clauses shortened by propagation"},
	{Name: "deps", Summary: "universal reduction by resolution-path dependencies"},
	{Name: "trivial", Summary: "trivial truth and falsity, and SAT once no universal is left"},
	{Name: "define", Summary: "definitions found by SAT, eliminated or moved outward"},
	{Name: "sweep", Summary: "gates that compute the same function, by simulation and SAT"},
	{Name: "search", Summary: "a short search, which counts only if it decides the formula"},
	{Name: "guess", Summary: "strategies that copy outer variables or gates, if they win", LinearOnly: true},
	{Name: "negate", Summary: "the negated circuit, simplified for the universal player", LinearOnly: true},
	{Name: "cofactor", Summary: "eliminating quantifiers on gates, if that decides", LinearOnly: true},
	{Name: "symmetry", Summary: "constraints that rule out all but one of some symmetric moves"},
	{
		Name:         "constants",
		Summary:      "circuits: constant gates, and repeated or opposite inputs",
		CircuitsOnly: true,
	},
	{Name: "hash", Summary: "circuits: gates with the same inputs", CircuitsOnly: true},
	{Name: "cone", Summary: "circuits: gates that the output does not read", CircuitsOnly: true},
	{Name: "flatten", Summary: "circuits: nested conjunctions and disjunctions", CircuitsOnly: true},
	{Name: "rewrite", Summary: "circuits: two-level rewriting", CircuitsOnly: true},
	{
		Name:         "onepoint",
		Summary:      "circuits: a variable replaced by the term that an equation pins it to",
		CircuitsOnly: true,
	},
	{
		Name:         "miniscope",
		Summary:      "circuits: variables moved out past those that their part does not read",
		CircuitsOnly: true,
	},
	{
		Name:         "prenex",
		Summary:      "circuits: quantifier gates placed for the fewest alternations",
		CircuitsOnly: true,
	},
}

// Table returns the descriptions of all techniques.
func Table() []Row { return slices.Clone(techniques) }

// Techniques returns the names of all techniques.
func Techniques() (names []Technique) {
	for _, row := range techniques {
		names = append(names, row.Name)
	}
	return names
}
