package schedule

import (
	"context"
	"iter"
	"slices"
	"time"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/rewrite"
	"qprep/qdimacs"
)

// loadCircuit prenexes a circuit input, rewrites it, and loads its encoding as the working formula.
func (r *Run) loadCircuit(in *problem.Problem, config formula.Config, meter *work.Meter) error {
	prenexed, source, err := r.prenex(in, config, meter)
	if err != nil {
		return err
	}
	// The circuit's memory stays reserved until this function has loaded the working formula, which
	// reserves its own memory.
	memory := config.Memory.Open()
	memory.Set(rewritingBytes(prenexed.Circuit))
	defer memory.Set(0)

	r.inputSymmetriesBroken = true
	r.Before = tseitinCounts(prenexed.Circuit)
	w := &rewrite.Rewriter{
		Numbered: prenexed,
		Meter:    meter,
		Narrow:   in.Depends,
		Frozen:   map[qdimacs.Var]bool{},
	}
	for _, number := range config.Frozen {
		w.Frozen[number] = true
	}
	// Rewriting may move variables to outer quantifier levels. If the outermost block is frozen or
	// universal, no variable may move into that block or in front of it. So level 2, the first
	// existential level after that block, is the limit.
	if len(config.Frozen) > 0 || source.Outer.Quantifier == qdimacs.ForAll {
		w.Outermost = 2
	}
	var encoding circuit.Encoding
	if config.Needs.Allows(evidence.RewriteCircuit) {
		r.rewriteCircuit(w, config.Needs)
		// Solvers do best if each gate is encoded in both directions, and the gate's variable is
		// quantified as far outward as its inputs allow.
		encoding = circuit.Encoding{Compact: true, Outward: true, Outermost: w.Outermost}
	}

	// Encoding the circuit as clauses is the slowest step of loading. It is skipped if the output
	// is a circuit and no pass on clauses will run.
	r.unencoded = r.options.ToCircuit && !in.IsDQBF() && (meter.Stopped() || r.fast())
	encoded := w.Numbered
	if r.unencoded {
		encoded = withoutGates(w)
	}
	clauses, numbers := encoded.Clauses(encoding)
	config.Outer = &source.Outer
	config.Gates = numberedGates(encoded.Circuit, numbers)
	r.F, _, err = formula.Load(&problem.Problem{Formula: *clauses, Depends: in.Depends}, config, meter)
	if err != nil {
		return err
	}
	if r.unencoded {
		numbers = logic.Extend(slices.Clone(w.Numbers), w.Len())
	}
	r.adoptAssignments(w.Fixed)
	gates := r.adoptGates(w.Circuit, numbers)
	// For a DQBF the circuit is not kept for the engines. The quantifier levels of a DQBF's working
	// formula stand for dependency sets, but the levels in this circuit do not.
	if !in.IsDQBF() {
		r.inputCircuit = gates
	}
	return nil
}

// prenex converts the input to a prenex circuit, using no more than the free memory.
func (r *Run) prenex(
	in *problem.Problem, config formula.Config, meter *work.Meter,
) (circuit.Numbered, circuit.Source, error) {
	account := r.Account("prenex")
	// Checkers of proofs and Herbrand functions prenex a circuit by placing each quantifier as far
	// outward as possible. If a proof or Herbrand functions are needed, the prefix here must be
	// built in the same way.
	early := account != nil || config.Needs.Has(evidence.Proof|evidence.Herbrand)
	prenexed, source, err := circuit.Load(in, circuit.LoadOptions{
		Early:       early,
		MaxLiterals: r.options.maxLiterals(),
		Stopped:     meter.Stopped,
		MaxBytes:    max(config.Memory.Free(), 1),
	})
	r.Input.Names = source.NamesIn(prenexed)
	if account != nil {
		account.VariablesMoved = int64(source.Lifted)
	}
	return prenexed, source, err
}

// rewritingBytes estimates the memory of a circuit and of the copy that each pass builds.
func rewritingBytes(c circuit.Circuit) int64 {
	const bytesPerNode, bytesPerEdge = 32, 4
	return 2 * (int64(c.Len())*bytesPerNode + int64(c.Edges())*bytesPerEdge)
}

// rewriteCircuit simplifies the circuit in w by running all passes that work on circuits.
func (r *Run) rewriteCircuit(w *rewrite.Rewriter, needs evidence.Kinds) {
	if r.enablesCostly("symmetry") {
		r.runCircuitPhase(circuitSymmetry, w, needs)
	}
	for range tuning.MaxRewritings {
		edgesBefore := w.Edges()
		r.runCircuitPhase(circuitRound, w, needs)
		shrank := w.Edges() < edgesBefore-edgesBefore/tuning.SettleAfter
		if !shrank || r.fast() {
			break
		}
	}
	r.runCircuitPhase(circuitEnd, w, needs)
	w.Meter.Allow(work.Unlimited)
}

func (r *Run) runCircuitPhase(current phase, w *rewrite.Rewriter, needs evidence.Kinds) {
	for _, p := range passes {
		if p.phase != current || !r.enables(p) || w.Meter.Stopped() || !needs.Allows(p.step) {
			continue
		}
		account := r.Account(p.technique)
		start := time.Now()
		wasConstant := isConstant(w.Output)
		r.reportProgress(p.technique, w.Edges())
		w.Tally = &account.Tally
		w.Meter.Allow(r.rewritingTicks(p, w.Edges()))
		p.rewrite(w)
		account.Time += time.Since(start)
		if isConstant(w.Output) && !wasConstant {
			r.foldedBy = p.technique
		}
	}
}

