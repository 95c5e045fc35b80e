// Package blocked removes clauses and universal literals that resolution shows to be redundant:
// blocked clauses and blocked literals, and their hidden, covered and QRAT generalisations.
//
// The techniques test a clause on one of its literals, the pivot. The pivot's partners are the
// clauses that contain its negation. A partner clashes with the clause if it also contains the
// negation of another literal of the clause, so that their resolvent is a tautology.
//
// Soundness rests on one argument. If every partner is satisfied by a literal that is not inner to
// the pivot, then the pivot's player knows this in time, and may make the pivot true. A literal
// inner to the pivot does not count, because it is chosen later. In a DQBF, "not inner to the
// pivot" means a universal in the pivot's dependency set, or an existential whose dependency set is
// contained in the pivot's. formula.Formula.MayDependOn tests both forms.
//
// The package is a part of qprep, not of its supported API.
package blocked
