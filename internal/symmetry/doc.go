// Package symmetry finds symmetries of a formula, and the lex-leader constraints that break them.
//
// A symmetry is a permutation of the literals that maps the matrix to itself, and each variable to a
// literal of its own block. A move is an assignment of one block. A lex-leader constraint demands
// that a move, read as a binary number, is no greater than its image under a symmetry.
//
// Example: swapping a and b maps (a ∨ b)(¬a ∨ ¬b) to itself. The constraint a ≤ b keeps the move
// a=0, b=1, and drops the symmetric move a=1, b=0.
//
// Soundness: the constraints for a block come only from symmetries that fix all outer variables.
// Whatever the earlier moves were, such a symmetry maps a winning move to a winning move. All
// constraints use one order of the variables, so the least move of each class satisfies them all.
//
// The caller describes the formula as a coloured graph (graph.go). Colour refinement (partition.go)
// guides a search for the graph's automorphisms (search.go). Interchangeable rows of variables are
// recognised among those (rows.go), and constraints.go derives the constraints.
//
// Cost: one refinement takes about linear time. The search starts with a budget in proportion to the
// formula, and each symmetry that it finds raises the budget. Packages reduce and rewrite call Break
// before any other technique runs, because simplification hides symmetries.
//
// See Crawford, Ginsberg, Luks and Roy, "Symmetry-Breaking Predicates for Search Problems"
// (KR 1996); Kauers and Seidl, "Symmetries of Quantified Boolean Formulas" (SAT 2018); and, for rows
// and orbits, Devriendt, Bogaerts, Bruynooghe and Denecker, "Improved Static Symmetry Breaking for
// SAT" (SAT 2016).
package symmetry
