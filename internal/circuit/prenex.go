package circuit

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/scoping"
	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// prenexer pulls the quantifier gates into the prefix. The output is monotone in each
// occurrence of one sign, so that occurrence's quantifier, flipped under a negation, can
// stand anywhere after the variables that it reads. A gate gets a copy for each sign and
// for each binding of its variables.
type prenexer struct {
	outer, deepest logic.Level
	classes        scoping.Classes
	// bindings has, by place, a stack of what a variable stands for, and scopesOf, by class, the
	// stack of the scopes that made these.
	bindings map[int32][]Lit
	scopesOf [][]scope
	// open tells, by scope, whether its gate is still being built.
	open []bool
	// summaries remembers the results of innermost, and rebindings counts the scopes that
	// gave a variable a second meaning, each of which outdates them all.
	summaries  map[*scoping.Set]summary
	rebindings int
	copies     map[occurrence]Lit
	// size is that of the input, and work what prenexing has done; it last looked at its limits at polled.
	size, work, polled int
	// fresh numbers the variables that are bound more than once.
	fresh problem.Fresh
	used  map[qdimacs.Var]bool
	taken map[string]bool
}

// scopeID counts the copies of quantifier gates from 1. Zero is the prefix.
type scopeID int32

// scope is a copy of a quantifier gate, with the level of its variables.
type scope struct {
	id    scopeID
	level logic.Level
}

// summary has the latest scope and the deepest level that bind any class of a set.
type summary struct {
	scope
	rebindings int
}

// ErrUnfinished is the cause when a limit of time or memory ends prenexing.
var ErrUnfinished = errors.New("the run was stopped before the quantifier gates were in prenex form")

// ErrNoRoom is the kind of ErrUnfinished that the memory limit causes.
var ErrNoRoom = fmt.Errorf("%w: their copies do not fit in the memory limit", ErrUnfinished)

const (
	// setDepth is the most levels that a set of classes has.
	setDepth = 32
	// Work up to linearFactor times the input's size, plus pollWork, is never stopped.
	linearFactor = 8
	pollWork     = 1 << 14
	// bytesPerNode covers a node or edge, its entries in the tables here, and its clauses later.
	bytesPerNode = 400
)

type occurrence struct {
	place    int32
	negative bool
	scope    scopeID // the innermost that binds one of its variables
}

// frame is an occurrence whose inputs are being built; next counts each in both signs.
type frame struct {
	occurrence
	next int
	// opened is the scope of a quantifier gate.
	opened scopeID
}

func (l *loader) spend(work int, at *qcir.Gate) error {
	l.work += work
	if l.work > cmp.Or(l.options.MaxLiterals, qdimacs.DefaultMaxLiterals) {
		return located(at, fmt.Errorf("%w: prenexing takes more than %d literals", qdimacs.ErrTooLarge, l.options.MaxLiterals))
	}
	if l.work < max(l.polled, linearFactor*l.size)+pollWork {
		return nil
	}
	l.polled = l.work
	switch {
	case l.options.Stopped != nil && l.options.Stopped():
		return ErrUnfinished
	case l.options.MaxBytes > 0 && int64(l.Len()+l.Edges()+len(l.summaries))*bytesPerNode > l.options.MaxBytes:
		return ErrNoRoom
	}
	return nil
}

func located(at *qcir.Gate, err error) error {
	if at.Line == 0 {
		return err
	}
	return &qdimacs.Error{Line: at.Line, Err: err}
}

// meaning returns what a variable, or a gate that no quantifier concerns, stands for.
func (l *loader) meaning(place int32) Lit {
	if stack := l.bindings[place]; len(stack) > 0 {
		return stack[len(stack)-1]
	}
	return l.entries[place].lit
}

