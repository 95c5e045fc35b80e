package schedule

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/rewrite"
)

// A round of rewriting calls these techniques in turn; the closing ones follow the first
// round that changes little.
var (
	rewriting = []string{"constants", "cone", "hash", "unit", "pure", "rewrite", "constants", "cone", "flatten", "constants"}
	closing   = []string{"sweep", "constants", "hash", "cone", "miniscope"}
)

func (r *Run) account(name string) *Account {
	if at := slices.IndexFunc(r.Accounts, func(a *Account) bool { return a.Name == name }); at >= 0 {
		return r.Accounts[at]
	}
	return nil
}

func (r *Run) loadCircuit(in *qcir.Circuit, meter *work.Meter) error {
	config, prenex := r.config.Config, r.account("prenex")
	c, source, err := circuit.Load(in, circuit.LoadOptions{
		Early: prenex != nil || config.Justified(), MaxLiterals: cmp.Or(r.config.MaxLiterals, qdimacs.DefaultMaxLiterals),
		Stopped: meter.Stopped, MaxBytes: config.MaxBytes,
	})
	r.Input.Names, r.Input.Ports = source.Names, source.Ports
	if err != nil {
		return err
	}
	if prenex != nil {
		prenex.VariablesMoved = int64(source.Lifted)
	}
	r.Before = plainCounts(c.Circuit)
	w := &rewrite.Rewriter{Numbered: c, Meter: meter, Justified: config.Justified(), Frozen: map[qdimacs.Var]bool{}}
	for _, number := range config.Frozen {
		w.Frozen[number] = true
	}
	if len(config.Frozen) > 0 || source.Outer.Quantifier == qdimacs.ForAll {
		w.Outermost = 2
	}
	var encoding circuit.Encoding
	// QRAT has no step that changes a circuit.
	if config.Proof == nil {
		r.rewrite(w)
		// Two-sided gates next to their inputs suit solvers best.
		encoding = circuit.Encoding{Compact: true, Outward: true, Outermost: w.Outermost}
	}
	config.Outer = &source.Outer
	// Encoding takes longer than anything else, and is of no use if no clause technique follows.
	r.gatesOnly = r.config.ToCircuit && (meter.Stopped() || r.config.Effort.linear)
	encoded := w.Numbered
	if r.gatesOnly {
		encoded = withoutGates(w)
	}
	clauses, numbers := encoded.Clauses(encoding)
	config.Gates = gatesOf(encoded.Circuit, numbers)
	if r.F, _, err = formula.Load(clauses, config, meter); err != nil {
		return err
	}
	if r.gatesOnly {
		numbers = logic.Extend(slices.Clone(w.Numbers), w.Len())
	}
	r.adopt(w, numbers)
	return nil
}

// withoutGates returns a circuit with the variables of w that is decided only if w is. It
// holds their numbers and values for a run that writes the gates of w as they are.
func withoutGates(w *rewrite.Rewriter) circuit.Numbered {
	if !folded(w.Graph) {
		w.Meter, w.Tally = work.NewMeter(context.Background()), &formula.Tally{}
		rewrite.Constants(w)
	}
	c := circuit.Numbered{Circuit: circuit.Circuit{Graph: circuit.NewGraph(), Output: w.Output}}
	for n := range w.Nodes() {
		if w.IsVariable(n) {
			c.NewVariable(w.Numbers[n], w.Level(n.Pos()))
		}
	}
	if w.Output.Var() != circuit.False.Var() {
		// An empty conjunction gets a variable of its own, and a unit clause.
		c.Output = c.Gate([]circuit.Lit{c.Gate(nil).Not()}).Not()
	}
	return c
}

func plainCounts(c circuit.Circuit) formula.Counts {
	counts := formula.Counts{Clauses: c.Edges() + 1, Literals: 3*c.Edges() + 1}
	first, last := logic.Innermost, logic.Level(0)
	for n := range c.Nodes() {
		if level := c.Level(n.Pos()); c.IsGate(n) {
			counts.Clauses, counts.Literals = counts.Clauses+1, counts.Literals+1
		} else {
			counts.Variables, counts.Universals = counts.Variables+1, counts.Universals+int(level&1)
			first, last = min(first, level), max(last, level)
			counts.Blocks = int(last-first) + 1
		}
	}
	return counts
}

