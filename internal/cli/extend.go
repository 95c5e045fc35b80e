package cli

import (
	"io"

	"github.com/spf13/pflag"

	"qprep/preprocess"
	"qprep/qdimacs"
)

func defineExtend(*pflag.FlagSet) action { return (*session).extend }

func (s *session) extend(operands []string) (Exit, error) {
	if len(operands) == 0 || len(operands) > 2 {
		return 0, usagef("extend takes a map and, unless qprep decided the formula, a solver's answer")
	}
	s.console.close()
	if len(operands) == 1 {
		m, err := readFile(s, operands[0], preprocess.ReadMap)
		if err == nil && m.Truth() != qdimacs.Unknown {
			return s.printExtended(m, qdimacs.Answer{}, operands[0])
		}
		if err != nil && isTerminal(s.streams.In) {
			return 0, err
		}
	}
	from, err := s.inputOperand(operands, 1)
	if err != nil {
		return 0, usagef("the formula was not decided, so extend needs a solver's answer")
	}
	// In a pipeline the map is only there once the answer is.
	answer, answerErr := readFile(s, from, qdimacs.ReadAnswer)
	m, err := readFile(s, operands[0], preprocess.ReadMap)
	if err != nil {
		return 0, err
	}
	if answerErr != nil {
		return 0, answerErr
	}
	return s.printExtended(m, answer, from)
}

func (s *session) printExtended(m *preprocess.Map, answer qdimacs.Answer, from string) (Exit, error) {
	extended, err := m.Extend(answer)
	if err != nil {
		return 0, inFile(inputName(from), err)
	}
	if extended.AssignmentMissing {
		s.log.Warn("the answer assigns no variable, so only the verdict is known; did the solver get its flag to print them (depqbf --qdo)?")
	}
	return exitFor(extended.Truth), s.print(func(w io.Writer) error { return qdimacs.WriteAnswer(w, extended) })
}
