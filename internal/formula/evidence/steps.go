// Package evidence says which kinds of proof or certificate can still be produced after each kind
// of simplification step. A run takes a step only if it can still produce all the proofs and
// certificates that were asked for.
package evidence

// Kinds is a bit set of kinds of proof and certificate.
type Kinds uint8

// These are the kinds of proof and certificate. Move and Skolem can be produced after any
// simplification step.
const (
	// Move is a winning assignment of the outermost block.
	Move Kinds = 1 << iota
	// Skolem is a function for each existential. It is the only certificate that a DQBF has.
	Skolem
	// Herbrand is a function for each universal.
	Herbrand
	// Proof is a QRAT proof.
	Proof
	// DQRAT is set together with Proof if the formula is a DQBF.
	DQRAT

	// Functions stands for both Skolem and Herbrand functions. A run that certifies a QBF needs
	// both, since either player may turn out to win.
	Functions = Skolem | Herbrand
)

// Has reports whether the two sets have a kind in common.
func (k Kinds) Has(other Kinds) bool { return k&other != 0 }

// Allows reports whether every kind of proof or certificate in the set can still be produced after
// a step.
func (k Kinds) Allows(step Step) bool { return k&^(Move|Skolem|Steps[step].Gives) == 0 }

// Step is a way to change a formula. The zero value stands for any step that is compatible with all
// kinds of proof and certificate.
type Step uint8

// These are the simplification steps after which some kind of proof or certificate can no longer be
// produced. See Steps for a description of each.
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

// Steps is indexed by Step. A test compares it with the table in docs/evidence.md.
var Steps = [...]struct {
	// Gives lists the kinds of proof and certificate that can still be produced after the step.
	// Move and Skolem are always possible, and are not listed.
	Gives Kinds
	// What describes the simplification step, in the wording of docs/evidence.md.
	What string
}{
	0: {Gives: Herbrand | Proof | DQRAT},
	UnderivedProbe: {
		What: "using a probe that needs universal reduction, unless Q-resolution confirms it",
	},
	ReductionInRemoval: {
		Gives: Herbrand,
		What:  "removing a clause by a probe that uses universal reduction",
	},
	PureInProbe: {
		What: "assigning pure literals inside a probe",
	},
	MoveOutward: {
		Gives: Herbrand | Proof,
		What:  "moving a variable outward if a gate or a one-sided definition defines it",
	},
	Redefine: {
		Gives: Herbrand,
		What:  "moving a variable that only SAT shows to be defined; merging one-sided definitions",
	},
	SemanticElimination: {
		Gives: Herbrand,
		What:  "eliminating a variable by a definition that SAT found",
	},
	Sweep: {
		Gives: Herbrand,
		What:  "merging gates that SAT shows to be equal",
	},
	Parities: {
		Gives: Herbrand,
		What:  "refuting parity constraints by Gaussian elimination",
	},
	DependencyReduction: {
		What: "universal reduction by resolution-path dependencies",
	},
	ExpandAnyBlock: {
		Gives: Proof,
		What:  "expanding a universal that is not in the last universal block",
	},
	ShareUniversals: {
		What: "expanding a universal if both copies of its clauses share an inner universal",
	},
	CheapExpansion: {
		Gives: Proof,
		What:  "a small expansion for which the universal's Herbrand function is not short",
	},
	RewriteCircuit: {
		Gives: Herbrand,
		What:  "rewriting a circuit before it becomes clauses",
	},
	Miniscope: {
		What: "moving a circuit's variables outward by miniscoping",
	},
	EngineLiteral: {
		What: "fixing a literal that an engine has proved",
	},
	BreakSymmetry: {
		What: "breaking symmetries",
	},
	EngineVerdict: {
		Gives: Proof | DQRAT,
		What:  "ending a simplification with an engine's verdict",
	},
	DropUniversal: {
		Gives: Herbrand | Proof,
		What:  "removing a universal literal that is pure, blocked or QRAT",
	},
	Expand: {
		Gives: Herbrand | Proof,
		What:  "any other expansion of a universal",
	},
	MergeBlocks: {
		Gives: Herbrand | Proof,
		What:  "joining blocks or dependency sets once the variables between them are gone",
	},
}
