package expansion

import (
	"math"
	"math/bits"

	"qprep/internal/circuit"
)

// samplesPerBatch trades how soon a strategy is learnt against how much it rests on.
const samplesPerBatch = 64

// samples is a set of the samples of one batch, a bit each.
type samples uint64

// learner collects the opponent's answers to the candidates in one subgame, and fits a
// decision tree to each variable of the answer.
type learner struct {
	count int
	// features has, by free variable, the samples in which it was true, and answers the
	// same for the opponent's variables.
	features, answers []samples
	// trees are kept for as long as they fit.
	trees []*tree
}

// tree asks for a feature, or is a leaf.
type tree struct {
	feature         int
	then, otherwise *tree
	value           bool
}

// strategy records an answer, and returns the strategies to refine by: the answer itself,
// and at the end of a batch what was learnt.
func (l *learner) strategy(b *matrix, s *subgame, answer []bool) [][]circuit.Lit {
	if l.trees == nil {
		l.features, l.answers, l.trees = make([]samples, len(s.free)), make([]samples, len(answer)), make([]*tree, len(answer))
	}
	bit, constants := samples(1)<<l.count, make([]circuit.Lit, len(answer))
	for i, n := range s.free {
		if b.encoder.Value(n.Pos()) {
			l.features[i] |= bit
		}
	}
	for i, value := range answer {
		constants[i] = constant(value)
		if value {
			l.answers[i] |= bit
		}
	}
	b.meter.Add(len(s.free) + len(answer))
	l.count++
	if l.count < samplesPerBatch {
		return [][]circuit.Lit{constants}
	}
	functions := make([]circuit.Lit, len(answer))
	for i, wanted := range l.answers {
		if l.trees[i] == nil || l.predict(l.trees[i]) != wanted {
			l.trees[i] = l.fit(b, math.MaxUint64, wanted)
		}
		functions[i] = l.trees[i].function(b.graph, s.free)
	}
	l.count = 0
	clear(l.features)
	clear(l.answers)
	return [][]circuit.Lit{constants, functions}
}

func (l *learner) predict(t *tree) samples {
	switch {
	case t.then != nil:
		return l.features[t.feature]&l.predict(t.then) | ^l.features[t.feature]&l.predict(t.otherwise)
	case t.value:
		return math.MaxUint64
	default:
		return 0
	}
}

func (s samples) count() int { return bits.OnesCount64(uint64(s)) }

// impurity is Gini's measure of how mixed the wanted values of some samples are, scaled
// to whole numbers.
func impurity(among, wanted samples) int {
	return (among & wanted).count() * (among &^ wanted).count() << 16 / among.count()
}

// fit splits the samples by the feature that separates them best, until they agree.
func (l *learner) fit(b *matrix, among, wanted samples) *tree {
	t, least := &tree{feature: -1, value: among&wanted != 0}, math.MaxInt
	if among&wanted == 0 || among&^wanted == 0 || b.meter.Spent() {
		return t
	}
	b.meter.Add(len(l.features))
	for i, feature := range l.features {
		if among&feature == 0 || among&^feature == 0 {
			continue
		}
		if mixed := impurity(among&feature, wanted) + impurity(among&^feature, wanted); mixed < least {
			t.feature, least = i, mixed
		}
	}
	if t.feature >= 0 {
		t.then, t.otherwise = l.fit(b, among&l.features[t.feature], wanted), l.fit(b, among&^l.features[t.feature], wanted)
	}
	return t
}

func (t *tree) function(g *circuit.Graph, free []circuit.Node) circuit.Lit {
	if t.then == nil {
		return constant(t.value)
	}
	return g.Ite(free[t.feature].Pos(), t.then.function(g, free), t.otherwise.function(g, free))
}
