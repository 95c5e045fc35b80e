package combination

import (
	"maps"
	"os"
	"strings"
	"testing"

	"qprep/internal/cli"
	"qprep/test/combination/referee"
)

func TestSimplifyCommand(t *testing.T) {
	expected := []string{"undecided", "kept outer block", "extended answer", "proof"}
	exploreCommand(t, "", expected, judgeSimplify)
}

func judgeSimplify(c *trial) {
	o, started := c.start()
	if !started {
		return
	}
	if o.exit == cli.ExitOK {
		c.seen["undecided"]++
	}
	simplified, err := referee.Read(o.stdout)
	must(c.t, err)
	truth, move := simplified.Solve(c.preference)
	must(c.t, c.f.CheckVerdict(truth))
	c.checkFormat(o.stdout, simplified)
	keepsOuter := c.has("keep-outer") || c.flags["partial-assignment"] == "1"
	if keepsOuter && c.input.spelling == referee.ByNumber {
		c.seen["kept outer block"]++
		must(c.t, c.f.CheckKeptOuter(simplified))
	}
	if _, found := c.fileIf(true, "map"); found {
		c.seen["extended answer"]++
		c.checkAnswer(c.qprep(referee.AnswerText(truth, move), "extend", c.path("map"), "-"))
	}
	if _, found := c.fileIf(true, "qrat"); found {
		c.seen["proof"]++
		c.write(c.folder+"result", o.stdout)
		c.check("--qrat="+c.path("qrat"), "--result="+c.folder+"result")
	}
	c.compareThreads(o)
}

// compareThreads repeats the call with another number of threads, which must write the same bytes.
func (c *trial) compareThreads(first outcome) {
	answerMap, _ := c.file("map")
	proof, _ := c.file("qrat")
	drawn := c.flags
	defer func() { c.flags = drawn }()
	c.flags = maps.Clone(drawn)
	c.flags["threads"] = "1"
	if drawn["threads"] == "1" {
		c.flags["threads"] = []string{"2", "3", "8"}[c.preference%3]
	}
	second, _ := c.start()
	secondMap, _ := c.file("map")
	secondProof, _ := c.file("qrat")
	if second.stdout != first.stdout || secondMap != answerMap || secondProof != proof {
		c.t.Fatal("threads: the output, the map or the proof depends on the number of threads")
	}
}

func (c *trial) checkFormat(text string, written *referee.Formula) {
	isCircuit := strings.HasPrefix(text, "#QCIR")
	if isCircuit != (c.flags["to"] == "qcir") || written.DQBF && (c.has("to") || !c.input.DQBF) {
		c.t.Fatal("wrong format: the output is not in the format that was asked for")
	}
}

func TestSplitCommand(t *testing.T) {
	exploreCommand(t, "split", []string{"several parts answered", "refusal"}, judgeSplit)
}

// judgeSplit answers the open parts one at a time, in place of a solver, until none is left.
func judgeSplit(c *trial) {
	parts := c.folder + "parts"
	if _, started := c.start(parts); !started {
		return
	}
	answered := map[string]bool{}
	for {
		listing := c.qprep("", "join", "--open", parts)
		c.expectExit(listing, cli.ExitOK)
		if listing.stdout == "" {
			break
		}
		open := strings.Split(strings.TrimSuffix(listing.stdout, "\n"), "\n")
		part := open[c.preference%len(open)]
		if answered[part] {
			c.t.Fatalf("open part: %s has a whole answer", part)
		}
		answered[part] = true
		c.answerPart(part)
	}
	if len(answered) > 1 {
		c.seen["several parts answered"]++
	}
	c.checkAnswer(c.qprep("", "join", parts))
}

func (c *trial) answerPart(path string) {
	text, err := os.ReadFile(path)
	must(c.t, err)
	part, err := referee.Read(string(text))
	must(c.t, err)
	answer := referee.AnswerText(part.Solve(c.preference))
	c.t.Logf("%s has the answer\n%s", text, answer)
	c.write(path+".answer", answer)
}
