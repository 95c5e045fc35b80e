package search

// This file extracts the winning player's functions from the Q-resolution derivations of the
// search. Each universal or existential reduction step gives a rule: whenever the reduced
// constraint is false, the winning player falsifies the removed literals. A variable takes its
// value from the first rule that applies.
//
// See Balabanov, Jiang, Janota and Widl, "Efficient Extraction of QBF (Counter)models from
// Long-Distance Resolution Proofs" (AAAI 2015).

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
	"qprep/internal/sat/resolution"
)

// trace is an Observer that records the search's Q-resolution derivations, so that Skolem or
// Herbrand functions can be extracted from them.
type trace struct {
	resolution.Trace
	// lemma holds the hints for a certificate checker, and is what Outcome.Lemma points to.
	// `extract` fills it in.
	lemma aiger.Lemma
	// firstNewNode is the number of nodes that the circuit had before any gates were added to it
	// for the winning player's functions.
	firstNewNode circuit.Node
}

// Resolve implements Observer.
func (t *trace) Resolve(id ID, lits []game.Lit, _ Player, pivot game.Lit) {
	if !t.Knows(id) {
		given := make([]logic.Lit, len(lits))
		for i, l := range lits {
			given[i] = logic.Lit(l)
		}
		t.Give(id, given)
	}
	t.Trace.Resolve(id, logic.Lit(pivot))
}

// Learn implements Observer.
func (t *trace) Learn(id ID, _ []game.Lit) { t.Derive(id) }

// Keep implements Observer.
func (t *trace) Keep(live func() []ID) { t.Prune(live) }

// assignedVar is a variable of a constraint, with the value that falsifies the variable's literal. The
// value is a constant, except that a long-distance step makes it a function of the pivots.
type assignedVar struct {
	variable  game.Var
	falsifier circuit.Lit
}

// rule is one entry of a decision list for the winning player's variables at one level. The player
// finds the first rule whose `condition` holds, and plays that rule's `values`. The values are
// sorted by variable.
type rule struct {
	condition circuit.Lit
	values    []assignedVar
}

// extractor builds the winning player's Skolem or Herbrand functions by replaying the recorded
// Q-resolution derivations. It adds the gates of these functions to the circuit that was solved.
type extractor struct {
	*encoding
	loser Player
	// derived holds, for each constraint whose derivation has been replayed, the constraint's
	// variables with their falsifying values.
	derived map[ID][]assignedVar
	// byLevel and falsifiers together hold the current resolvent. byLevel lists the resolvent's
	// variables by level, and may also list variables that were resolved away. falsifiers maps each
	// variable of the resolvent to the value that falsifies its literal, and any other variable to
	// NoLit.
	byLevel    [][]game.Var
	falsifiers game.ByVariable
	// rules holds a decision list for each quantifier level of the winning player. The rules of a
	// list are in the order in which they were derived.
	rules [][]rule
	// definitions maps a variable of the winning player to its Skolem or Herbrand function. Only
	// the variables that some reduction step has removed have an entry.
	definitions map[circuit.Node]circuit.Lit

	// hints lists cubes that a certificate checker should refute in order, as intermediate steps.
	// They are the negations of the constraints that reduction or learning has derived.
	hints []aiger.Hint
	// hintGates collects the gates that the next hint will list. A hint is a cube that the
	// certificate checker refutes as an intermediate step, with a list of the gates that this step
	// needs. A gate is collected if it was created during extraction and has been used since the
	// previous hint.
	hintGates []circuit.Lit
	// firstNewNode is the first node that was added to the circuit in order to build the winning
	// player's functions. All earlier nodes belong to the formula's encoding.
	firstNewNode circuit.Node
}

func (x *extractor) nodeOf(l game.Lit) circuit.Lit {
	return x.nodes[l.Var()].Pos().NotIf(l.Negative())
}