// rewritingTicks returns the budget of a pass on a circuit. `edges` is the total number of gate
// inputs in the circuit.
func (r *Run) rewritingTicks(p pass, edges int) work.Ticks {
	if p.technique == "symmetry" {
		return r.requestedScale.of(tuning.SymmetryTicks)
	}
	return r.scale.of(tuning.RewriteTicks * work.Ticks(min(edges, tuning.AmpleSize)+tuning.BaseSize))
}

// withoutGates returns a placeholder circuit that has the variables of w but not its gates. The
// placeholder is constant only if w is constant. It is used when a run outputs the rewritten
// circuit and never encodes it as clauses. Such a run loads the placeholder as its working formula,
// only to record the variables' numbers and values.
func withoutGates(w *rewrite.Rewriter) circuit.Numbered {
	if !constantsFolded(w.Graph) {
		w.Meter = work.NewMeter(context.Background())
		w.Tally = &formula.Tally{}
		rewrite.Constants(w)
	}
	c := circuit.Numbered{Circuit: circuit.Circuit{Graph: circuit.NewGraph(), Output: w.Output}}
	for n := range w.Nodes() {
		if w.IsVariable(n) {
			c.NewVariable(w.Numbers[n], w.Level(n.Pos()))
		}
	}
	if !isConstant(w.Output) {
		// The circuit's output is not constant, so the formula that is loaded from c must not look
		// decided. Therefore c gets a dummy gate as its output, which the clause encoding turns
		// into a fresh variable.
		c.Output = c.Gate([]circuit.Lit{c.Gate(nil).Not()}).Not()
	}
	return c
}

// tseitinCounts returns the size that a circuit has in the plain Tseitin encoding. The gates do
// not count as variables.
func tseitinCounts(c circuit.Circuit) formula.Counts {
	counts := formula.Counts{Clauses: c.Edges() + 1, Literals: 3*c.Edges() + 1}
	outermost := logic.Innermost
	innermost := logic.Level(0)
	for n := range c.Nodes() {
		if c.IsGate(n) {
			counts.Clauses++
			counts.Literals++
			continue
		}
		level := c.Level(n.Pos())
		counts.Variables++
		if level.Universal() {
			counts.Universals++
		}
		outermost = min(outermost, level)
		innermost = max(innermost, level)
		counts.Blocks = int(innermost-outermost) + 1
	}
	return counts
}

// adoptAssignments takes the variable assignments that circuit rewriting has made, and makes the
// same assignments in the working formula.
func (r *Run) adoptAssignments(assignments []formula.Fixed) {
	for _, fixed := range assignments {
		v, _ := r.F.Names.Lookup(fixed.Lit.Var())
		r.F.Tally = &r.Accounts[fixed.By].Tally
		r.F.AssignPure(v.Pos().NotIf(fixed.Lit < 0))
	}
}

// adoptGates declares the gates of the circuit c in the working formula, whose clauses encode c. It
// returns c together with the mapping between circuit nodes and formula variables. numbers[n] is
// the DIMACS variable of node n.
func (r *Run) adoptGates(c circuit.Circuit, numbers []qdimacs.Var) *gate.Recovered {
	f := r.F
	gates := &gate.Recovered{
		Circuit: c,
		Lits:    make(circuit.ByVariable, f.Vars()),
		Vars:    make([]logic.Var, c.Len()),
	}
	for n, number := range numbers {
		if v, found := f.Names.Lookup(number); found {
			gates.Lits[v] = circuit.Node(n).Pos()
			gates.Vars[n] = v
		}
	}
	var inputs []logic.Lit
	for n := range c.Nodes() {
		if numbers[n] == 0 || !c.IsGate(n) {
			continue
		}
		inputs = inputs[:0]
		for _, l := range c.Inputs(n) {
			inputs = append(inputs, gates.Vars[l.Node()].Pos().NotIf(l.Negative()))
		}
		f.Declare(gates.Vars[n], inputs)
	}
	return gates
}

// constantsFolded reports whether no gate is constant or reads a constant.
func constantsFolded(g *circuit.Graph) bool {
	for n := range g.Nodes() {
		inputs := g.Inputs(n)
		if g.IsGate(n) && (len(inputs) == 0 || slices.ContainsFunc(inputs, isConstant)) {
			return false
		}
	}
	return true
}

// numberedGates yields the DIMACS variable and the input literals of each gate n for which
// numbers[n] is not zero. The gates come in topological order. A constant true input is left out,
// and a constant false input is yielded as 0.
func numberedGates(c circuit.Circuit, numbers []qdimacs.Var) iter.Seq2[qdimacs.Var, []qdimacs.Lit] {
	return func(yield func(qdimacs.Var, []qdimacs.Lit) bool) {
		var inputs []qdimacs.Lit
		for n := range c.Nodes() {
			if !c.IsGate(n) || numbers[n] == 0 {
				continue
			}
			inputs = inputs[:0]
			for _, l := range c.Inputs(n) {
				if l != circuit.True {
					inputs = append(inputs, problem.Signed(numbers[l.Node()], !l.Negative()))
				}
			}
			if !yield(numbers[n], inputs) {
				return
			}
		}
	}
}
