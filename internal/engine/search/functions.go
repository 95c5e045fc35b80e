package search

// This file reads the winner's functions off the derivations of the search. Each reduction step gives
// a rule: whenever the reduced constraint is false, the winner falsifies the removed literals. A
// variable follows the first rule that applies.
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

// trace is the Observer that records the derivations.
type trace struct {
	resolution.Trace
	// lemma holds the hints for a certificate checker, and is what Outcome.Lemma points to. The
	// method extract fills it in.
	lemma aiger.Lemma
	// firstNewNode is the number of nodes that the circuit had before the first extraction.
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

// rule gives values to some of the winner's variables at one level, sorted by variable. The values
// win if the rule is the first whose condition holds.
type rule struct {
	condition circuit.Lit
	values    []assignedVar
}

// extractor replays the derivations. It adds the gates that it needs to the encoding's circuit.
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
	// rules lists the rules of each of the winner's levels, in the order of their derivation.
	rules [][]rule
	// definitions gives the function of each of the winner's variables that has a rule.
	definitions map[circuit.Node]circuit.Lit

	// hints has the negation of each reduced and each learnt constraint, in the order of derivation.
	hints []aiger.Hint
	// hintGates lists the gates that extraction has added to the circuit and has used since the
	// last entry was added to hints.
	hintGates []circuit.Lit
	// firstNewNode is the first node that extraction has added to the circuit.
	firstNewNode circuit.Node
}

func (x *extractor) nodeOf(l game.Lit) circuit.Lit {
	return x.nodes[l.Var()].Pos().NotIf(l.Negative())
}

// extract is a game.Functions whose slice is indexed by the nodes of the encoding's circuit.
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
	// The final derivation ended without a learnt constraint, so it gets the next ID here.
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

// replay follows one derivation, and returns the derived constraint's variables with their
// falsifying values.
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

// resolveTerm adds t to the resolvent. t is a variable of the pivot's reason, with its falsifying
// value.
func (x *extractor) resolveTerm(t assignedVar, pivot game.Lit) {
	// The call is made for its side effect: it adds the gates that falsify t to the next hint for
	// the certificate checker.
	x.falsifying(t)
	v := t.variable
	switch {
	case v == pivot.Var():
		x.falsifiers[v] = circuit.NoLit
	case !x.inResolvent(v):
		x.falsifiers[v] = t.falsifier
		x.byLevel[x.levels[v]] = append(x.byLevel[x.levels[v]], v)
	default:
		// The variable is in both antecedents. A true pivot satisfies the reason, so the winner
		// must then play the variable's falsifying value from the resolvent. If the pivot is false,
		// the winner must play the falsifying value from the reason.
		x.falsifiers[v] = x.notedIte(x.nodeOf(pivot), x.falsifiers[v], t.falsifier)
	}
}

func (x *extractor) inResolvent(v game.Var) bool { return x.falsifiers[v] != circuit.NoLit }

// takeTerms removes from the resolvent the variables at the level from and at all inner levels. It
// returns these variables with their falsifying values.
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

// negatedResolvent returns the literals that are all true exactly when the resolvent is false.
// It adds the gates that it uses to hintGates.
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

// hasLosersTerm reports whether the resolvent has a variable of the loser at a level.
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
	// The call is made for its side effect: it adds the resolvent's gates to the next hint too,
	// because the next resolution steps use them again.
	x.negatedResolvent()
	x.addRules(condition, reduced)
	return true
}

// addRules adds to the winner's strategy that the variables in terms take their falsifying values
// if condition holds. It makes one rule for each level. terms must be sorted by level.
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

// compose builds the function of each of the winner's variables in graph. It returns the images in
// graph of the nodes that it has built, and NoLit for the other nodes.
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

// firstThatApplies merges a list of rules into one rule. It builds a balanced tree, so that a
// checker gets from any condition to the values in few steps.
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