// extract replays the recorded derivations, and builds the winning player's functions in `graph`.
// It reads and fills in `functions` as described at game.Functions, with the nodes of e's circuit
// as indices. It reports whether it finished.
func (t *trace) extract(e *encoding, loser Player, graph *circuit.Graph, functions circuit.Image) bool {
	if t.firstNewNode == 0 {
		t.firstNewNode = circuit.Node(e.Len())
	}
	x := &extractor{
		encoding:     e,
		loser:        loser,
		derived:      map[ID][]assignedVar{},
		rules:        make([][]rule, len(e.atLevel)),
		byLevel:      make([][]game.Var, len(e.atLevel)),
		falsifiers:   slices.Repeat(game.ByVariable{circuit.NoLit}, len(e.levels)),
		firstNewNode: t.firstNewNode,
	}
	// The last derivation, which decided the formula, did not store a learnt constraint, and so has
	// no ID yet. It is recorded here under the next unused ID.
	final := e.lastID + 1
	if t.Chain(final) == nil {
		t.Derive(final)
	}
	for _, id := range t.Core(final) {
		if e.meter.Spent() {
			return false
		}
		for _, l := range t.Given(id) {
			given := assignedVar{variable: game.Var(l.Var()), falsifier: circuit.Constant(l.Negative())}
			x.derived[id] = append(x.derived[id], given)
		}
		if chain := t.Chain(id); chain != nil {
			x.derived[id] = x.replay(chain)
		}
	}
	replayEnd := circuit.Node(x.Len())
	image := x.compose(graph, functions)
	t.lemma = x.lemma(graph, image, replayEnd)
	return true
}

// replay repeats the resolution steps of one recorded derivation. It returns the variables of the
// derived constraint, each with the value that falsifies the variable's literal.
func (x *extractor) replay(steps []resolution.Antecedent) []assignedVar {
	endsInReduction := false
	for _, s := range steps {
		x.meter.Add(len(x.derived[s.Antecedent]))
		for _, t := range x.derived[s.Antecedent] {
			x.resolveTerm(t, game.Lit(s.Pivot))
		}
		endsInReduction = x.reduceTerms()
	}
	if !endsInReduction {
		x.addHint(x.negatedResolvent())
	}
	x.hintGates = x.hintGates[:0]
	return x.takeTerms(0)
}

// resolveTerm adds one variable of an antecedent to the current resolvent. t holds the variable,
// and the value that falsifies its literal in the antecedent. If the variable is the pivot, it is
// removed from the resolvent instead.
func (x *extractor) resolveTerm(t assignedVar, pivot game.Lit) {
	// The result of this call is not needed. The call records in x.hintGates the gates that test
	// whether the literal of t is false, so that the next hint for the certificate checker lists
	// these gates.
	x.falsifying(t)
	v := t.variable
	switch {
	case v == pivot.Var():
		x.falsifiers[v] = circuit.NoLit
	case !x.inResolvent(v):
		x.falsifiers[v] = t.falsifier
		x.byLevel[x.levels[v]] = append(x.byLevel[x.levels[v]], v)
	default:
		// The variable occurs both in the old resolvent and in the pivot's reason, possibly with
		// opposite signs (long-distance resolution). The winning player must falsify one of these
		// two constraints. A true pivot satisfies the reason, so the variable then takes the value
		// that falsifies the old resolvent. With a false pivot, it takes the value that falsifies
		// the reason.
		x.falsifiers[v] = x.notedIte(x.nodeOf(pivot), x.falsifiers[v], t.falsifier)
	}
}

func (x *extractor) inResolvent(v game.Var) bool { return x.falsifiers[v] != circuit.NoLit }

// takeTerms removes from the resolvent every variable whose level is at least `from`. It returns
// the removed variables, each with the value that falsifies its literal.
func (x *extractor) takeTerms(from int) (terms []assignedVar) {
	for level := from; level < len(x.byLevel); level++ {
		for _, v := range x.byLevel[level] {
			if x.inResolvent(v) {
				terms = append(terms, assignedVar{variable: v, falsifier: x.falsifiers[v]})
				x.falsifiers[v] = circuit.NoLit
			}
		}
		x.byLevel[level] = x.byLevel[level][:0]
	}
	return terms
}

// negatedResolvent returns literals that are all true exactly when the current resolvent is false.
// It also appends the gates behind these literals to x.hintGates, for the next hint to the
// certificate checker.
func (x *extractor) negatedResolvent() (cube []circuit.Lit) {
	for _, vars := range x.byLevel {
		for _, v := range vars {
			if x.inResolvent(v) {
				cube = append(cube, x.falsifying(assignedVar{variable: v, falsifier: x.falsifiers[v]}))
			}
		}
	}
	return cube
}

