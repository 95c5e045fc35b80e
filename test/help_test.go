package test

import (
	"regexp"
	"strings"
	"testing"

	"qprep/internal/cli"
)

func TestHelpOpensWithExamplesAndFitsATerminal(t *testing.T) {
	w := newWorkspace(t)
	for command := range cli.FlagSets() {
		text := w.run(0, "", strings.Fields(command+" --help")...).stdout
		if !strings.HasPrefix(text, "Examples:\n  qprep ") || regexp.MustCompile(`(?m)^.{81}|true\|false|tick|epoch|stands? down`).MatchString(text) {
			t.Errorf("%s:\n%s", command, text)
		}
	}
	if strings.Contains(w.run(0, "", "solve", "--help").stdout, "--solved") {
		t.Error("solve lists a flag that has no effect on it")
	}
	w.run(10, "", "solve", "--solved=empty", "detour.qdimacs")
}
