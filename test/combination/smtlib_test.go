package combination

// This file runs the commands on random SMT-LIB scripts. The package bitvector is the oracle.

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"qprep/internal/cli"
	"qprep/internal/testkit/bitvector"
)

// scriptTrial is one use of qprep on a script.
type scriptTrial struct {
	*trial
	dice   dice
	script *bitvector.Script
	// models has the script's models that agree with the assumptions. Bit i of a model is the
	// variable i+1.
	models []int
	// assumed is the flag --assume, or empty. assumedMask and assumedBits give its values.
	assumed                  []string
	assumedMask, assumedBits int
	// tuning has flags that must not change any answer.
	tuning []string
}

var scriptUses = []struct {
	name  string
	judge func(*scriptTrial)
}{
	{name: "responses", judge: (*scriptTrial).judgeResponses},
	{name: "listing", judge: (*scriptTrial).judgeListing},
	{name: "optimum", judge: (*scriptTrial).judgeOptimum},
	{name: "extension", judge: (*scriptTrial).judgeExtension},
	{name: "outer block", judge: (*scriptTrial).judgeOuterBlock},
	{name: "evidence", judge: (*scriptTrial).judgeEvidence},
	{name: "core", judge: (*scriptTrial).judgeCore},
	{name: "elimination", judge: (*scriptTrial).judgeElimination},
	{name: "parts", judge: (*scriptTrial).judgeParts},
}

func TestScripts(t *testing.T) {
	folder := t.TempDir() + string(filepath.Separator)
	var expected []string
	for _, use := range scriptUses {
		expected = append(expected, use.name+" true", use.name+" false")
	}
	explore(t, expected, func(ctx context.Context, t *rapid.T, seen tally) {
		c := &scriptTrial{trial: &trial{t: t, ctx: ctx, seen: seen, folder: folder}, dice: dice{t}}
		c.script = bitvector.NewScript(rapid.Uint64().Draw(t, "script"))
		c.inputPath = folder + "in.smt2"
		defer c.removeFiles()
		t.Log(c.script)
		c.write(c.inputPath, c.script.String()+"(get-model)\n")
		c.drawFlags()
		c.models = slices.DeleteFunc(c.script.Models(), func(model int) bool {
			return model&c.assumedMask != c.assumedBits
		})
		c.truth = len(c.models) > 0
		use := pick(c.dice, scriptUses...)
		use.judge(c)
		seen[fmt.Sprint(use.name, " ", c.truth)]++
	})
}

func (c *scriptTrial) drawFlags() {
	var names []string
	for _, technique := range c.dice.techniques() {
		names = append(names, string(technique))
	}
	c.tuning = []string{pick(c.dice, "--only=", "--skip=") + strings.Join(names, ",")}
	value := rapid.IntRange(0, 1<<c.script.Width-1).Draw(c.t, "assumed value")
	switch pick(c.dice, "", "", "", "bit", "word") {
	case "bit":
		c.assumed = []string{"--assume=-v0[0]"}
		c.assumedMask = 1
	case "word":
		c.assumed = []string{fmt.Sprintf("--assume=v0=%#x", value)}
		c.assumedMask = 1<<c.script.Width - 1
		c.assumedBits = value
	}
}

// run calls a command on the script, with the drawn flags.
func (c *scriptTrial) run(command string, flags ...string) outcome {
	arguments := slices.Concat(strings.Fields(command), []string{c.inputPath}, c.tuning, c.assumed, flags)
	o := c.qprep("", arguments...)
	c.expectExit(o, cli.ExitOK, c.verdictExit())
	return o
}

// solve calls solve, which must decide the script.
func (c *scriptTrial) solve(flags ...string) outcome {
	o := c.run("solve", append(flags, pick(c.dice, "--threads=1", "--threads=2", "--no-preprocess"))...)
	c.expectExit(o, c.verdictExit())
	return o
}

func (c *scriptTrial) number(text string, base int) int {
	number, err := strconv.ParseInt(text, base, 64)
	must(c.t, err)
	return int(number)
}

// expectModel judges an output that is sat and a model, or unsat.
func (c *scriptTrial) expectModel(o outcome) {
	c.expectExit(o, c.verdictExit())
	verdict, _, _ := strings.Cut(o.stdout, "\n")
	if c.truth && verdict != "sat" || !c.truth && verdict != "unsat" {
		c.t.Fatal("wrong verdict")
	}
	if !c.truth {
		return
	}
	model := 0
	values := regexp.MustCompile(`define-fun v\d .* #b(\d+)\)`).FindAllStringSubmatch(o.stdout, -1)
	for i, value := range values {
		model |= c.number(value[1], 2) << (i * c.script.Width)
	}
	if len(values) != c.script.Constants || !slices.Contains(c.models, model) {
		c.t.Fatalf("wrong model: %b", model)
	}
}

func (c *scriptTrial) judgeResponses() {
	o := c.solve("--map=" + c.folder + "map")
	if c.assumed == nil {
		c.expectModel(o)
	}
	c.expectModel(c.qprep("", "extend", c.folder+"map"))
}

