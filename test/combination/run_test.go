package combination

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"qprep/internal/cli"
	"qprep/test/combination/referee"
)

// trial is one case on the command line. It runs qprep in this process, on files in one folder.
type trial struct {
	*invocation
	t    *rapid.T
	ctx  context.Context
	seen tally
	// folder ends with a separator.
	folder    string
	inputPath string
	// f is the input under the assumptions, and truth is its value.
	f     *referee.Formula
	truth bool
}

// outcome is what one call of qprep gave.
type outcome struct {
	exit   cli.Exit
	stdout string
	stderr string
}

// exploreCommand draws invocations of a command, and has a function run and judge each of them.
func exploreCommand(t *testing.T, command string, expected []string, judge func(*trial)) {
	t.Helper()
	folder := t.TempDir() + string(filepath.Separator)
	flags := flagsOf(command)
	invocations := drawn(func(d dice) *invocation { return d.invocation(command, flags) })
	explore(t, expected, func(ctx context.Context, t *rapid.T, seen tally) {
		v := invocations.Draw(t, "case")
		c := &trial{invocation: v, t: t, ctx: ctx, seen: seen, folder: folder, f: v.formula()}
		c.truth = c.f.Truth()
		c.inputPath = folder + "in" + v.input.suffix
		defer c.removeFiles()
		c.write(c.inputPath, v.input.text)
		for name := range v.flags {
			if v.staleOutputs && flagRules[name].files != nil {
				c.write(c.path(name), staleText)
			}
		}
		judge(c)
	})
}

// staleText stands for the output of an earlier run.
const staleText = "left by an earlier run\n"

func (c *trial) removeFiles() {
	entries, err := os.ReadDir(c.folder)
	must(c.t, err)
	for _, entry := range entries {
		must(c.t, os.RemoveAll(c.folder+entry.Name()))
	}
}

func (c *trial) path(flag string) string { return c.folder + c.flags[flag] }

func (c *trial) write(path, text string) { must(c.t, os.WriteFile(path, []byte(text), 0o600)) }

// file returns the text of a flag's output file. It is not found if the flag or the file is absent.
func (c *trial) file(flag string) (text string, found bool) {
	if !c.has(flag) {
		return "", false
	}
	data, err := os.ReadFile(c.path(flag))
	if errors.Is(err, fs.ErrNotExist) {
		return "", false
	}
	must(c.t, err)
	if string(data) == staleText {
		c.t.Fatalf("stale file: --%s is still that of an earlier run", flag)
	}
	return string(data), true
}

// fileIf returns the text of a flag's output file, which must exist exactly if it is due.
func (c *trial) fileIf(due bool, flag string) (text string, found bool) {
	text, found = c.file(flag)
	if c.has(flag) && found != due {
		c.t.Fatalf("missing or surplus file: --%s exists: %t", flag, found)
	}
	return text, found
}

// qprep calls the program, and logs the call for the report of a failure.
func (c *trial) qprep(stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	exit := cli.Run(c.ctx, args, cli.Streams{In: strings.NewReader(stdin), Out: &stdout, Err: &stderr})
	o := outcome{exit: exit, stdout: stdout.String(), stderr: stderr.String()}
	c.t.Logf("qprep %v: exit %d\n%s%s", args, o.exit, o.stdout, o.stderr)
	return o
}

// start calls the drawn command. It returns false if the command was rightly refused.
// If --output is given, the file's text takes the place of standard output.
func (c *trial) start(moreOperands ...string) (outcome, bool) {
	operands := append([]string{c.inputPath}, moreOperands...)
	o := c.qprep("", slices.Concat(strings.Fields(c.command), c.arguments(c.folder), operands)...)
	if c.isRefused() {
		c.expectExit(o, cli.ExitUsage)
		c.seen["refusal"]++
		return o, false
	}
	c.expectExit(o, cli.ExitOK, c.verdictExit())
	if text, found := c.fileIf(true, "output"); found {
		o.stdout += text
	}
	c.checkStatistics(o.exit != cli.ExitOK)
	return o, true
}

func (c *trial) verdictExit() cli.Exit {
	if c.truth {
		return cli.ExitTrue
	}
	return cli.ExitFalse
}

func (c *trial) expectExit(o outcome, allowed ...cli.Exit) {
	if !slices.Contains(allowed, o.exit) {
		c.t.Fatalf("wrong exit code: %d instead of %v: %s", o.exit, allowed, o.stderr)
	}
}

func (c *trial) checkStatistics(decided bool) {
	text, found := c.fileIf(true, "stats")
	if !found {
		return
	}
	var stats struct {
		Status    string `json:"status"`
		DecidedBy string `json:"decided_by"`
	}
	must(c.t, json.Unmarshal([]byte(text), &stats))
	expected := "unknown"
	if decided {
		expected = truthOf(c.truth).String()
		c.seen["decided by "+stats.DecidedBy]++
	}
	if stats.Status != expected {
		c.t.Fatalf("wrong statistics: the status is %s, and not %s", stats.Status, expected)
	}
}

// answer reads the answer of a call that must have decided the formula rightly.
func (c *trial) answer(o outcome) *referee.Answer {
	c.expectExit(o, c.verdictExit())
	a, err := referee.ReadAnswer(o.stdout, c.input.spelling)
	must(c.t, err)
	if !a.Decided || a.Truth != c.truth {
		c.t.Fatal("wrong verdict: the result line contradicts the exit code")
	}
	return a
}

// checkAnswer judges an answer that has only a verdict and a move.
func (c *trial) checkAnswer(o outcome) {
	must(c.t, c.f.CheckAnswer(c.truth, slices.Concat(c.answer(o).Lines["V"]...)))
}

// check calls `qprep check` on the input, which must accept, and returns what it has verified.
func (c *trial) check(flags ...string) string {
	for _, name := range flagsPassedToCheck {
		if c.has(name) {
			flags = append(flags, "--"+name+"="+c.flags[name])
		}
	}
	o := c.qprep("", append([]string{"check", c.inputPath}, flags...)...)
	c.expectExit(o, cli.ExitOK)
	verified := strings.TrimSpace(strings.TrimPrefix(o.stdout, "s VERIFIED"))
	if verified != "equivalent" && verified != truthOf(c.truth).String() {
		c.t.Fatalf("wrong verdict: check has verified %q", verified)
	}
	return verified
}
