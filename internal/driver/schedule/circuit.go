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

// Symmetries are broken first, before other techniques hide them. A round of rewriting then calls its techniques in turn; the closing ones follow the first
// round that changes little.
var (
	normalizing = []Technique{"constants", "cone", "hash", "symmetry"}
	rewriting   = []Technique{"constants", "cone", "hash", "unit", "pure", "rewrite", "constants", "cone", "flatten", "constants"}
	closing     = []Technique{"sweep", "constants", "hash", "cone", "miniscope"}
)

func (r *Run) loadCircuit(in *problem.Problem, config formula.Config, meter *work.Meter) error {
	prenex := r.Account("prenex")
	// The checkers place quantifier gates early, and the evidence must speak of the same prefix.
	early := prenex != nil || config.Needs.Has(evidence.Proof|evidence.Herbrand)
	c, source, err := circuit.Load(in, circuit.LoadOptions{Early: early, MaxLiterals: r.options.maxLiterals(), Stopped: meter.Stopped, MaxBytes: r.options.Memory})
	r.Input.Names = source.Names
	if err != nil {
		return err
	}
	if prenex != nil {
		prenex.VariablesMoved = int64(source.Lifted)
	}
	r.symmetriesBroken, r.Before = true, plainCounts(c.Circuit)
	w := &rewrite.Rewriter{Numbered: c, Meter: meter, Narrow: in.Depends, Frozen: map[qdimacs.Var]bool{}}
	for _, number := range config.Frozen {
		w.Frozen[number] = true
	}
	if len(config.Frozen) > 0 || source.Outer.Quantifier == qdimacs.ForAll {
		w.Outermost = 2
	}
	var encoding circuit.Encoding
	if config.Needs.Allows(evidence.RewriteCircuit) {
		r.rewrite(w, config.Needs)
		// Two-sided gates next to their inputs suit solvers best.
		encoding = circuit.Encoding{Compact: true, Outward: true, Outermost: w.Outermost}
	}
	config.Outer = &source.Outer
	// Encoding takes longer than anything else, and is of no use if no clause technique follows.
	r.unencoded = r.options.ToCircuit && !in.IsDQBF() && (meter.Stopped() || r.fast())
	encoded := w.Numbered
	if r.unencoded {
		encoded = withoutGates(w)
	}
	clauses, numbers := encoded.Clauses(encoding)
	config.Gates = gatesOf(encoded.Circuit, numbers)
	if r.F, _, err = formula.Load(&problem.Problem{Formula: *clauses, Depends: in.Depends}, config, meter); err != nil {
		return err
	}
	if r.unencoded {
		numbers = logic.Extend(slices.Clone(w.Numbers), w.Len())
	}
	// The levels of a DQBF name its dependency sets, and those of the circuit do not.
	r.adopt(w, numbers)
	if in.IsDQBF() {
		r.given = nil
	}
	return nil
}

// withoutGates returns a circuit that has the variables of w but none of its gates, and is constant only if w is. A
// run that writes the gates as they are loads this one, for the sake of the variables' numbers and values.
func withoutGates(w *rewrite.Rewriter) circuit.Numbered {
	if !folded(w.Graph) {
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
	if w.Output.Node() != circuit.False.Node() {
		// An empty conjunction gets a variable of its own, and a unit clause.
		c.Output = c.Gate([]circuit.Lit{c.Gate(nil).Not()}).Not()
	}
	return c
}

func plainCounts(c circuit.Circuit) formula.Counts {
	counts := formula.Counts{Clauses: c.Edges() + 1, Literals: 3*c.Edges() + 1}
	first := logic.Innermost
	last := logic.Level(0)
	for n := range c.Nodes() {
		if level := c.Level(n.Pos()); c.IsGate(n) {
			counts.Clauses = counts.Clauses + 1
			counts.Literals = counts.Literals + 1
		} else {
			counts.Variables = counts.Variables + 1
			counts.Universals = counts.Universals + int(level&1)
			first = min(first, level)
			last = max(last, level)
			counts.Blocks = int(last-first) + 1
		}
	}
	return counts
}

func (r *Run) rewrite(w *rewrite.Rewriter, needs evidence.Kinds) {
	call := func(names []Technique) {
		for _, name := range names {
			a := r.Account(name)
			start := time.Now()
			if a == nil || w.Meter.Stopped() || !r.admits(name != "sweep" && name != "symmetry", name) || !needs.Allows(a.step) {
				continue
			}
			r.report(name, w.Edges())
			w.Tally = &a.Tally
			w.Meter.Allow(r.scale.of(tuning.RewriteTicks * work.Ticks(min(w.Edges(), tuning.AmpleSize)+tuning.BaseSize)))
			if name == "symmetry" {
				w.Meter.Allow(r.asked.of(tuning.SymmetryTicks))
			}
			a.rewrite(w)
			a.Time += time.Since(start)
		}
	}
	if r.Account("symmetry") != nil && r.admits(false, "symmetry") {
		call(normalizing)
	}
	for round := 1; ; round++ {
		size := w.Edges()
		call(rewriting)
		if w.Edges() >= size-size/tuning.SettleAfter || round == tuning.MaxRewritings || r.fast() {
			break
		}
	}
	call(closing)
	w.Meter.Allow(work.Unlimited)
}

// adopt hands the assignments and the gates of the circuit to the formula.
func (r *Run) adopt(w *rewrite.Rewriter, numbers []qdimacs.Var) {
	f := r.F
	for _, fixed := range w.Fixed {
		v, _ := f.Names.Lookup(fixed.Lit.Var())
		f.Tally = &r.Accounts[fixed.By].Tally
		f.AssignPure(v.Pos().NotIf(fixed.Lit < 0))
	}
	r.given = &gate.Recovered{Circuit: w.Circuit, Lits: make(circuit.ByVariable, f.Vars()), Vars: make([]logic.Var, w.Len())}
	for n, number := range numbers {
		if v, found := f.Names.Lookup(number); found {
			r.given.Lits[v] = circuit.Node(n).Pos()
			r.given.Vars[n] = v
		}
	}
	var inputs []logic.Lit
	for n := range w.Nodes() {
		if numbers[n] == 0 || !w.IsGate(n) {
			continue
		}
		inputs = inputs[:0]
		for _, l := range w.Inputs(n) {
			inputs = append(inputs, r.given.Vars[l.Node()].Pos().NotIf(l.Negative()))
		}
		f.Declare(r.given.Vars[n], inputs)
	}
}

// folded reports whether no gate is constant or reads a constant.
func folded(g *circuit.Graph) bool {
	for n := range g.Nodes() {
		if inputs := g.Inputs(n); g.IsGate(n) && (len(inputs) == 0 || slices.Min(inputs) <= circuit.True) {
			return false
		}
	}
	return true
}

// gatesOf yields each gate that has a number, with its inputs, after those that it reads.
func gatesOf(c circuit.Circuit, numbers []qdimacs.Var) iter.Seq2[qdimacs.Var, []qdimacs.Lit] {
	return func(yield func(qdimacs.Var, []qdimacs.Lit) bool) {
		var inputs []qdimacs.Lit
		for n := range c.Nodes() {
			inputs = inputs[:0]
			for _, l := range c.Inputs(n) {
				if l != circuit.True {
					inputs = append(inputs, qdimacs.Lit(numbers[l.Node()])*qdimacs.Lit(logic.ValueOf(!l.Negative())))
				}
			}
			if c.IsGate(n) && numbers[n] != 0 && !yield(numbers[n], inputs) {
				return
			}
		}
	}
}
