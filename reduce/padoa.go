package reduce

// Padoa's test, a part of the technique named "define", finds innermost existentials whose values
// the matrix determines from outer variables. Each such existential is moved in front of the last
// universal block, so that expansions need not copy it. The test takes two copies of the matrix
// that share only the outer variables, and asks a SAT solver whether the copies can differ on the
// existential.
//
// Example: in ∃a ∀u ∃x ∃y (x ∨ ¬a)(¬x ∨ a ∨ y)(¬x ∨ a ∨ ¬y), every model has x = a. So x moves into
// the block of a.
//
// Soundness: every winning strategy gives the variable the value of its definition, and that value
// is known before the last universal block is played.
//
// Cost: up to one SAT call for each innermost variable. It is a global pass with a budget.
//
// See Slivovsky, "Interpolation-Based Semantic Gate Extraction and Its Applications to QBF
// Preprocessing" (CAV 2020).

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/sat/define"
	"qprep/qbcp"
)

// Padoa moves variables out of the innermost block if outer variables define them.
type Padoa struct{ f *formula.Formula }

// NewPadoa returns a value whose Run method applies Padoa's test for defined variables to the
// propagator's formula.
func NewPadoa(propagator *qbcp.Propagator) *Padoa { return &Padoa{f: propagator.F} }

// Run moves defined innermost variables outward, as far as the work budget allows. It returns true
// if it reached a fixed point, so that another call would change nothing.
func (p *Padoa) Run() bool {
	f := p.f
	innermost := f.Deepest()
	if !f.Linear() || innermost < f.OutermostFor()+2 {
		return true
	}
	target := innermost - 2 // the existential block before the last universal block
	test, candidates := p.load(target, innermost)
	if test == nil {
		return false
	}
	defined, complete := p.findDefined(test, candidates)
	for _, v := range defined {
		f.MoveOutward(v, target)
	}
	return complete && len(defined) == 0
}

// load sets up Padoa's test on two copies of the matrix. The copies share the variables whose level
// is at most `target`. load also returns the candidates for a definition, which are the variables
// at the level `innermost`. Both results are nil if memory or the budget runs out.
func (p *Padoa) load(target, innermost logic.Level) (test *define.Padoa, candidates []logic.Var) {
	const bytesPerLiteral = 120
	f := p.f
	if !f.Memory.Affords(int64(f.NumLiterals()) * bytesPerLiteral) {
		return nil, nil
	}
	test = define.NewPadoa(f.Vars(), f.Needs(evidence.Herbrand), f.Meter)
	for v := range logic.Var(f.Vars()) {
		if !f.Occurs(v) {
			continue
		}
		level := f.Level(v.Pos())
		test.Declare(v, level <= target)
		if level == innermost {
			candidates = append(candidates, v)
		}
	}
	for c := range f.Clauses() {
		if f.Meter.Spent() {
			return nil, nil
		}
		test.Add(f.Lits(c)...)
	}
	return test, candidates
}

// findDefined returns the candidates that the outer variables define. The second result is true if
// every candidate was either found to be defined or shown not to be. findDefined overwrites the
// list of candidates.
func (p *Padoa) findDefined(test *define.Padoa, candidates []logic.Var) ([]logic.Var, bool) {
	f := p.f
	var defined []logic.Var
	complete := true
	ticksPerCall := f.Meter.Left()/tuning.PadoaShares + 1
	for len(candidates) > 0 && !f.Meter.Spent() {
		v := candidates[0]
		candidates = candidates[1:]
		f.Tally.Probes++
		isDefined := logic.Open
		f.Meter.Within(ticksPerCall, func() { isDefined = test.Defines(v) })
		switch {
		case isDefined == logic.False:
			// v is not defined: the test found two models that agree on the outer variables but
			// differ on v. Any other candidate variable on which the two models differ is not
			// defined either.
			candidates = slices.DeleteFunc(candidates, test.Differs)
			f.Meter.Add(len(candidates))
		case isDefined == logic.True && p.recordDefinition(v, test):
			defined = append(defined, v)
			test.Share(v)
		default:
			complete = false
		}
	}
	return defined, complete && len(candidates) == 0
}

// recordDefinition puts the definition that the test has just found on the reconstruction stack, if
// Herbrand functions are needed. It returns false if the definition is too large for that.
func (p *Padoa) recordDefinition(v logic.Var, test *define.Padoa) bool {
	f := p.f
	if !f.Needs(evidence.Herbrand) {
		return true
	}
	graph := circuit.NewGraph()
	inputOf := map[logic.Var]circuit.Lit{}
	literalOf := map[circuit.Node]logic.Lit{}
	output := test.Definition(graph, func(x logic.Var) circuit.Lit {
		input, known := inputOf[x]
		if !known {
			input = graph.Variable(0)
			inputOf[x] = input
			literalOf[input.Node()] = x.Pos()
		}
		return input
	})
	if output == circuit.NoLit {
		return false
	}
	// The loop below identifies v with the circuit's output node. So the output must be a gate, and
	// must not be negated. Wrapping the output in a new gate with one input ensures both.
	output = graph.Gate([]circuit.Lit{output})
	definition := circuit.Circuit{Graph: graph, Output: output}
	var inputs []logic.Lit
	for i, fanout := range definition.Fanouts() {
		n := circuit.Node(i)
		if fanout == 0 || graph.IsVariable(n) {
			continue
		}
		inputs = inputs[:0]
		for _, l := range graph.Inputs(n) {
			inputs = append(inputs, literalOf[l.Node()].NotIf(l.Negative()))
		}
		if n == output.Node() {
			literalOf[n] = v.Pos()
		} else {
			literalOf[n] = f.Auxiliary(v).Pos()
		}
		// DefineAnd can record only conjunctions. The constant false is a node without inputs. For
		// that node, the call defines the node's negation as the empty conjunction, which is true.
		f.DefineAnd(literalOf[n].NotIf(n == circuit.False.Node()), inputs)
	}
	return true
}
