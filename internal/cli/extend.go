package cli

import (
	"io"

	"github.com/spf13/pflag"

	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// adviceOnAssignments is the text that is appended to each warning that an external solver's answer
// has no assignment.
const adviceOnAssignments = "give the solver its flag for printing one, such as depqbf --qdo"

func defineExtend(*pflag.FlagSet) action { return (*invocation).extend }

// extend turns a solver's answer for a simplified formula into the answer for the input.
func (s *invocation) extend(operands []string) (Exit, error) {
	if len(operands) == 0 || len(operands) > 2 {
		return 0, usagef("extend takes a map and, unless qprep decided the formula, a solver's answer")
	}
	mapPath := operands[0]
	s.console.close()
	if len(operands) == 1 {
		m, err := readFile(s, mapPath, answermap.Read)
		if err == nil && m.Truth != qdimacs.Unknown {
			return s.printExtended(m, qdimacs.Answer{}, mapPath)
		}
		// In a pipeline, the map file may not have been written yet. So a failure to read it is
		// reported here only if standard input is a terminal. Otherwise the map file is read again
		// below, after the solver's answer has arrived.
		if err != nil && isTerminal(s.streams.In) {
			return 0, err
		}
	}
	answerPath, err := s.inputOperand(operands, 1)
	if err != nil {
		return 0, usagef("the formula was not decided, so extend needs a solver's answer")
	}
	// The solver's answer is read before the map file. In a pipeline such as `qprep --map=m f |
	// solver | qprep extend m -`, the map file is only certain to exist once the answer has
	// arrived.
	answer, answerErr := readFile(s, answerPath, qdimacs.ReadAnswer)
	m, err := readFile(s, mapPath, answermap.Read)
	if err != nil {
		return 0, err
	}
	if answerErr != nil {
		return 0, answerErr
	}
	return s.printExtended(m, answer, answerPath)
}

func (s *invocation) printExtended(
	m *answermap.Map, answer qdimacs.Answer, answerPath string,
) (Exit, error) {
	extended, err := m.Extend(answer)
	if err != nil {
		return 0, inFile(inputName(answerPath), err)
	}
	if extended.AssignmentMissing {
		s.log.Warnf("%s has no assignment, so only the verdict is printed; %s",
			inputName(answerPath), adviceOnAssignments)
	}
	return s.printAnswer(extended, m.Script)
}

// printAnswer prints an answer for the input. `script` is nil unless the input is SMT-LIB.
func (s *invocation) printAnswer(answer qdimacs.Answer, script *answermap.Script) (Exit, error) {
	return exitFor(answer.Truth), s.print(func(w io.Writer) error {
		if script != nil {
			return script.WriteAnswer(w, answer)
		}
		return qdimacs.WriteAnswer(w, answer)
	})
}
