package circuit

import (
	"fmt"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/qcir"
	"qprep/qdimacs"
)

// prenexer pulls the quantifier gates into the prefix. The output is monotone in each
// occurrence of one sign, so that occurrence's quantifier, flipped under a negation, can
// stand anywhere after the variables that it reads. A gate gets a copy for each sign and
// for each binding of its variables.
type prenexer struct {
	outer, deepest logic.Level
	// free has, by place, the rebound variables that are free in an entry.
	free map[int32][]int32
	// bindings has, by place, a stack of what a variable stands for.
	bindings map[int32][]binding
	copies   map[occurrence]Lit
	scopes   int
	work     int
	// fresh numbers the variables that are bound more than once.
	fresh func() qdimacs.Var
	used  map[qdimacs.Var]bool
	taken map[string]bool
}

type binding struct {
	lit   Lit
	scope int // counts the bindings made; zero is the prefix
}

type occurrence struct {
	place    int32
	negative bool
	scope    int // the innermost that binds one of its variables
}

// frame is an occurrence whose inputs are being built; next counts each in both signs.
type frame struct {
	occurrence
	next int
}

func (l *loader) spend(work int, at *qcir.Gate) error {
	l.work += work
	if l.work <= l.options.MaxLiterals {
		return nil
	}
	return located(at, fmt.Errorf("%w: prenexing takes more than %d literals", qdimacs.ErrTooLarge, l.options.MaxLiterals))
}

func located(at *qcir.Gate, err error) error {
	if at.Line == 0 {
		return err
	}
	return &qdimacs.Error{Line: at.Line, Err: err}
}

func (l *loader) binding(place int32) binding {
	if stack := l.bindings[place]; len(stack) > 0 {
		return stack[len(stack)-1]
	}
	return binding{lit: l.entries[place].lit}
}

// lookUp returns what an input stands for under a sign, or else the occurrence to build.
func (l *loader) lookUp(input qdimacs.Lit, negative bool) (Lit, occurrence) {
	place := l.place(input.Var())
	e := l.entries[place]
	free, scoped := l.free[place]
	if e.gate == nil || !scoped && !e.quantified {
		return l.binding(place).lit.NotIf(input < 0), occurrence{}
	}
	o := occurrence{place: place, negative: e.quantified && negative != (input < 0)}
	for _, v := range free {
		o.scope = max(o.scope, l.binding(v).scope)
	}
	l.work += len(free)
	if lit, built := l.copies[o]; built {
		return lit.NotIf(input < 0), occurrence{}
	}
	return logic.NoLit, o
}

func (l *loader) output() (Lit, error) {
	place := l.place(l.in.Output.Var())
	if place == 0 || l.entries[place].gate == nil && l.entries[place].lit == logic.NoLit {
		return False, fmt.Errorf("the output %d is neither in the prefix nor a gate", l.in.Output)
	}
	if at := slices.IndexFunc(l.free[place], func(v int32) bool { return l.entries[v].lit == logic.NoLit }); at >= 0 {
		return False, l.outOfScope(place, l.free[place][at])
	}
	l.bindings, l.copies, l.used = map[int32][]binding{}, map[occurrence]Lit{}, map[qdimacs.Var]bool{}
	l.fresh = unused(slices.Collect(maps.Keys(l.source.Names)))
	var path []frame
	if _, root := l.lookUp(l.in.Output, false); root.place != 0 {
		path = append(path, frame{occurrence: root})
	}
	for len(path) > 0 {
		top := &path[len(path)-1]
		if err := l.spend(1, l.entries[top.place].gate); err != nil {
			return False, err
		}
		if missing := l.advance(top); missing.place != 0 {
			path = append(path, frame{occurrence: missing})
		} else {
			path = path[:len(path)-1]
		}
	}
	lit, _ := l.lookUp(l.in.Output, false)
	return lit, nil
}

// outOfScope names the gate below a place that reads a variable which nothing binds there.
func (l *loader) outOfScope(place, variable int32) error {
	for {
		g := l.entries[place].gate
		input := g.Inputs[slices.IndexFunc(g.Inputs, func(input qdimacs.Lit) bool { return slices.Contains(l.free[l.place(input.Var())], variable) })]
		place = l.place(input.Var())
		if place == variable {
			return located(g, fmt.Errorf("%s is read where no quantifier binds it", l.in.Name(input.Var())))
		}
	}
}

// advance returns the next input that a frame lacks, or builds its gate.
func (l *loader) advance(f *frame) (missing occurrence) {
	g := l.entries[f.place].gate
	quantifies := g.Kind == qcir.Exists || g.Kind == qcir.ForAll
	if quantifies && f.next == 0 {
		l.bind(f.occurrence)
	}
	for f.next < 2*len(g.Inputs) {
		i, flipped := f.next/2, f.next%2 == 1
		f.next++
		if flipped && g.Kind != qcir.Xor && (g.Kind != qcir.Ite || i > 0) {
			continue
		}
		_, missing = l.lookUp(g.Inputs[i], f.negative != flipped)
		if missing.place != 0 {
			return missing
		}
	}
	l.work += len(g.Inputs) + len(g.Bound)
	l.copies[f.occurrence] = l.build(g, func(input qdimacs.Lit) Lit {
		lit, _ := l.lookUp(input, f.negative)
		return lit
	})
	for _, v := range g.Bound {
		stack := l.bindings[l.place(v)]
		l.bindings[l.place(v)] = stack[:len(stack)-1]
	}
	return occurrence{}
}

// copyOf returns the number of a further variable that is bound as v. Its name is that of
// v with an at sign and the number, and primes until no other has it.
func (l *loader) copyOf(v qdimacs.Var) qdimacs.Var {
	if l.taken == nil {
		l.taken = map[string]bool{}
		for _, name := range l.source.Names {
			l.taken[name] = true
		}
	}
	number := l.fresh()
	name := fmt.Sprintf("%s@%d", l.in.Name(v), number)
	for l.taken[name] {
		name += "'"
	}
	l.source.Names[number] = name
	return number
}

// bind makes the variables of an occurrence of a quantifier gate.
func (l *loader) bind(o occurrence) {
	e := l.entries[o.place]
	level := max(e.reach, l.outer)
	for _, v := range l.free[o.place] {
		level = max(level, l.Level(l.binding(v).lit))
	}
	if !l.options.Early {
		level = l.deepest
	}
	if level.Universal() != ((e.gate.Kind == qcir.ForAll) != o.negative) {
		level++
	}
	if level < l.deepest {
		l.source.Lifted += len(e.gate.Bound)
	}
	l.deepest = max(l.deepest, level)
	l.scopes++
	for _, v := range e.gate.Bound {
		place, number := l.place(v), v
		if l.used[v] || l.entries[place].lit != logic.NoLit {
			number = l.copyOf(v)
		}
		l.used[v], l.bindings[place] = true, append(l.bindings[place], binding{l.NewVariable(number, level), l.scopes})
	}
}
