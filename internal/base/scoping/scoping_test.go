package scoping

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSetsAgreeWithSortedLists(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sets := []*Set{nil}
	lists := [][]Class{nil}
	work := 0
	for range 5000 {
		i := random.IntN(len(sets))
		j := random.IntN(len(sets))
		c := Class(1 + random.IntN(40))
		set := Union(Union(sets[i], Only(c), &work), sets[j], &work)
		list := slices.Concat(lists[i], lists[j], []Class{c})
		gone := Class(1 + random.IntN(40))
		set = set.Without(gone)
		list = slices.DeleteFunc(list, func(k Class) bool { return k == gone })
		slices.Sort(list)
		sets = append(sets, set)
		lists = append(lists, slices.Compact(list))
		if got := slices.Collect(set.All()); !slices.Equal(got, lists[len(lists)-1]) {
			t.Fatalf("%v, want %v", got, lists[len(lists)-1])
		}
	}
}
