// Package evidence says which kinds of evidence can follow which steps. The packages below it record and build them.
package evidence

// Kinds is a set of kinds of evidence.
type Kinds uint8

// The kinds of evidence. Every step can give Move and Skolem.
const (
	// Move is a winning assignment of the outermost block.
	Move Kinds = 1 << iota
	// Skolem is the functions of the existentials, which is all that a DQBF has.
	Skolem
	// Herbrand is the functions of the universals.
	Herbrand
	// Proof is a QRAT proof.
	Proof
	// DQRAT comes with Proof for a DQBF.
	DQRAT

	// Functions is what a certificate for a QBF takes, since either player may win.
	Functions = Skolem | Herbrand
)

// Has reports whether the set has any of some kinds.
func (k Kinds) Has(some Kinds) bool { return k&some != 0 }

// Allows reports whether a step can give all these kinds of evidence.
func (k Kinds) Allows(step Step) bool { return k&^(Move|Skolem|Steps[step].Gives) == 0 }

// Step is a way to change a formula. The zero value stands for all those that every kind of evidence can follow.
type Step uint8

// The steps that some evidence cannot follow. Steps describes them.
const (
	UnderivedProbe Step = iota + 1
	ReductionInRemoval
	PureInProbe
	MoveOutward
	Redefine
	SemanticElimination
	Sweep
	Parities
	DependencyReduction
	ExpandAnyBlock
	ShareUniversals
	CheapExpansion
	RewriteCircuit
	Miniscope
	EngineLiteral
	BreakSymmetry
	EngineVerdict
	DropUniversal
	Expand
	MergeBlocks
)

// Steps has, by step, the evidence that it gives besides a move and Skolem functions, and what it is in the words of
// docs/evidence.md. A test holds that page against this table.
var Steps = [...]struct {
	Gives Kinds
	What  string
}{
	{Herbrand | Proof | DQRAT, ""},
	UnderivedProbe:      {0, "what a probe shows by universal reduction, unless Q-resolution derives it"},
	ReductionInRemoval:  {Herbrand, "removing a clause by a probe that uses universal reduction"},
	PureInProbe:         {0, "pure literals inside a probe"},
	MoveOutward:         {Herbrand | Proof, "moving a variable outward that a gate or its one-sided clauses define"},
	Redefine:            {Herbrand, "moving one that only SAT shows to be defined, or merging two with the same one-sided clauses"},
	SemanticElimination: {Herbrand, "eliminating a variable by a definition that SAT found"},
	Sweep:               {Herbrand, "merging gates that SAT shows equal"},
	Parities:            {Herbrand, "refuting parity constraints by Gaussian elimination"},
	DependencyReduction: {0, "universal reduction by resolution-path dependencies"},
	ExpandAnyBlock:      {Proof, "expanding a universal that is not in the last universal block"},
	ShareUniversals:     {0, "such an expansion if its two halves share a later universal"},
	CheapExpansion:      {Proof, "a cheap expansion that leaves no short rule for the universal's value"},
	RewriteCircuit:      {Herbrand, "rewriting a circuit before it becomes clauses"},
	Miniscope:           {0, "moving a circuit's variables out past those that their part does not read"},
	EngineLiteral:       {0, "taking a literal from an engine into the simplification"},
	BreakSymmetry:       {0, "breaking symmetries"},
	EngineVerdict:       {Proof | DQRAT, "taking a verdict from an engine into the simplification"},
	DropUniversal:       {Herbrand | Proof, "removing a universal literal that is pure, blocked or QRAT"},
	Expand:              {Herbrand | Proof, "any other expansion of a universal"},
	MergeBlocks:         {Herbrand | Proof, "joining blocks or dependency sets once the variables between them are gone"},
}
