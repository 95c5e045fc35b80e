package referee

import (
	"fmt"
	"strconv"
	"strings"
)

// Answer is the parsed output of the qprep command solve, extend or join.
type Answer struct {
	// Decided is false if the result line says unknown.
	Decided bool
	Truth   bool
	// Lines maps each of the letters V, A and P to the output lines that start with that letter.
	// Each line is stored as its list of literals.
	Lines map[string][][]int
	// Costs lists the objective values that the output reports in lines that start with "o".
	Costs []int
	// Remarks holds the output's comment lines. For a line "c KEY TEXT", the text is appended to
	// Remarks[KEY].
	Remarks map[string][]string
}

// ReadAnswer parses the output of the qprep command solve, extend or join.
func ReadAnswer(text string, s Spelling) (*Answer, error) {
	a := &Answer{Lines: map[string][][]int{}, Remarks: map[string][]string{}}
	results := 0
	for line := range strings.Lines(text) {
		words := strings.Fields(line)
		if len(words) < 2 || !strings.HasSuffix(line, "\n") {
			return nil, fmt.Errorf("the line %q is cut off", line)
		}
		if words[0] == "s" {
			results++
		}
		if err := a.readLine(words[0], words[1:], s); err != nil {
			return nil, fmt.Errorf("the line %q: %w", line, err)
		}
	}
	if results != 1 {
		return nil, fmt.Errorf("the answer has %d result lines", results)
	}
	return a, nil
}

func (a *Answer) readLine(letter string, words []string, s Spelling) error {
	last := len(words) - 1
	switch {
	case letter == "s" && len(words) == 4 && words[0] == "cnf":
		a.Decided = words[1] != "-1"
		a.Truth = words[1] == "1"
	case letter == "c":
		a.Remarks[words[0]] = append(a.Remarks[words[0]], strings.Join(words[1:], " "))
	case letter == "o":
		cost, err := strconv.Atoi(words[0])
		a.Costs = append(a.Costs, cost)
		return err
	case strings.Contains("VAP", letter) && words[last] == "0":
		literals := []int{}
		for _, word := range words[:last] {
			l, err := s.Literal(word)
			if err != nil {
				return err
			}
			literals = append(literals, l)
		}
		a.Lines[letter] = append(a.Lines[letter], literals)
	default:
		return fmt.Errorf("no answer has such a %q line", letter)
	}
	return nil
}

// Solve plays the role of an external solver. It returns the truth value and, if the outermost
// block's player wins, a winning assignment of that block. `preference` selects among the winning
// assignments: variable i of the block gets bit i+1 of `preference` as its value, unless that value
// loses. If bit 0 is set, the assignment omits the first variable, provided that both of its values
// win.
func (f *Formula) Solve(preference int) (truth bool, move []int) {
	truth = f.Truth()
	outer := f.Outer()
	if !outer.WinsIf(truth) {
		return truth, nil
	}
	for _, l := range Assignment(outer.Variables, preference/2) {
		if f.Assume(move...).Assume(l).Truth() != truth {
			l = -l
		}
		move = append(move, l)
	}
	if preference%2 == 1 && len(move) > 1 && f.Assume(move[1:]...).Assume(-move[0]).Truth() == truth {
		return truth, move[1:]
	}
	return truth, move
}

// AnswerText returns a truth value and an assignment of the outermost block, in the form in which a
// solver prints them.
func AnswerText(truth bool, move []int) string {
	text := "UNSAT\n"
	if truth {
		text = "SAT\n"
	}
	for _, l := range move {
		text += "V " + strconv.Itoa(l) + " 0\n"
	}
	return text
}
