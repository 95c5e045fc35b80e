package qdimacs

// varSet is a set of variables whose memory follows the content: a bit set
// where the numbers are dense enough, a map where they are not.
type varSet struct {
	bits   []uint64
	sparse map[Var]bool
}

// newVarSet returns a set for about count variables no larger than largest.
func newVarSet(largest Var, count int) *varSet {
	words := int(largest)/64 + 1
	if words > count+1024 {
		return &varSet{sparse: map[Var]bool{}}
	}
	return &varSet{bits: make([]uint64, words)}
}

func (s *varSet) add(v Var) {
	if s.sparse != nil {
		s.sparse[v] = true
		return
	}
	s.bits[v>>6] |= 1 << (v & 63)
}

func (s *varSet) has(v Var) bool {
	if s.sparse != nil {
		return s.sparse[v]
	}
	return s.bits[v>>6]&(1<<(v&63)) != 0
}
