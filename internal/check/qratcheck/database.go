package qratcheck

import (
	"slices"

	"qprep/internal/problem"
	"qprep/qdimacs"
)

// literal is a variable's index, counted from 1, and negative for the negated variable.
type literal int32

// variable returns the positive literal of l's variable.
func (l literal) variable() literal { return max(l, -l) }

// index returns the place of l in the tables that have an entry for each literal.
func (l literal) index() int {
	if l < 0 {
		return -2*int(l) + 1
	}
	return 2 * int(l)
}

// clauseID is an index into database.clauses.
type clauseID int32

const noClause clauseID = 0

type clause struct {
	// lits is nil once the clause is deleted. Its first two literals are watched.
	lits []literal
	// nextWithHash links the clauses that have the same hash.
	nextWithHash clauseID
}

// firstUniversalBlock is the index of the outermost universal block. Blocks with an even index are
// existential, and blocks with an odd index are universal.
const firstUniversalBlock = 1

type variable struct {
	// number is the variable's number in the formula file and the proof file.
	number qdimacs.Var
	block  int
	// dependencies lists the universals that an existential depends on, in ascending order.
	// Several variables may share one list.
	dependencies []literal
	// While the variable is assigned, reason is the clause that implied it, and trailIndex is its
	// place on the trail.
	reason     clauseID
	trailIndex int
}

type literalEntry struct {
	// clauses lists the clauses that contain the literal. The list may still include deleted
	// clauses.
	clauses []clauseID
	// count is the number of clauses that contain the literal and are not deleted.
	count    int
	watchers []watcher
}

// database holds the formula at the current point of the proof, and the state of unit propagation
// on that formula.
type database struct {
	// dqbf is true if the formula is a DQBF. Dependencies are then given by explicit sets, and a
	// variable's block only says whether the variable is universal.
	dqbf bool
	// indices maps a variable's number in the formula and proof files to its index in `variables`.
	indices    map[qdimacs.Var]literal
	variables  []variable
	universals []literal
	literals   []literalEntry
	// marked is scratch space with a flag for each literal. Every method that sets flags clears
	// them before it returns.
	marked []bool

	clauses []clause
	// byHash maps a hash to the first clause that has this hash. Further clauses with the same hash
	// are chained through clause.nextWithHash.
	byHash map[uint64]clauseID
	// literalsInBlock counts, for each block, the occurrences of its variables in clauses.
	literalsInBlock           []int
	liveClauses, liveLiterals int
	// refuted is true once the empty clause was added.
	refuted bool
	// hadUniversalClause is true once a clause without existential literals was added.
	hadUniversalClause bool
	// translated holds the result of the last call of `translate`.
	translated []literal

	propagation
}

