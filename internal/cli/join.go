package cli

import (
	"strings"

	"github.com/spf13/pflag"

	"qprep/internal/split"
)

func defineJoin(flags *pflag.FlagSet) action {
	open := flags.Bool("open", false, "list the parts whose answers are still needed, one path a line")
	return func(s *invocation, operands []string) (Exit, error) {
		if len(operands) != 1 {
			return 0, usagef("join takes the folder that split wrote")
		}
		return s.join(operands[0], *open)
	}
}

// join implements `qprep join`. The folder `dir` holds the subformulas of a split formula and the
// solvers' answers for them. join combines these answers, and prints the answer for the whole
// formula. If listOpen is true, it instead lists the subformulas that still need an answer.
func (s *invocation) join(dir string, listOpen bool) (Exit, error) {
	folder, err := split.Open(dir)
	if err != nil {
		return 0, withPath(err)
	}
	joined, err := folder.Join(s.stopped)
	if err != nil {
		return 0, withPath(err)
	}
	if listOpen {
		var list strings.Builder
		for _, path := range joined.Open {
			list.WriteString(path + "\n")
		}
		return ExitOK, s.printText(list.String())
	}
	if joined.WithoutMove != "" {
		s.log.Warnf("%s%s has no assignment, so only the verdict is printed; answer that part again, and %s",
			joined.WithoutMove, split.AnswerSuffix, adviceOnAssignments)
	}
	return s.printAnswer(joined.Answer, joined.Script)
}
