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

// prenexer pulls the quantifier gates into the prefix.
//
// A gate gets one copy for each polarity in which it is read, and for each binding of its free
// variables. The output is monotone in each such copy. So the quantifier of a copy can be placed
// anywhere after the variables that the copy reads. Under a negative polarity, ∃ and ∀ are swapped.
type prenexer struct {
	// outer is the level of the input's outermost block. `deepest` is the innermost level of the
	// prefix that prenexing has built so far.
	outer, deepest logic.Level
	classes        scoping.Classes
	// bindings maps a variable's index in `entries` to a stack of literals. The stack has one
	// literal for each enclosing quantifier gate that binds the variable.
	bindings map[int32][]Lit
	// scopesOf has one stack for each class of variables. A class is a set of variables that are
	// all bound by the same quantifier gates. The stack lists the quantifier gates that bind the
	// class and enclose the gate that is being built.
	scopesOf [][]scope
	// open has one entry for each copy that prenexing makes of a quantifier gate, and is indexed by
	// scopeID. The entry is true while the copy is still being built.
	open []bool
	// summaries caches the results of `innermost`. `rebindings` counts how often a quantifier gate
	// has bound a variable that was already bound. Each such event invalidates the whole cache.
	summaries  map[*scoping.Set]summary
	rebindings int
	copies     map[occurrence]Lit
	// size is the size of the input circuit. `work` counts the steps of prenexing. `polled` is the
	// value that `work` had when the limits of time and memory were last checked.
	size, work, polled int
	// fresh supplies new variable numbers. A variable that is bound more than once needs a new
	// number for each further binding.
	fresh problem.Fresh
	// used is the set of variables that a quantifier gate has already bound. `taken` is the set of
	// variable names that are in use.
	used  map[qdimacs.Var]bool
	taken map[string]bool
}

// scopeID identifies one copy that prenexing makes of a quantifier gate. The copies are numbered
// from 1, and zero stands for the input's prefix.
type scopeID int32

// scope describes one copy that prenexing makes of a quantifier gate. Its level is the level in the
// prefix at which the copy's variables are placed.
type scope struct {
	id    scopeID
	level logic.Level
}

// summary is a cached result of `innermost`. It also records the counter prenexer.rebindings,
// because the result becomes invalid when this counter changes.
type summary struct {
	scope
	rebindings int
}

// ErrUnfinished is the cause when a limit of time or memory ends prenexing.
var ErrUnfinished = errors.New("the run was stopped before the quantifier gates were in prenex form")

// ErrNoRoom is the error when the memory limit ends prenexing. It wraps ErrUnfinished.
var ErrNoRoom = fmt.Errorf("%w: their copies do not fit in the memory limit", ErrUnfinished)

const (
	// setDepth is the greatest height of the tree that represents a scoping.Set.
	setDepth = 32
	// Prenexing does not check the limits of time and memory during its first linearFactor·n +
	// pollWork steps, where n is the input's size. After that it checks them every pollWork steps.
	linearFactor = 8
	pollWork     = 1 << 14
	// bytesPerNode estimates the memory of a node or edge, with its table entries and its later clauses.
	bytesPerNode = 400
)

// occurrence identifies one copy that prenexing makes of a gate. A gate gets a copy for each
// polarity and for each binding of its free variables.
type occurrence struct {
	place    int32
	negative bool
	scope    scopeID // the innermost scope that binds a free variable of the gate
}

// pendingOccurrence is a copy of a gate that cannot be built until its inputs have been built.
type pendingOccurrence struct {
	occurrence
	// next is the position in the loop over the gate's inputs. The value 2i stands for input i, and
	// 2i+1 for input i under the opposite polarity.
	next int
	// opened is set only for a quantifier gate. It identifies the scope in which this copy of the
	// gate binds its variables.
	opened scopeID
}

