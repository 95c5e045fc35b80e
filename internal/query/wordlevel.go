package query

// This file simplifies a solver's formula at the level of bit-vector words, before the formula is
// loaded into the solving engines.
//
// The solver's formula consists of gates, but each gate that compares words remembers its
// word-level term. So the whole formula can be written as one term. The frozen variables (the
// assumed variables and the outermost block) stay free in that term. All other variables are
// quantified, and word.Store.Simplify removes as many of them as it can.
//
// Example: in ∃k ∀x ∃y (y = x·x ∧ y + k = x·x + 3), the one-point rule removes y. What is left is k
// = 3, and no engine sees a multiplier.
//
// Soundness: Simplify keeps the truth value under each assignment of the free variables, which is
// all that incremental queries need. The quantified variables are lost, so strategies are not
// computed from the simplified formula.

import (
	"slices"

	"qprep/internal/problem"
	"qprep/internal/word"
	"qprep/qcir"
	"qprep/qdimacs"
)

// sessionProblem returns the formula to load into the solving engines for the query q. Word-level
// simplification may have removed variables from it, but never the variables in q.frame.frozen.
func (s *Solver) sessionProblem(q assumptionSet) *problem.Problem {
	if s.hasQuantifiedWords(q.frame) {
		// simplifiedAsWords fails only if the simplified term is too large. The error is ignored,
		// because the unsimplified formula below is a valid fallback.
		if p, err := s.simplifiedAsWords(q); err == nil {
			return p
		}
	}
	return s.Problem(q.assumedGates...)
}

// hasQuantifiedWords reports whether word-level simplification applies. The formula must have a
// bit-vector whose bits are not in fr.frozen, and no bit-vector may be only partly in fr.frozen. In
// addition, the solver must have started with an empty matrix, and must have no dependency sets.
func (s *Solver) hasQuantifiedWords(fr frame) bool {
	if s.given.IsCircuit() || s.given.Matrix.Len() > 0 || s.depends != nil {
		return false
	}
	found := false
	for _, leaf := range s.words.leaves {
		bits := s.words.leafBits[leaf]
		isFrozen := fr.has(bits[0].Var())
		if slices.ContainsFunc(bits, func(l qdimacs.Lit) bool { return fr.has(l.Var()) != isFrozen }) {
			return false
		}
		found = found || len(bits) > 1 && !isFrozen
	}
	return found
}

// simplifiedAsWords simplifies the formula of the query q at the level of bit-vectors, and
// bit-blasts the result. The returned circuit has only the variables of q.frame.frozen in its
// prefix. Quantifier gates bind all other variables.
func (s *Solver) simplifiedAsWords(q assumptionSet) (*problem.Problem, error) {
	store := s.words.store
	formula := s.matrixAsTerm(s.clausesWith(q.assumedGates))
	// quantified lists, for each block, the word-level variables that will be bound by that block's
	// quantifier. Assumed variables and the variables of the first player's move are left out,
	// because they stay free.
	quantified := make([][]word.Term, len(s.blocks))
	builder := &circuitBuilder{
		store: store,
		fresh: problem.FreshBeside(slices.Clone(q.frame.frozen)),
		bits:  map[word.Term][]qdimacs.Lit{},
	}
	for _, leaf := range s.words.leaves {
		bits := s.words.leafBits[leaf]
		v := bits[0].Var()
		switch {
		case q.frame.has(v):
			builder.bits[leaf] = bits
		case s.Has(v):
			quantified[s.blockOf[v]] = append(quantified[s.blockOf[v]], leaf)
		}
	}
	for block, leaves := range slices.Backward(quantified) {
		if s.blocks[block].Quantifier == qdimacs.Exists {
			formula = store.Exists(leaves, formula)
		} else {
			formula = store.ForAll(leaves, formula)
		}
	}
	output, err := word.NewBlaster(store, builder).Blast(store.Simplify(formula))
	if err != nil {
		return nil, err
	}
	p := &problem.Problem{Gates: builder.gates, Output: output[0]}
	return p.WithPrefix([]qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: q.frame.frozen}}), nil
}

// matrixAsTerm returns the conjunction of the clauses as a word-level term. The term's free
// variables stand for variables of the prefix. If a word-level variable x stands for a gate g, the
// term has the form ∃x (x = g ∧ …).
func (s *Solver) matrixAsTerm(clauses [][]qdimacs.Lit) word.Term {
	ws := &s.words
	var gateLeaves []word.Term
	var leafGates []qdimacs.Lit
	for _, leaf := range ws.leaves {
		if l := ws.leafBits[leaf][0]; s.wasGate(l.Var()) {
			gateLeaves = append(gateLeaves, leaf)
			leafGates = append(leafGates, l)
		}
	}
	isBlasted := func(gate qdimacs.Var) bool {
		meaning, known := ws.meaning[gate]
		isOwnLeaf := slices.Equal(ws.leafBits[meaning.term], []qdimacs.Lit{qdimacs.Lit(gate)})
		return known && !isOwnLeaf
	}
	terms := map[qdimacs.Var]word.Term{}
	termsOf := func(lits ...qdimacs.Lit) []word.Term {
		result := make([]word.Term, len(lits))
		for i, l := range lits {
			t := terms[l.Var()]
			switch {
			case t == 0:
				result[i] = s.termOf(l)
			case l < 0:
				result[i] = ws.store.Not(t)
			default:
				result[i] = t
			}
		}
		return result
	}
	for _, at := range s.cone(append(slices.Concat(clauses...), leafGates...), isBlasted) {
		g := s.gates[at]
		terms[g.Output] = gateAsTerm(ws.store, g.Kind, termsOf(g.Inputs...))
	}
	var conjuncts []word.Term
	for i, definition := range termsOf(leafGates...) {
		conjuncts = append(conjuncts, ws.store.Equal(gateLeaves[i], definition))
	}
	for _, clause := range clauses {
		conjuncts = append(conjuncts, ws.store.Or(termsOf(clause...)...))
	}
	return ws.store.Exists(gateLeaves, ws.store.And(conjuncts...))
}

func gateAsTerm(store *word.Store, kind qcir.Kind, inputs []word.Term) word.Term {
	switch kind {
	case qcir.And:
		return store.And(inputs...)
	case qcir.Or:
		return store.Or(inputs...)
	case qcir.Ite:
		return store.Ite(inputs[0], inputs[1], inputs[2])
	default:
		return store.Xor(append(inputs, store.Bool(false))...)
	}
}

// circuitBuilder is the word.Builder that collects the gates of a new circuit.
type circuitBuilder struct {
	store *word.Store
	// fresh supplies unused numbers for new gates and for bound variables.
	fresh problem.Fresh
	// bits maps each free word-level variable to the literals that are its bits.
	bits  map[word.Term][]qdimacs.Lit
	gates []qcir.Gate
}

func (b *circuitBuilder) Bits(variable word.Term) []qdimacs.Lit {
	if bits, isFree := b.bits[variable]; isFree {
		return bits
	}
	bits := make([]qdimacs.Lit, b.store.Width(variable))
	for i := range bits {
		bits[i] = qdimacs.Lit(b.fresh.Next())
	}
	return bits
}

func (b *circuitBuilder) Add(gate qcir.Gate) (qdimacs.Lit, error) {
	gate.Output = b.fresh.Next()
	b.gates = append(b.gates, gate)
	return qdimacs.Lit(gate.Output), nil
}
