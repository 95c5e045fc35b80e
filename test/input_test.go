package test

import (
	"strings"
	"testing"
)

func TestOrdinarySpellingsAreRead(t *testing.T) {
	w := newWorkspace(t)
	w.run(10, "p cnf 2 2\na +1 0\nd 2 1 0\n+1 -2 0\n-1 +2 0\n", "solve")
	w.refused(1, `"+0" is not a number`, "p cnf 1 1\n1 +0\n")
	for _, end := range []string{"\r", "\r\n"} {
		w.run(20, strings.ReplaceAll("aag 1 1 0 1 0\n2\n3\ni0 1 u\n", "\n", end), "solve")
	}
	for _, wide := range []string{
		"p\x00 \x00c\x00n\x00f\x00",
		"\xff\xfe\x00\x00p\x00\x00\x00",
		"\x01\x02\x00\x00",
	} {
		w.refused(1, "not text", wide)
	}
}

func TestACircuitThatDefinesGatesLateMustBeWhole(t *testing.T) {
	w := newWorkspace(t)
	const cut = "forall(u)\noutput(all)\nall = and(easy, hard)\neasy = or(u, -u)\n"
	w.run(20, cut+"hard = and(u)\n", "solve")
	w.refused(1, "may be cut off", cut, "solve")
	w.run(10, cut, "solve", "--force")
}
