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

// Source holds the facts about a loaded circuit that are needed to report an answer with the
// circuit's original variables and names.
type Source struct {
	// Outer is the outermost block of the input's prefix. It may be empty.
	Outer qdimacs.Block
	// Names gives the name of every variable of the input. It also names the copies of variables
	// that prenexing made.
	Names map[qdimacs.Var]string
	// Lifted counts the variables of quantifier gates that prenexing inserted into an outer block,
	// and did not append at the inner end of the prefix.
	Lifted int
}

// NamesIn returns the names of the variables that the prenex circuit c contains. A variable is
// missing from c if its quantifier gate is never read. The clauses of c may use the number of a
// missing variable for a gate, so that number must not keep the variable's name.
func (s Source) NamesIn(c Numbered) map[qdimacs.Var]string {
	names := make(map[qdimacs.Var]string, len(s.Names))
	for _, v := range c.Numbers {
		if name, isNamed := s.Names[v]; isNamed {
			names[v] = name
		}
	}
	return names
}

// LoadOptions adjusts Load.
type LoadOptions struct {
	// Early, if true, places the variables of a quantifier gate in the prefix right after the
	// variables that the gate reads. That keeps the number of alternations low. If Early is false,
	// the gate's variables go after all variables placed so far.
	Early bool
	// MaxLiterals bounds the work of prenexing and the size of its result. Zero means
	// qdimacs.DefaultMaxLiterals.
	MaxLiterals int
	// Stopped and MaxBytes abort prenexing when it has to copy many gates. Prenexing ends if
	// Stopped is set and returns true, or if MaxBytes is positive and the copies take more memory
	// than that. Neither field aborts the loading of a circuit that needs few copies.
	Stopped  func() bool
	MaxBytes int64
}

// entry is a variable or a gate of the input.
type entry struct {
	gate *qcir.Gate // nil for a variable
	// lit is the literal that stands for this variable or gate in the graph, provided that no
	// quantifier gate affects its meaning. lit is NoLit for a variable that is not in the prefix.
	lit Lit
	// reach is the innermost level among the variables of the input's prefix that this entry reads,
	// directly or through gates.
	reach logic.Level
	// free is the set of the variables that occur free in this variable or gate, and that are bound
	// by some quantifier gate of the circuit.
	free *scoping.Set
	// quantified is true if this entry is a quantifier gate, or is a gate that reads a quantifier
	// gate directly or indirectly.
	quantified bool
}

type loader struct {
	Numbered
	in      *qcir.Circuit
	options LoadOptions
	source  Source
	entries []entry
	// dense and `sparse` map the number of a variable or gate to its index in `entries`. This index
	// is called its place. `dense` covers the small numbers, and `sparse` covers the rest. Place 0
	// means that the number is unknown.
	dense  []int32
	sparse map[qdimacs.Var]int32
	inputs []Lit
	prenexer
}

// Load turns a problem into a prenex circuit, gate by gate and without simplifying it.
func Load(p *problem.Problem, options LoadOptions) (Numbered, Source, error) {
	in := p.ToCircuit()
	l := &loader{
		in:      in,
		options: options,
		entries: make([]entry, 1, len(in.Gates)+1),
		sparse:  map[qdimacs.Var]int32{},
	}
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

// boundVariables adds an entry for each variable that a quantifier gate binds. It also groups these
// variables into classes: two variables are in one class if exactly the same gates bind them. The
// sets of free variables store classes in place of single variables.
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

// gate records a gate of the input, and builds it in the graph. A gate that involves quantifier
// gates or their bound variables is only recorded here, and is built later by prenexing.
func (l *loader) gate(g *qcir.Gate) error {
	e := entry{gate: g, quantified: g.Kind == qcir.Exists || g.Kind == qcir.ForAll}
	if !hasValidInputCount(g) {
		return fmt.Errorf("gate %d has an unknown kind or a wrong number of inputs", g.Output)
	}
	for _, input := range g.Inputs {
		at := l.place(input.Var())
		if at == 0 {
			return fmt.Errorf("gate %d reads %d, which is neither quantified nor an earlier gate",
				g.Output, input)
		}
		read := l.entries[at]
		steps := 0
		e.reach = max(e.reach, read.reach)
		e.quantified = e.quantified || read.quantified
		e.free = scoping.Union(e.free, read.free, &steps)
		// The union above visited `steps` nodes of the trees that represent the two sets. These
		// trees have a height of at most setDepth. After the division by setDepth, a cheap union
		// that follows only one path of a tree adds almost nothing to the work.
		if err := l.spend(steps/setDepth, g); err != nil {
			return err
		}
	}
	for _, v := range g.Bound {
		e.free = e.free.Without(l.classes.Of(l.place(v)))
	}
	if e.free == nil && !e.quantified {
		e.lit = l.build(g, func(input qdimacs.Lit) Lit {
			return l.entries[l.place(input.Var())].lit.NotIf(input < 0)
		})
	}
	l.size += 1 + len(g.Inputs) + len(g.Bound)
	return l.enter(g.Output, e)
}

func hasValidInputCount(g *qcir.Gate) bool {
	switch g.Kind {
	case qcir.And, qcir.Or, qcir.Xor:
		return true
	case qcir.Ite:
		return len(g.Inputs) == 3
	case qcir.Exists, qcir.ForAll:
		return len(g.Inputs) == 1
	default:
		return false
	}
}

// build expresses the gate g by conjunctions. It calls `lit` to translate each input to a literal
// of the graph. For a negated input x, it calls lit(-x) and does not just negate lit(x). The two
// can differ, because prenexing copies an input for each polarity if the input contains a
// quantifier gate.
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
				even = and(or(odd, no), or(even, yes))
				odd = next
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