func newDatabase(f *problem.Problem, dqbf bool) *database {
	d := &database{
		dqbf:    dqbf,
		indices: map[qdimacs.Var]literal{},
		clauses: make([]clause, 1),
		byHash:  map[uint64]clauseID{},
	}
	// Index 0 is a dummy existential variable. Looking up an undeclared variable in d.indices gives
	// 0, so an undeclared variable counts as existential.
	d.declare(0, 0)
	block := 0
	for _, b := range f.Blocks() {
		if isUniversalBlock(block) != (b.Quantifier == qdimacs.ForAll) {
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
		d.variables[d.indices[number]].dependencies = slices.Compact(set)
	}
	for numbers := range f.Matrix.All() {
		if lits, tautology := d.translate(numbers); !tautology {
			d.insert(lits)
		}
	}
	return d
}

// declare adds a variable to a block, and returns its index. An existential depends on all
// universals that were declared before it.
func (d *database) declare(number qdimacs.Var, block int) literal {
	v := literal(len(d.variables))
	d.indices[number] = v
	d.variables = append(d.variables, variable{
		number:       number,
		block:        block,
		dependencies: slices.Clip(d.universals),
	})
	if isUniversalBlock(block) {
		d.universals = append(d.universals, v)
	}
	d.literals = append(d.literals, literalEntry{}, literalEntry{})
	d.marked = append(d.marked, false, false)
	d.isTrue = append(d.isTrue, false, false)
	for len(d.literalsInBlock) <= block {
		d.literalsInBlock = append(d.literalsInBlock, 0)
	}
	return v
}

func isUniversalBlock(block int) bool { return block%2 == 1 }

func (d *database) block(l literal) int { return d.variables[l.variable()].block }

func (d *database) universal(l literal) bool { return isUniversalBlock(d.block(l)) }

// occurs reports whether some clause contains the variable of l.
func (d *database) occurs(l literal) bool {
	return d.literals[l.index()].count+d.literals[(-l).index()].count > 0
}

// translate converts a clause from a file's variable numbers to the database's literals. It keeps
// the order, and drops repeated literals. The result is valid until the next call.
//
// An undeclared variable is declared as existential. It joins the innermost block among the
// clause's variables, or the next block if that block is universal. In a DQBF it depends on all
// universals.
func (d *database) translate(numbers []qdimacs.Lit) (lits []literal, tautology bool) {
	lits = d.translated[:0]
	for _, number := range numbers {
		l, known := d.indices[number.Var()]
		if !known {
			innermost := 0
			for _, other := range numbers {
				innermost = max(innermost, d.block(d.indices[other.Var()]))
			}
			l = d.declare(number.Var(), innermost+innermost%2)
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
	d.translated = lits
	return lits, tautology
}

func (d *database) mark(lits []literal, value bool) {
	for _, l := range lits {
		d.marked[l.index()] = value
	}
}

// hash returns a hash of a clause that does not depend on the order of its literals.
func hash(lits []literal) uint64 {
	const multiplier = 0xd6e8feb86659fd93
	var sum uint64
	for _, l := range lits {
		h := uint64(l.index()) * multiplier
		sum += (h ^ h>>32) * multiplier
	}
	return sum
}

// find returns a clause with exactly these literals, or noClause. If there are several such
// clauses, it prefers a clause that unit propagation at the root level has not used as a reason or
// a conflict.
func (d *database) find(lits []literal) clauseID {
	d.mark(lits, true)
	defer d.mark(lits, false)
	unmarked := func(l literal) bool { return !d.marked[l.index()] }
	found := noClause
	for id := d.byHash[hash(lits)]; id != noClause; id = d.clauses[id].nextWithHash {
		other := d.clauses[id].lits
		if len(other) == len(lits) && !slices.ContainsFunc(other, unmarked) {
			found = id
			if !d.supportsRoot(id) {
				break
			}
		}
	}
	return found
}

// insert adds a copy of a clause.
func (d *database) insert(lits []literal) {
	if len(lits) == 0 {
		d.refuted = true
		return
	}
	if !slices.ContainsFunc(lits, func(l literal) bool { return !d.universal(l) }) {
		d.hadUniversalClause = true
	}
	id := clauseID(len(d.clauses))
	h := hash(lits)
	d.clauses = append(d.clauses, clause{lits: slices.Clone(lits), nextWithHash: d.byHash[h]})
	d.byHash[h] = id
	d.liveClauses++
	d.liveLiterals += len(lits)
	for _, l := range lits {
		entry := &d.literals[l.index()]
		entry.clauses = append(entry.clauses, id)
		entry.count++
		d.literalsInBlock[d.block(l)]++
	}
	d.watchNew(id)
}

func (d *database) delete(id clauseID) {
	lits := d.clauses[id].lits
	d.unlinkFromHashList(id)
	d.liveClauses--
	d.liveLiterals -= len(lits)
	for _, l := range lits {
		d.literals[l.index()].count--
		d.literalsInBlock[d.block(l)]--
	}
	d.withdrawFromRoot(id)
	d.clauses[id].lits = nil
}

func (d *database) unlinkFromHashList(id clauseID) {
	h := hash(d.clauses[id].lits)
	first := d.byHash[h]
	next := d.clauses[id].nextWithHash
	switch {
	case first != id:
		previous := first
		for d.clauses[previous].nextWithHash != id {
			previous = d.clauses[previous].nextWithHash
		}
		d.clauses[previous].nextWithHash = next
	case next == noClause:
		delete(d.byHash, h)
	default:
		d.byHash[h] = next
	}
}

func (d *database) isDeleted(id clauseID) bool { return d.clauses[id].lits == nil }

// occurrences returns the clauses that contain l.
func (d *database) occurrences(l literal) []clauseID {
	entry := &d.literals[l.index()]
	if len(entry.clauses) != entry.count {
		entry.clauses = slices.DeleteFunc(entry.clauses, d.isDeleted)
	}
	return entry.clauses
}