func (r *Run) rewrite(w *rewrite.Rewriter) {
	call := func(names []string) {
		for _, name := range names {
			a, start := r.account(name), time.Now()
			if a == nil || w.Meter.Stopped() || !r.admits(name != "sweep", name) {
				continue
			}
			if r.config.Progress != nil {
				r.config.Progress(r.Rounds, name, w.Edges())
			}
			w.Tally = &a.Tally
			w.Meter.Allow(r.scale.of(tuning.RewriteTicks * work.Ticks(min(w.Edges(), tuning.AmpleSize)+tuning.BaseSize)))
			a.rewrite(w)
			a.Time += time.Since(start)
		}
	}
	for round := 1; ; round++ {
		size := w.Edges()
		call(rewriting)
		if w.Edges() >= size-size/tuning.SettleAfter || round == tuning.MaxRewritings || r.config.Effort.linear {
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
	r.given = &gate.Recovered{Circuit: w.Circuit, Lits: make(circuit.Image, f.Vars()), Vars: make([]logic.Var, w.Len())}
	for n, number := range numbers {
		if v, found := f.Names.Lookup(number); found {
			r.given.Lits[v], r.given.Vars[n] = circuit.Node(n).Pos(), v
		}
	}
	var inputs []logic.Lit
	for n := range w.Nodes() {
		if numbers[n] == 0 || !w.IsGate(n) {
			continue
		}
		inputs = inputs[:0]
		for _, l := range w.Inputs(n) {
			inputs = append(inputs, r.given.Vars[l.Var()].Pos().NotIf(l.Negative()))
		}
		f.Declare(r.given.Vars[n], inputs)
	}
}

// SimplifyToCircuit is Simplify for a circuit solver, and returns the circuit. Clause
// techniques can blur its gates, so their work is undone unless the result looks easier.
func (r *Run) SimplifyToCircuit() gate.Recovered {
	f := r.F
	first := r.given
	if first == nil || f.Decided() || !folded(first.Graph) {
		first = new(r.allGates())
	}
	r.settleConstant(*first)
	if r.gatesOnly && !f.Decided() {
		r.after = new(plainCounts(first.Circuit))
	}
	if r.over() || r.gatesOnly {
		return *first
	}
	start := r.checkpoint()
	r.Simplify()
	// Without time to find its gates, the result would be larger than the input.
	if last := r.allGates(); f.Decided() || !f.Meter.Stopped() {
		r.settleConstant(last)
		if f.Decided() || f.Expanded() || circuitHardness(last.Circuit) <= circuitHardness(first.Circuit) {
			f.Commit(start.snapshot)
			return last
		}
	}
	r.goBack(start)
	return *first
}

// settleConstant decides the formula if its circuit has folded to a constant. Any move
// then wins, with the values that it gives to the gates.
func (r *Run) settleConstant(c gate.Recovered) {
	f := r.F
	if f.Decided() || c.Output.Var() != circuit.False.Var() {
		return
	}
	var move []logic.Lit
	values := make([]bool, c.Len())
	c.Evaluate(values)
	for v, l := range c.Lits {
		if v := logic.Var(v); c.Output == circuit.True && f.Occurs(v) && !f.Universal(v.Pos()) {
			move = append(move, v.Pos().NotIf(values[l.Var()] == l.Negative()))
		}
	}
	f.Decide(f.Moment(), qdimacs.Truth(logic.ValueOf(c.Output == circuit.True)), move)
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

// After returns the size of the result.
func (r *Run) After() formula.Counts {
	if r.after != nil {
		return *r.after
	}
	return r.F.Counts()
}

// gatesOf yields each gate that has a number, with its inputs, after those that it reads.
func gatesOf(c circuit.Circuit, numbers []qdimacs.Var) iter.Seq2[qdimacs.Var, []qdimacs.Lit] {
	return func(yield func(qdimacs.Var, []qdimacs.Lit) bool) {
		var inputs []qdimacs.Lit
		for n := range c.Nodes() {
			inputs = inputs[:0]
			for _, l := range c.Inputs(n) {
				if l != circuit.True {
					inputs = append(inputs, qdimacs.Lit(numbers[l.Var()])*qdimacs.Lit(logic.ValueOf(!l.Negative())))
				}
			}
			if c.IsGate(n) && numbers[n] != 0 && !yield(numbers[n], inputs) {
				return
			}
		}
	}
}
