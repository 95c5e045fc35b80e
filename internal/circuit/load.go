package circuit

import (
	"errors"
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/scoping"
	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Source is what answers need to know of a QCIR input.
type Source struct {
	// Outer is the outermost block of its prefix, which may be empty.
	Outer qdimacs.Block
	// Names has every variable of the input, by number, and the copies that prenexing made.
	Names map[qdimacs.Var]string
	// Lifted counts the variables that prenexing put before the innermost block.
	Lifted int
}

// LoadOptions adjusts Load.
type LoadOptions struct {
	// Early gives a quantifier gate the first level after the variables that it reads,
	// which keeps the alternations few. Otherwise each follows all earlier ones.
	Early bool
	// MaxLiterals bounds the work and the size of prenexing; zero is the default of the readers.
	MaxLiterals int
	// Stopped, if set, and MaxBytes, if positive, end the copying that prenexing can need.
	// They never end a circuit that needs few copies.
	Stopped  func() bool
	MaxBytes int64
}

// entry is a variable or a gate of the input.
type entry struct {
	gate *qcir.Gate // nil for a variable
	// lit is the entry's value unless it is scoped, and NoLit for a variable outside the prefix.
	lit Lit
	// reach is the innermost level of the prefix that it reads.
	reach logic.Level
	// free has the variables that it reads and that some quantifier gate binds.
	free *scoping.Set
	// quantified tells that the gate has a quantifier gate below it or is one.
	quantified bool
}

type loader struct {
	Numbered
	in      *qcir.Circuit
	options LoadOptions
	source  Source
	entries []entry
	// A number's place among the entries is in a table unless the numbers are sparse.
	dense  []int32
	sparse map[qdimacs.Var]int32
	inputs []Lit
	prenexer
}

// Load turns a problem into a prenex circuit, gate by gate and without simplifying it.
func Load(p *problem.Problem, options LoadOptions) (Numbered, Source, error) {
	in := p.ToCircuit()
	l := &loader{in: in, options: options, entries: make([]entry, 1, len(in.Gates)+1), sparse: map[qdimacs.Var]int32{}}
	l.Graph = NewGraph()
	l.source = Source{Outer: qdimacs.Block{Quantifier: qdimacs.Exists}, Names: map[qdimacs.Var]string{}}
	l.nodes = slices.Grow(l.nodes, 2*len(in.Gates))
	l.edges = make([]Lit, 0, 4*len(in.Gates))
	err := l.variables()
	for i := 0; i < len(in.Gates) && err == nil; i++ {
		err = l.gate(&in.Gates[i])
	}
	if p.IsDQBF() {
		l.source.Outer = p.Outer()
		if l.classes.Len() > 1 {
			err = errors.New("a circuit with dependency sets cannot have quantifier gates")
		}
	}
	if err == nil {
		l.Output, err = l.output()
	}
	return l.Numbered, l.source, err
}

func (l *loader) place(v qdimacs.Var) int32 {
	if v > 0 && int(v) < len(l.dense) {
		return l.dense[v]
	}
	return l.sparse[v]
}

func (l *loader) enter(v qdimacs.Var, e entry) error {
	if v <= 0 || l.place(v) != 0 {
		return fmt.Errorf("%d cannot be a number, or is used for two things", v)
	}
	if int(v) < len(l.dense) {
		l.dense[v] = int32(len(l.entries))
	} else {
		l.sparse[v] = int32(len(l.entries))
	}
	l.entries = append(l.entries, e)
	if e.gate == nil {
		l.source.Names[v] = l.in.Name(v)
	}
	return nil
}

func (l *loader) variables() error {
	count := len(l.in.Gates)
	for _, b := range l.in.Prefix {
		count += len(b.Vars)
	}
	l.dense = make([]int32, 2*count+1024)
	for _, b := range l.in.Prefix {
		if b.Quantifier != qdimacs.Exists && b.Quantifier != qdimacs.ForAll {
			return fmt.Errorf("unknown quantifier %q", b.Quantifier)
		}
		for _, v := range b.Vars {
			if QuantifierOf(l.deepest) != b.Quantifier {
				l.deepest++
			}
			if len(l.entries) == 1 {
				l.outer = l.deepest
				l.source.Outer.Quantifier = b.Quantifier
			}
			if l.deepest == l.outer {
				l.source.Outer.Vars = append(l.source.Outer.Vars, v)
			}
			if err := l.enter(v, entry{lit: l.NewVariable(v, l.deepest), reach: l.deepest}); err != nil {
				return err
			}
		}
	}
	return l.boundVariables()
}

// boundVariables enters the variables of the quantifier gates, and sorts them into classes.
func (l *loader) boundVariables() error {
	var rebound []int32
	for _, g := range l.in.Gates {
		start := len(rebound)
		for _, v := range g.Bound {
			if l.place(v) == 0 {
				if err := l.enter(v, entry{lit: NoLit}); err != nil {
					return err
				}
			}
			rebound = append(rebound, l.place(v))
		}
		if len(g.Bound) > 0 {
			l.classes.Bind(rebound[start:])
		}
	}
	l.scopesOf = make([][]scope, l.classes.Len())
	sets := make([]*scoping.Set, l.classes.Len())
	for _, place := range rebound {
		class := l.classes.Of(place)
		e := &l.entries[place]
		if sets[class] == nil {
			sets[class] = scoping.Only(class)
		}
		e.free = sets[class]
	}
	return nil
}

// gate builds a gate, unless its meaning depends on the quantifier gates above it.
func (l *loader) gate(g *qcir.Gate) error {
	e := entry{gate: g, quantified: g.Kind == qcir.Exists || g.Kind == qcir.ForAll}
	anyWidth := g.Kind == qcir.And || g.Kind == qcir.Or || g.Kind == qcir.Xor
	if fits := anyWidth || g.Kind == qcir.Ite && len(g.Inputs) == 3 || e.quantified && len(g.Inputs) == 1; !fits {
		return fmt.Errorf("gate %d has an unknown kind or a wrong number of inputs", g.Output)
	}
	for _, input := range g.Inputs {
		at := l.place(input.Var())
		if at == 0 {
			return fmt.Errorf("gate %d reads %d, which is neither quantified nor an earlier gate", g.Output, input)
		}
		read := l.entries[at]
		steps := 0
		e.reach, e.quantified, e.free = max(e.reach, read.reach), e.quantified || read.quantified, scoping.Union(e.free, read.free, &steps)
		// Work in proportion to the depth of a class set is not counted, since reading the gate costs as much.
		if err := l.spend(steps/setDepth, g); err != nil {
			return err
		}
	}
	for _, v := range g.Bound {
		e.free = e.free.Without(l.classes.Of(l.place(v)))
	}
	if e.free == nil && !e.quantified {
		e.lit = l.build(g, func(input qdimacs.Lit) Lit { return l.entries[l.place(input.Var())].lit.NotIf(input < 0) })
	}
	l.size += 1 + len(g.Inputs) + len(g.Bound)
	return l.enter(g.Output, e)
}

// build makes a gate of conjunctions. The two literals that lit gives for a quantified
// input need not be each other's negation.
func (l *loader) build(g *qcir.Gate, lit func(qdimacs.Lit) Lit) Lit {
	and := func(inputs ...Lit) Lit { return l.Gate(inputs) }
	or := func(a, b Lit) Lit { return and(a.Not(), b.Not()).Not() }
	switch {
	case g.Kind == qcir.Ite:
		return and(or(lit(-g.Inputs[0]), lit(g.Inputs[1])), or(lit(g.Inputs[0]), lit(g.Inputs[2])))
	case g.Kind == qcir.Xor && len(g.Inputs) == 0:
		return False
	case g.Kind == qcir.Xor:
		odd := lit(g.Inputs[0])
		even := lit(-g.Inputs[0])
		for _, input := range g.Inputs[1:] {
			yes := lit(input)
			no := lit(-input)
			next := and(or(odd, yes), or(even, no))
			if even == odd.Not() && no == yes.Not() {
				odd = next
				even = next.Not()
			} else {
				odd, even = next, and(or(odd, no), or(even, yes))
			}
		}
		return odd
	}
	l.inputs = l.inputs[:0]
	for _, input := range g.Inputs {
		l.inputs = append(l.inputs, lit(input).NotIf(g.Kind == qcir.Or))
	}
	return l.Gate(l.inputs).NotIf(g.Kind == qcir.Or)
}
