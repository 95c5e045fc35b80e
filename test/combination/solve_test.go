package combination

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"qprep/test/combination/referee"
)

func TestSolveCommand(t *testing.T) {
	expected := []string{
		"listing", "count", "optimum", "failed assumptions", "play", "core",
		"proof", "certificate", "certificate on another formula", "refusal",
	}
	exploreCommand(t, "solve", slices.Concat(expected, decidedByEachEngine()), judgeSolve)
}

func judgeSolve(c *trial) {
	o, started := c.start()
	if !started {
		return
	}
	a := c.answer(o)
	if c.hasAny("all", "project") {
		c.checkListing(a)
	} else {
		c.checkAnswer(o)
	}
	c.checkCount(a)
	c.checkOptimum(a)
	c.checkFailedAssumptions(a)
	c.checkPlay(a)
	c.checkCore()
	c.checkCertificate()
	c.checkProofs()
	if _, found := c.fileIf(true, "map"); found {
		c.checkAnswer(c.qprep("", "extend", c.path("map")))
	}
}

// listedVariables returns the variables that --all and --count look at.
func (c *trial) listedVariables() []int {
	if c.has("project") {
		return c.projected
	}
	return c.f.Outer().Variables
}

func (c *trial) checkListing(a *referee.Answer) {
	limit := 0
	if c.has("all") {
		var err error
		limit, err = strconv.Atoi(c.flags["all"])
		must(c.t, err)
	}
	cubes := a.Lines["V"]
	if len(cubes) > limit {
		c.t.Fatalf("too many cubes: %d", len(cubes))
	}
	covered, err := c.f.CheckCubes(cubes, c.listedVariables(), len(cubes) < limit)
	must(c.t, err)
	if covered > 1 {
		c.seen["listing"]++
	}
}

// expectRemarks demands the comment lines that start with a word.
func (c *trial) expectRemarks(a *referee.Answer, word string, expected []string) {
	if !slices.Equal(a.Remarks[word], expected) {
		c.t.Fatalf("wrong %s: %v instead of %v", word, a.Remarks[word], expected)
	}
	c.seen[word] += len(expected)
}

func (c *trial) checkCount(a *referee.Answer) {
	var expected []string
	if c.has("count") {
		expected = []string{strconv.Itoa(len(c.f.WinningMoves(c.listedVariables())))}
	}
	c.expectRemarks(a, "count", expected)
}

func (c *trial) checkOptimum(a *referee.Answer) {
	var expected []string
	for flag, objective := range c.objectives {
		if !c.has(flag) || !c.f.Outer().WinsIf(c.truth) {
			continue
		}
		move := slices.Concat(a.Lines["V"]...)
		must(c.t, c.f.CheckOptimum(objective, move, a.Costs))
		expected = []string{strconv.Itoa(objective.Cost(move))}
		c.checkBounds(a, objective, objective.Cost(move))
	}
	c.expectRemarks(a, "optimum", expected)
}

// checkBounds demands that no announced bound rules out the optimum.
func (c *trial) checkBounds(a *referee.Answer, objective referee.Objective, optimum int) {
	side := "lower"
	if objective.Maximize {
		side = "upper"
	}
	for _, remark := range a.Remarks[side] {
		bound, err := strconv.Atoi(strings.TrimPrefix(remark, "bound "))
		must(c.t, err)
		if objective.IsBetter(optimum, bound) {
			c.t.Fatalf("wrong %s bound: %d, but the optimum is %d", side, bound, optimum)
		}
		c.seen["bound"]++
	}
}

func (c *trial) checkFailedAssumptions(a *referee.Answer) {
	var failed []int
	if lines := a.Lines["A"]; len(lines) > 0 {
		c.seen["failed assumptions"]++
		failed = lines[0]
	}
	must(c.t, c.input.CheckFailedAssumptions(c.assumed, failed, c.truth))
}

// hasStrategy is false for a false DQBF, whose universal player has no winning strategy.
func hasStrategy(f *referee.Formula, truth bool) bool { return truth || !f.DQBF }