// expectListing demands that the V lines cover each model once. bit gives the place in a model of
// the variable with a name.
func (c *scriptTrial) expectListing(text string, bit func(name string) int) {
	var covered []int
	for _, line := range regexp.MustCompile(`(?m)^V (.*)0$`).FindAllStringSubmatch(text, -1) {
		mask := c.assumedMask
		bits := c.assumedBits
		for literal := range strings.FieldsSeq(line[1]) {
			name, negative := strings.CutPrefix(literal, "-")
			mask |= 1 << bit(name)
			bits |= bitvector.Number(!negative) << bit(name)
		}
		for model := range 1 << c.script.Bits() {
			if model&mask == bits {
				covered = append(covered, model)
			}
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(covered)), c.models) {
		c.t.Fatalf("wrong listing: %b instead of %b", covered, c.models)
	}
}

func (c *scriptTrial) judgeListing() {
	o := c.solve("--all", "--count")
	c.expectListing(o.stdout, func(name string) int {
		return c.number(name[1:2], 10)*c.script.Width + c.number(name[3:4], 10)
	})
	if !strings.HasSuffix(o.stdout, fmt.Sprintln("c count", len(c.models))) {
		c.t.Fatalf("wrong count: it is %d", len(c.models))
	}
}

func (c *scriptTrial) judgeOptimum() {
	last := c.script.Constants - 1
	o := c.solve(fmt.Sprintf("--minimize=v0:-1,v%d:3", last))
	least := math.MaxInt
	for _, model := range c.models {
		least = min(least, 3*(model>>(last*c.script.Width))-model&(1<<c.script.Width-1))
	}
	if c.truth && !strings.HasSuffix(o.stdout, fmt.Sprintln("c optimum", least)) {
		c.t.Fatalf("wrong optimum: it is %d", least)
	}
}

func (c *scriptTrial) judgeExtension() {
	format := pick(c.dice, "--to=qdimacs", "--to=qcir")
	simplified := c.run("", "--map="+c.folder+"map", format, pick(c.dice, "--keep=0", "--keep=1"))
	answer := c.qprep(simplified.stdout, "solve")
	c.expectModel(c.qprep(answer.stdout, "extend", c.folder+"map"))
}

// judgeOuterBlock tries a random assignment of the constants on the output of --keep-outer.
func (c *scriptTrial) judgeOuterBlock() {
	simplified := c.run("", "--keep-outer").stdout
	model := rapid.IntRange(0, 1<<c.script.Bits()-1).Draw(c.t, "model")&^c.assumedMask | c.assumedBits
	var literals []string
	firstBlock := regexp.MustCompile(`\A.*\ne (.*) 0\n`).FindStringSubmatch(simplified)
	if firstBlock != nil {
		for name := range strings.FieldsSeq(firstBlock[1]) {
			v := c.number(name, 10)
			if v <= c.script.Bits() && c.assumedMask>>(v-1)&1 == 0 {
				literals = append(literals, strconv.Itoa(v*(model>>(v-1)&1*2-1)))
			}
		}
	}
	o := c.qprep(simplified, "solve", "--assume="+strings.Join(literals, ","))
	c.truth = slices.Contains(c.models, model)
	c.expectExit(o, c.verdictExit())
}

func (c *scriptTrial) judgeEvidence() {
	evidence := "--certificate=" + c.folder + "evidence"
	if !c.truth && c.dice.oneIn(2) {
		evidence = "--qrat=" + c.folder + "evidence"
	}
	c.solve(evidence)
	o := c.qprep("", slices.Concat([]string{"check", c.inputPath, evidence}, c.assumed)...)
	if o.stdout != fmt.Sprintln("s VERIFIED", c.truth) {
		c.t.Fatal("check does not verify the verdict")
	}
}

func (c *scriptTrial) judgeCore() {
	path := c.folder + "core.smt2"
	c.solve("--core=" + path)
	if c.truth {
		return
	}
	text, err := os.ReadFile(path)
	must(c.t, err)
	c.expectExit(c.qprep(string(text), "solve"), cli.ExitFalse)
	var kept []*bitvector.Expression
	for i, assertion := range c.script.Assertions {
		if strings.Contains(string(text), fmt.Sprintf(":named a%d)", i)) {
			kept = append(kept, assertion)
		}
	}
	agrees := func(model int) bool { return model&c.assumedMask == c.assumedBits }
	for i := range kept {
		smaller := *c.script
		smaller.Assertions = slices.Concat(kept[:i], kept[i+1:])
		if !slices.ContainsFunc(smaller.Models(), agrees) {
			c.t.Fatalf("the core is not minimal:\n%s", text)
		}
	}
}

// judgeElimination lists the models of the script that eliminate writes.
func (c *scriptTrial) judgeElimination() {
	path := c.folder + "eliminated.smt2"
	arguments := slices.Concat([]string{"eliminate", c.inputPath, "-o", path}, c.tuning)
	c.expectExit(c.qprep("", arguments...), cli.ExitOK)
	c.inputPath = path
	c.judgeListing()
}

func (c *scriptTrial) judgeParts() {
	folder := c.folder + "parts"
	c.run("split", folder, "--parts=3")
	for part := range strings.FieldsSeq(c.qprep("", "join", "--open", folder).stdout) {
		c.write(part+".answer", c.qprep("", "solve", part).stdout)
	}
	c.expectModel(c.qprep("", "join", folder))
}
