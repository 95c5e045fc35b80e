package qratcheck

import (
	"slices"

	"qprep/internal/problem"
	"qprep/qdimacs"
)

// literal is a signed variable index, counted from one.
type literal int32

func (l literal) variable() int { return int(max(l, -l)) }

func (l literal) index() int {
	if l < 0 {
		return -2*int(l) + 1
	}
	return 2 * int(l)
}

// clauseID is an index into database.clauses.
type clauseID int32

const none clauseID = 0

type clause struct {
	lits    []literal // nil once deleted; the first two are watched
	sameKey clauseID  // next clause with the same key
}

type variable struct {
	number qdimacs.Var
	block  int // even blocks are existential
	// on has, in a DQBF, the universals that an existential depends on, ascending. Variables may share the list.
	on     []literal
	reason clauseID
	place  int // on the trail
}

type perLiteral struct {
	clauses  []clauseID // may name deleted ones
	watchers []watcher
	count    int
}

// database is the current formula, with unit propagation on it.
type database struct {
	indices   map[qdimacs.Var]literal
	variables []variable
	literals  []perLiteral
	marked    []bool // by literal, false between calls
	clauses   []clause
	byKey     map[uint64]clauseID
	inBlock   []int // literals in clauses, by block
	live      int
	refuted   bool
	// universalClause tells that some clause had no existential literal.
	universalClause bool
	// dqbf tells that the dependency sets order the variables. A block then gives only a variable's quantifier.
	dqbf       bool
	universals []literal
	scratch    []literal

	propagation
}

func newDatabase(f *problem.Problem, dqbf bool) *database {
	d := &database{dqbf: dqbf, indices: map[qdimacs.Var]literal{}, clauses: make([]clause, 1), byKey: map[uint64]clauseID{}}
	d.declare(0, 0)
	block := 0
	for _, b := range f.Blocks() {
		if (block%2 == 1) != (b.Quantifier == qdimacs.ForAll) {
			block++
		}
		for _, number := range b.Vars {
			d.declare(number, block)
		}
	}
	for number, on := range f.Depends {
		var set []literal
		for _, u := range on {
			set = append(set, d.indices[u])
		}
		slices.Sort(set)
		d.variables[d.indices[number]].on = set
	}
	for numbers := range f.Matrix.All() {
		if lits, tautology := d.translate(numbers); !tautology {
			d.insert(lits)
		}
	}
	return d
}

func (d *database) declare(number qdimacs.Var, block int) {
	d.indices[number] = literal(len(d.variables))
	d.variables = append(d.variables, variable{number: number, block: block, on: slices.Clip(d.universals)})
	if block%2 == 1 {
		d.universals = append(d.universals, d.indices[number])
	}
	d.literals = append(d.literals, perLiteral{}, perLiteral{})
	d.marked = append(d.marked, false, false)
	d.isTrue = append(d.isTrue, false, false)
	for len(d.inBlock) <= block {
		d.inBlock = append(d.inBlock, 0)
	}
}

func (d *database) block(l literal) int { return d.variables[l.variable()].block }

func (d *database) universal(l literal) bool { return d.block(l)%2 == 1 }

// translate returns the literals in order, without repetitions, valid until the
// next call. A new variable is existential, in the first such block that is not
// outer to the rest of the clause; in a DQBF it depends on all universals.
func (d *database) translate(numbers []qdimacs.Lit) (lits []literal, tautology bool) {
	lits = d.scratch[:0]
	for _, number := range numbers {
		l, known := d.indices[number.Var()]
		if !known {
			deepest := 0
			for _, other := range numbers {
				deepest = max(deepest, d.block(d.indices[other.Var()]))
			}
			l = literal(len(d.variables))
			d.declare(number.Var(), deepest+deepest%2)
		}
		if number < 0 {
			l = -l
		}
		if !d.marked[l.index()] {
			d.marked[l.index()] = true
			lits = append(lits, l)
			tautology = tautology || d.marked[(-l).index()]
		}
	}
	d.mark(lits, false)
	d.scratch = lits
	return lits, tautology
}

func (d *database) mark(lits []literal, on bool) {
	for _, l := range lits {
		d.marked[l.index()] = on
	}
}

// key hashes a clause regardless of order.
func key(lits []literal) uint64 {
	var sum uint64
	for _, l := range lits {
		h := uint64(l.index()) * 0xd6e8feb86659fd93
		sum += (h ^ h>>32) * 0xd6e8feb86659fd93
	}
	return sum
}

// find returns a clause with these literals, or none. Of equal clauses it
// prefers one that the root assignment does not rest on.
func (d *database) find(lits []literal) clauseID {
	d.mark(lits, true)
	defer d.mark(lits, false)
	found := none
	for id := d.byKey[key(lits)]; id != none; id = d.clauses[id].sameKey {
		other := d.clauses[id].lits
		if len(other) == len(lits) && !slices.ContainsFunc(other, func(l literal) bool { return !d.marked[l.index()] }) {
			found = id
			if !d.supportsRoot(id) {
				break
			}
		}
	}
	return found
}

func (d *database) insert(lits []literal) {
	if len(lits) == 0 {
		d.refuted = true
		return
	}
	d.universalClause = d.universalClause || !slices.ContainsFunc(lits, func(l literal) bool { return !d.universal(l) })
	id := clauseID(len(d.clauses))
	k := key(lits)
	d.clauses = append(d.clauses, clause{slices.Clone(lits), d.byKey[k]})
	d.byKey[k] = id
	d.live++
	for _, l := range lits {
		entry := &d.literals[l.index()]
		entry.clauses = append(entry.clauses, id)
		entry.count++
		d.inBlock[d.block(l)]++
	}
	d.watchNew(id)
}

func (d *database) delete(id clauseID) {
	lits := d.clauses[id].lits
	next := d.clauses[id].sameKey
	switch k := key(lits); {
	case d.byKey[k] != id:
		previous := d.byKey[k]
		for d.clauses[previous].sameKey != id {
			previous = d.clauses[previous].sameKey
		}
		d.clauses[previous].sameKey = next
	case next == none:
		delete(d.byKey, k)
	default:
		d.byKey[k] = next
	}
	d.live--
	for _, l := range lits {
		d.literals[l.index()].count--
		d.inBlock[d.block(l)]--
	}
	d.withdraw(id)
	d.clauses[id].lits = nil
}

// with returns the clauses that contain l.
func (d *database) with(l literal) []clauseID {
	entry := &d.literals[l.index()]
	if len(entry.clauses) != entry.count {
		entry.clauses = slices.DeleteFunc(entry.clauses, func(id clauseID) bool { return d.clauses[id].lits == nil })
	}
	return entry.clauses
}