// spend adds `work` to the count of prenexing steps. It returns an error if a limit of size, time
// or memory is reached. `at` is the current gate, and an error about the size names this gate's
// line.
func (l *loader) spend(work int, at *qcir.Gate) error {
	l.work += work
	limit := cmp.Or(l.options.MaxLiterals, qdimacs.DefaultMaxLiterals)
	if l.work > limit {
		err := fmt.Errorf("%w: prenexing takes more than %d literals", qdimacs.ErrTooLarge, limit)
		return located(at, err)
	}
	if l.work < max(l.polled, linearFactor*l.size)+pollWork {
		return nil
	}
	l.polled = l.work
	bytes := int64(l.Len()+l.Edges()+len(l.summaries)) * bytesPerNode
	switch {
	case l.options.Stopped != nil && l.options.Stopped():
		return ErrUnfinished
	case l.options.MaxBytes > 0 && bytes > l.options.MaxBytes:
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

// meaning returns the literal in the graph for l.entries[place], which is a variable or a gate. For
// a variable, the result is the literal of its innermost current binding. For a gate, the result is
// valid only if the gate reads no quantifier gate and no variable that a quantifier gate binds.
func (l *loader) meaning(place int32) Lit {
	if stack := l.bindings[place]; len(stack) > 0 {
		return stack[len(stack)-1]
	}
	return l.entries[place].lit
}

// innermost considers the enclosing quantifier gates that bind a variable in `set`. It returns the
// largest scope ID and the largest prefix level among these gates. The ID and the level may come
// from different gates.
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
	// The cache l.summaries holds earlier results. A result is valid only while prenexing is still
	// inside all quantifier gates from which the result was computed. These gates are nested, so it
	// is enough to check the innermost gate, known.id.
	if known, found := l.summaries[set]; found && known.rebindings == l.rebindings && l.open[known.id] {
		return known.scope
	}
	l.work++
	low := l.innermost(set.Low)
	high := l.innermost(set.High)
	both := scope{id: max(low.id, high.id), level: max(low.level, high.level)}
	l.summaries[set] = summary{scope: both, rebindings: l.rebindings}
	return both
}

// lookUp returns the literal in the graph for one input of a gate. Prenexing may copy an input once
// for each polarity and for each binding of the input's free variables. If the copy that is needed
// now has not been built yet, lookUp returns NoLit and a description of the missing copy.
func (l *loader) lookUp(input qdimacs.Lit, negative bool) (Lit, occurrence) {
	place := l.place(input.Var())
	e := l.entries[place]
	if e.gate == nil || e.free == nil && !e.quantified {
		return l.meaning(place).NotIf(input < 0), occurrence{}
	}
	// The polarity matters only for a gate that has a quantifier gate below it.
	negative = e.quantified && negative != (input < 0)
	o := occurrence{place: place, negative: negative, scope: l.innermost(e.free).id}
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
	var path []pendingOccurrence
	if _, root := l.lookUp(l.in.Output, false); root.place != 0 {
		path = append(path, pendingOccurrence{occurrence: root})
	}
	for len(path) > 0 {
		top := &path[len(path)-1]
		if err := l.spend(1, l.entries[top.place].gate); err != nil {
			return False, err
		}
		if missing := l.advance(top); missing.place != 0 {
			path = append(path, pendingOccurrence{occurrence: missing})
		} else {
			path = path[:len(path)-1]
		}
	}
	lit, _ := l.lookUp(l.in.Output, false)
	return lit, nil
}

// advance continues to build f, which is a copy of a gate. If an input of the gate is not built
// yet, advance returns that input. Otherwise it builds the gate and returns the zero occurrence.
func (l *loader) advance(f *pendingOccurrence) (missing occurrence) {
	g := l.entries[f.place].gate
	quantifies := g.Kind == qcir.Exists || g.Kind == qcir.ForAll
	if quantifies && f.next == 0 {
		f.opened = l.bind(f.occurrence)
	}
	for f.next < 2*len(g.Inputs) {
		i := f.next / 2
		flipped := f.next%2 == 1
		f.next++
		hasBothPolarities := g.Kind == qcir.Xor || g.Kind == qcir.Ite && i == 0
		if flipped && !hasBothPolarities {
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
		class := l.classes.Of(place)
		if scopes := l.scopesOf[class]; len(scopes) > 0 && scopes[len(scopes)-1].id == f.opened {
			l.scopesOf[class] = scopes[:len(scopes)-1]
		}
	}
	if quantifies {
		l.open[f.opened] = false
	}
	return occurrence{}
}

// copyOf returns the number of a new variable that replaces v where a quantifier gate binds v
// again. The new variable is named NAME@NUMBER, with primes appended until the name is unique.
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

// bind starts to build o, a copy of a quantifier gate. It chooses a level in the prefix, creates
// the gate's bound variables at that level, and returns the ID of the new scope.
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
	opened := scope{id: scopeID(len(l.open)), level: level}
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
		l.used[v] = true
		l.bindings[place] = append(l.bindings[place], l.NewVariable(number, level))
		class := l.classes.Of(place)
		if scopes := l.scopesOf[class]; len(scopes) == 0 || scopes[len(scopes)-1] != opened {
			l.scopesOf[class] = append(scopes, opened)
		}
	}
	return opened.id
}

// checkClosed returns an error if entries[place] reads a variable that no quantifier binds.
func (l *loader) checkClosed(place int32) error {
	if l.entries[place].free == nil {
		return nil
	}
	if unbound := l.in.Unbound(); len(unbound) > 0 {
		return fmt.Errorf("%s is read where no quantifier binds it", l.in.Name(unbound[0]))
	}
	return nil
}