// innermost returns the latest scope and the deepest level that bind any of the classes.
func (l *loader) innermost(set *scoping.Set) scope {
	if set == nil {
		return scope{}
	}
	if set.Low == nil {
		if stack := l.scopesOf[set.Class]; len(stack) > 0 {
			return stack[len(stack)-1]
		}
		return scope{}
	}
	// Scopes close in reverse order, so a summary is valid while its latest scope is open.
	if known, found := l.summaries[set]; found && known.rebindings == l.rebindings && l.open[known.id] {
		return known.scope
	}
	l.work++
	low := l.innermost(set.Low)
	high := l.innermost(set.High)
	both := scope{max(low.id, high.id), max(low.level, high.level)}
	l.summaries[set] = summary{both, l.rebindings}
	return both
}

// lookUp returns what an input stands for under a sign, or else the occurrence to build.
func (l *loader) lookUp(input qdimacs.Lit, negative bool) (Lit, occurrence) {
	place := l.place(input.Var())
	e := l.entries[place]
	if e.gate == nil || e.free == nil && !e.quantified {
		return l.meaning(place).NotIf(input < 0), occurrence{}
	}
	o := occurrence{place: place, negative: e.quantified && negative != (input < 0), scope: l.innermost(e.free).id}
	if lit, built := l.copies[o]; built {
		return lit.NotIf(input < 0), occurrence{}
	}
	return NoLit, o
}

func (l *loader) output() (Lit, error) {
	place := l.place(l.in.Output.Var())
	if place == 0 || l.entries[place].gate == nil && l.entries[place].lit == NoLit {
		return False, fmt.Errorf("the output %d is neither in the prefix nor a gate", l.in.Output)
	}
	if err := l.checkClosed(place); err != nil {
		return False, err
	}
	l.bindings = map[int32][]Lit{}
	l.copies = map[occurrence]Lit{}
	l.used = map[qdimacs.Var]bool{}
	l.open = []bool{true}
	l.summaries = map[*scoping.Set]summary{}
	l.fresh = problem.FreshBeside(slices.Collect(maps.Keys(l.source.Names)))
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

// advance returns the next input that a frame lacks, or builds its gate.
func (l *loader) advance(f *frame) (missing occurrence) {
	g := l.entries[f.place].gate
	quantifies := g.Kind == qcir.Exists || g.Kind == qcir.ForAll
	if quantifies && f.next == 0 {
		f.opened = l.bind(f.occurrence)
	}
	for f.next < 2*len(g.Inputs) {
		i := f.next / 2
		flipped := f.next%2 == 1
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
		place := l.place(v)
		l.bindings[place] = l.bindings[place][:len(l.bindings[place])-1]
		if scopes := &l.scopesOf[l.classes.Of(place)]; len(*scopes) > 0 && (*scopes)[len(*scopes)-1].id == f.opened {
			*scopes = (*scopes)[:len(*scopes)-1]
		}
	}
	if quantifies {
		l.open[f.opened] = false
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
	number := l.fresh.Next()
	name := fmt.Sprintf("%s@%d", l.in.Name(v), number)
	for l.taken[name] {
		name += "'"
	}
	l.source.Names[number] = name
	return number
}

// bind opens the scope of an occurrence of a quantifier gate, and makes its variables.
func (l *loader) bind(o occurrence) scopeID {
	e := l.entries[o.place]
	level := max(e.reach, l.outer, l.innermost(e.free).level)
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
	opened := scope{scopeID(len(l.open)), level}
	l.open = append(l.open, true)
	for _, v := range e.gate.Bound {
		place := l.place(v)
		number := v
		if l.meaning(place) != NoLit {
			l.rebindings++
		}
		if l.used[v] || l.entries[place].lit != NoLit {
			number = l.copyOf(v)
		}
		l.used[v], l.bindings[place] = true, append(l.bindings[place], l.NewVariable(number, level))
		if scopes := &l.scopesOf[l.classes.Of(place)]; len(*scopes) == 0 || (*scopes)[len(*scopes)-1] != opened {
			*scopes = append(*scopes, opened)
		}
	}
	return opened.id
}

// checkClosed reports a variable that is read below a place where nothing binds it.
func (l *loader) checkClosed(place int32) error {
	if l.entries[place].free == nil {
		return nil
	}
	if unbound := l.in.Unbound(); len(unbound) > 0 {
		return fmt.Errorf("%s is read where no quantifier binds it", l.in.Name(unbound[0]))
	}
	return nil
}