func (c *trial) checkPlay(a *referee.Answer) {
	plays := a.Lines["P"]
	if len(plays) == 0 && c.has("play") && hasStrategy(c.f, c.truth) {
		c.t.Fatal("missing play: there is no P line")
	}
	if len(plays) == 0 || c.f.HasQuantifierGates() {
		return
	}
	c.seen["play"]++
	must(c.t, c.f.CheckPlay(plays[0], c.played, c.truth))
	if c.input.isCircuit {
		return
	}
	var falsified []string
	for i, clause := range c.input.Clauses {
		if !c.f.WithClauses([][]int{clause}).Holds(plays[0]) {
			falsified = append(falsified, strconv.Itoa(i+1))
		}
	}
	c.expectRemarks(a, "fails", falsified)
}

func (c *trial) checkCore() {
	text, found := c.fileIf(!c.truth, "core")
	if !found {
		return
	}
	c.seen["core"]++
	c.t.Logf("the core is\n%s", text)
	core, err := referee.Read(text)
	must(c.t, err)
	must(c.t, judgeCore(core, c.f, c.input.isCircuit))
}

// judgeCore demands that a core is false. A core of clauses must also be a minimal part of the input.
func judgeCore(core, of *referee.Formula, isCircuit bool) error {
	if isCircuit {
		return core.CheckCore(len(core.Clauses))
	}
	if err := core.CheckClausesFrom(of); err != nil {
		return err
	}
	return core.CheckCore(0)
}

func (c *trial) checkCertificate() {
	text, found := c.file("certificate")
	if !found {
		c.fileIf(hasStrategy(c.f, c.truth), "certificate")
		return
	}
	c.seen["certificate"]++
	c.check("--certificate=" + c.path("certificate"))
	if c.f.HasQuantifierGates() {
		return
	}
	c.t.Logf("the certificate is\n%q", text)
	functions, err := referee.ReadCertificate(text, c.input.spelling)
	must(c.t, err)
	must(c.t, c.f.CheckCertificate(functions, c.truth, c.has("certificate-omit-defined")))
	c.checkOnAnotherFormula("certificate")
}

func (c *trial) checkProofs() {
	if text, found := c.fileIf(true, "cap"); found && strings.HasSuffix(text, "r SAT\n") != c.truth {
		c.t.Fatalf("wrong verdict: the CAP proof is\n%s", text)
	}
	text, found := c.file("qrat")
	if !found {
		c.fileIf(!c.truth, "qrat")
		return
	}
	c.seen["proof"]++
	c.t.Logf("the proof is\n%s", text)
	if c.check("--qrat="+c.path("qrat")) == "equivalent" {
		c.t.Fatal("open proof: it does not reach the verdict")
	}
	c.checkOnAnotherFormula("qrat")
}

// checkOnAnotherFormula gives `qprep check` the input's proof or certificate with a formula of the
// opposite truth value. That formula has one variable's quantifier or one clause changed.
func (c *trial) checkOnAnotherFormula(flag string) {
	if c.input.isCircuit || c.has("assume") || len(c.input.Clauses) == 0 {
		return
	}
	other := c.input.WithClauses(slices.Clone(c.input.Clauses))
	at := c.preference / 2 % len(other.Clauses)
	switch clause := other.Clauses[at]; {
	case c.preference%2 == 1 && !other.DQBF:
		other.Prefix = slices.Clone(other.Prefix)
		v := &other.Prefix[c.preference/2%len(other.Prefix)]
		v.Universal = !v.Universal
	case c.truth:
		other.Clauses[at] = clause[:len(clause)/2]
	default:
		other.Clauses = other.Clauses[:at]
	}
	if other.Truth() == c.truth {
		return
	}
	c.seen[flag+" on another formula"]++
	text := other.QDIMACS(0)
	o := c.qprep(text, "check", "-", "--"+flag+"="+c.path(flag))
	if o.stdout == "s VERIFIED "+truthOf(c.truth).String()+"\n" {
		c.t.Fatalf("unsound check: it accepts --%s for\n%s", flag, text)
	}
}
