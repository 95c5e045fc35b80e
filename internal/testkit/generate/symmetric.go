package generate

import (
	"cmp"
	"fmt"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// renaming maps variables to literals.
type renaming map[qdimacs.Var]qdimacs.Lit

func (r renaming) of(lits []qdimacs.Lit) (images []qdimacs.Lit) {
	for _, l := range lits {
		images = append(images, cmp.Or(r[l.Var()]*(l/qdimacs.Lit(l.Var())), l))
	}
	return images
}

// shuffle returns a permutation of a few variables within each block, which may negate them. Now and then it crosses
// the blocks, so that it is no symmetry of the game.
func (b *builder) shuffle() renaming {
	r := renaming{}
	blocks := b.f.Prefix
	if b.IntN(4) == 0 {
		blocks = []qdimacs.Block{{}}
		for _, block := range b.f.Prefix {
			blocks[0].Vars = append(blocks[0].Vars, block.Vars...)
		}
	}
	for _, block := range blocks {
		moved := b.Perm(len(block.Vars))[:min(len(block.Vars), b.IntN(5))]
		for i, to := range b.Perm(len(moved)) {
			r[block.Vars[moved[i]]] = qdimacs.Lit(block.Vars[moved[to]]) * qdimacs.Lit(1-b.IntN(6)/5*2)
		}
	}
	return r
}

// symmetrize keeps some of the clauses, and closes them under two permutations.
func (b *builder) symmetrize() {
	renamings := []renaming{b.shuffle(), b.shuffle()}
	known := map[string]bool{}
	all := [][]qdimacs.Lit(nil)
	for _, first := range b.clauses {
		for queue := [][]qdimacs.Lit{first}; len(queue) > 0; queue = queue[1:] {
			if key := fmt.Sprint(slices.Sorted(slices.Values(queue[0]))); !known[key] {
				known[key] = true
				all = append(all, queue[0])
				queue = append(queue, renamings[0].of(queue[0]), renamings[1].of(queue[0]))
			}
		}
		if len(all) >= len(b.clauses) {
			break
		}
	}
	b.clauses = all
}

// mirror joins a circuit with a copy of it in which pairs of variables are exchanged.
func (b *builder) mirror(c *qcir.Circuit) {
	r := renaming{}
	gates := len(c.Gates)
	for _, block := range c.Prefix {
		for i := b.IntN(2); i+1 < len(block.Vars); i += 2 {
			x := block.Vars[i]
			y := block.Vars[i+1]
			sign := qdimacs.Lit(1 - b.IntN(4)/3*2)
			r[x], r[y] = sign*qdimacs.Lit(y), sign*qdimacs.Lit(x)
		}
	}
	for _, g := range c.Gates[:gates] {
		r[g.Output] = qdimacs.Lit(g.Output) + qdimacs.Lit(gates)
		c.Gates = append(c.Gates, qcir.Gate{Kind: g.Kind, Output: r[g.Output].Var(), Inputs: r.of(g.Inputs)})
	}
	both := qcir.Gate{Kind: [...]qcir.Kind{qcir.And, qcir.Or}[b.IntN(2)], Output: qdimacs.Var(len(b.lits) + gates + 1)}
	both.Inputs = append(r.of([]qdimacs.Lit{c.Output}), c.Output)
	c.Gates = append(c.Gates, both)
	c.Output = qdimacs.Lit(both.Output)
}
