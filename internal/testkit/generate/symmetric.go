package generate

import (
	"fmt"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// isSymmetricSeed reports whether the random formula for this seed is made symmetric.
func isSymmetricSeed(seed uint64) bool { return seed%7 == 3 }

// renaming maps variables to literals. A variable without an entry stays as it is.
type renaming map[qdimacs.Var]qdimacs.Lit

func (r renaming) of(lits []qdimacs.Lit) (images []qdimacs.Lit) {
	for _, l := range lits {
		if image, renamed := r[l.Var()]; renamed {
			l = signOf(l) * image
		}
		images = append(images, l)
	}
	return images
}

// signOneIn returns -1 in one of n calls, on average, and otherwise 1.
func (b *builder) signOneIn(n int) qdimacs.Lit {
	if b.IntN(n) == n-1 {
		return -1
	}
	return 1
}

// permutation returns a random renaming that permutes a few variables within each block, and may
// negate them. Sometimes the renaming moves variables between blocks. Such a renaming can be a
// symmetry of the matrix, but does not respect the prefix.
func (b *builder) permutation() renaming {
	r := renaming{}
	blocks := b.blocks
	if b.oneIn(4) {
		blocks = []qdimacs.Block{{}}
		for _, block := range b.blocks {
			blocks[0].Vars = append(blocks[0].Vars, block.Vars...)
		}
	}
	for _, block := range blocks {
		moved := b.Perm(len(block.Vars))[:min(len(block.Vars), b.IntN(5))]
		for i, to := range b.Perm(len(moved)) {
			r[block.Vars[moved[i]]] = qdimacs.Lit(block.Vars[moved[to]]) * b.signOneIn(6)
		}
	}
	return r
}

// symmetrize draws two random permutations of the literals. It keeps some of the clauses, and adds
// their images until both permutations are symmetries of the matrix.
func (b *builder) symmetrize() {
	renamings := []renaming{b.permutation(), b.permutation()}
	known := map[string]bool{}
	var all [][]qdimacs.Lit
	for _, first := range b.clauses {
		for queue := [][]qdimacs.Lit{first}; len(queue) > 0; queue = queue[1:] {
			clause := queue[0]
			key := fmt.Sprint(slices.Sorted(slices.Values(clause)))
			if !known[key] {
				known[key] = true
				all = append(all, clause)
				queue = append(queue, renamings[0].of(clause), renamings[1].of(clause))
			}
		}
		if len(all) >= len(b.clauses) {
			break
		}
	}
	b.clauses = all
}

// mirror makes a circuit symmetric. It copies all gates with some pairs of variables swapped, and
// combines the original and the copy by an AND or OR gate.
func (b *builder) mirror(c *qcir.Circuit) {
	r := renaming{}
	gates := len(c.Gates)
	for _, block := range c.Prefix {
		for i := b.IntN(2); i+1 < len(block.Vars); i += 2 {
			x := block.Vars[i]
			y := block.Vars[i+1]
			sign := b.signOneIn(4)
			r[x] = sign * qdimacs.Lit(y)
			r[y] = sign * qdimacs.Lit(x)
		}
	}
	for _, g := range c.Gates[:gates] {
		r[g.Output] = qdimacs.Lit(g.Output) + qdimacs.Lit(gates)
		copied := qcir.Gate{Kind: g.Kind, Output: r[g.Output].Var(), Inputs: r.of(g.Inputs)}
		c.Gates = append(c.Gates, copied)
	}
	both := qcir.Gate{Kind: qcir.Or, Output: qdimacs.Var(len(b.lits) + gates + 1)}
	if b.oneIn(2) {
		both.Kind = qcir.And
	}
	both.Inputs = append(r.of([]qdimacs.Lit{c.Output}), c.Output)
	c.Gates = append(c.Gates, both)
	c.Output = qdimacs.Lit(both.Output)
}