// hasLosersTerm reports whether the given level belongs to the losing player, and the resolvent has
// a variable at that level.
func (x *extractor) hasLosersTerm(level int) bool {
	return PlayerOf(logic.Level(level)) == x.loser && slices.ContainsFunc(x.byLevel[level], x.inResolvent)
}

// reduceTerms applies universal or existential reduction to the resolvent, and reports whether any
// variable was removed. It adds rules to the winner's strategy: if the reduced resolvent is false,
// the removed variables take their falsifying values.
func (x *extractor) reduceTerms() bool {
	firstReduced := len(x.byLevel)
	for firstReduced > 0 && !x.hasLosersTerm(firstReduced-1) {
		firstReduced--
	}
	reduced := x.takeTerms(firstReduced)
	if len(reduced) == 0 {
		return false
	}
	negation := x.negatedResolvent()
	x.meter.Add(4 * (len(negation) + len(reduced)))
	condition := x.And(negation...)
	x.hintAtCondition(condition, negation)
	// The result of this call is not needed. The call records in x.hintGates the gates that test
	// whether the resolvent is false. The next resolution steps use these gates again, so the next
	// hint for the certificate checker must list them.
	x.negatedResolvent()
	x.addRules(condition, reduced)
	return true
}

// addRules extends the winner's strategy: if `condition` holds, each variable in `terms` takes the
// value that is stored with it. It adds one rule for each level. `terms` must be sorted by level.
func (x *extractor) addRules(condition circuit.Lit, terms []assignedVar) {
	for len(terms) > 0 {
		level := x.levels[terms[0].variable]
		end := 1
		for end < len(terms) && x.levels[terms[end].variable] == level {
			end++
		}
		values := terms[:end]
		slices.SortFunc(values, func(a, b assignedVar) int { return cmp.Compare(a.variable, b.variable) })
		x.rules[level] = append(x.rules[level], rule{condition: condition, values: values})
		terms = terms[end:]
	}
}

// compose builds the function of each of the winning player's variables in `graph`, and stores it
// in `functions`. The result maps each node of the solved circuit to its copy in `graph`. The entry
// is NoLit for a node that was not copied.
func (x *extractor) compose(graph *circuit.Graph, functions circuit.Image) circuit.Image {
	x.definitions = map[circuit.Node]circuit.Lit{}
	for _, rules := range x.rules {
		for _, t := range x.firstThatApplies(rules).values {
			x.definitions[x.nodes[t.variable]] = t.falsifier
		}
	}
	image := slices.Repeat(circuit.Image{circuit.NoLit}, x.Len())
	image[0] = circuit.False
	var winners []circuit.Node
	for v, n := range x.nodes {
		switch {
		case x.IsGate(n):
		case PlayerOf(x.levels[v]) == x.loser:
			image[n] = functions[n]
		default:
			winners = append(winners, n)
		}
	}
	for _, n := range winners {
		functions[n] = graph.Substitute(x.Graph, n, image, x.definition)
	}
	return image
}

// definition returns the function of one of the winner's variables. The function is the constant
// false if no reduction step has removed the variable.
func (x *extractor) definition(n circuit.Node) circuit.Lit { return x.definitions[n] }

// firstThatApplies merges a decision list of rules (a condition with values for variables) into one
// rule. The merged rule plays the values of the first rule whose condition holds. Its gates form a
// balanced tree, so that a certificate checker needs few propagation steps from any condition to
// the values.
func (x *extractor) firstThatApplies(rules []rule) rule {
	switch len(rules) {
	case 0:
		return rule{}
	case 1:
		return rules[0]
	}
	early := x.firstThatApplies(rules[:len(rules)/2])
	late := x.firstThatApplies(rules[len(rules)/2:])
	merged := rule{condition: x.Or(early.condition, late.condition)}
	a := early.values
	b := late.values
	x.meter.Add(4 * (len(a) + len(b)))
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].variable < b[0].variable:
			merged.values = append(merged.values, a[0])
			a = a[1:]
		case a[0].variable > b[0].variable:
			merged.values = append(merged.values, b[0])
			b = b[1:]
		default:
			falsifier := x.Ite(early.condition, a[0].falsifier, b[0].falsifier)
			merged.values = append(merged.values, assignedVar{variable: a[0].variable, falsifier: falsifier})
			a = a[1:]
			b = b[1:]
		}
	}
	merged.values = append(merged.values, a...)
	merged.values = append(merged.values, b...)
	return merged
}
