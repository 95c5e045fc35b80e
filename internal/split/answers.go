package split

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"

	"qprep/qdimacs"
)

// AnswerSuffix is appended to the file name of a subformula to give the name of the file that holds
// the solver's answer.
const AnswerSuffix = ".answer"

// stamp is the text at the start of every answer file that Part.Store writes. It is followed by the
// hash of the subformula that was solved.
const stamp = "c qprep-answer 1 sha256 "

// storedAnswer is the content of an answer file.
type storedAnswer struct {
	qdimacs.Answer
	// stamped is true if Part.Store wrote the file, which is then known to be complete.
	stamped bool
}

// readAnswer returns the solver's answer for the subformula at node i. The verdict is unknown if
// the answer file is missing, has no verdict or is cut off. A file is cut off while a solver is
// still writing it.
func (f *Folder) readAnswer(i int) (storedAnswer, error) {
	path := f.answerPath(i)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return storedAnswer{}, nil
	}
	if err != nil || endsInsideLine(text) {
		return storedAnswer{}, err
	}
	answer, err := qdimacs.ReadAnswer(bytes.NewReader(append(text, '\n')))
	if errors.Is(err, qdimacs.ErrNoVerdict) {
		return storedAnswer{}, nil
	}
	if located, ok := errors.AsType[*qdimacs.Error](err); ok {
		return storedAnswer{}, fmt.Errorf("%s:%d: %w", path, located.Line, located.Err)
	}
	stored := storedAnswer{Answer: answer}
	if err == nil {
		stored, err = f.nodes[i].match(answer, text)
	}
	if err != nil {
		return storedAnswer{}, fmt.Errorf("%s: %w", path, err)
	}
	return stored, nil
}

// match returns a solver's answer as a storedAnswer. It returns an error if the answer is not for
// the subformula at this node. `text` is the file content from which the answer was parsed.
func (n node) match(answer qdimacs.Answer, text []byte) (storedAnswer, error) {
	hash, stamped := bytes.CutPrefix(text, []byte(stamp))
	switch {
	case stamped && bytes.HasPrefix(hash, []byte(n.SHA256)):
		// The hash already shows that the answer is for this subformula, so the answer's variable
		// and clause counts are dropped. They could be wrong, because a solver with its own
		// preprocessor may print the counts of the preprocessed formula.
		uncounted := qdimacs.Answer{Truth: answer.Truth, Assignment: answer.Assignment}
		return storedAnswer{Answer: uncounted, stamped: true}, nil
	case stamped:
		return storedAnswer{}, fmt.Errorf("%w: it records another hash than the part's", errOtherFormula)
	case n.Clauses == 0: // a manifest of version 1 has no counts
		return storedAnswer{Answer: answer}, nil
	default:
		header := qdimacs.Answer{Variables: n.Variables, Clauses: n.Clauses}
		return storedAnswer{Answer: answer}, checkCounts(answer, header)
	}
}

var errOtherFormula = errors.New("the answer belongs to another formula")

// checkCounts returns an error if the answer states variable and clause counts that differ from the
// counts in the formula's header.
func checkCounts(answer, header qdimacs.Answer) error {
	if answer.Clauses == 0 || answer.Variables == header.Variables && answer.Clauses == header.Clauses {
		return nil
	}
	return fmt.Errorf("%w: it is for %d variables and %d clauses, and the part has %d and %d",
		errOtherFormula, answer.Variables, answer.Clauses, header.Variables, header.Clauses)
}

// endsInsideLine reports whether a solver's answer may have been cut off inside its last line. That
// is the case if the line has no line end and does not look complete. A verdict looks complete, and
// so does a line of values that ends in 0.
func endsInsideLine(text []byte) bool {
	last := text[bytes.LastIndexByte(text, '\n')+1:]
	if len(last) == 0 {
		return false
	}
	complete := regexp.MustCompile(`(?i)^\s*(v\s.*\s0|([rsc]\s+)?(un)?sat(isfiable)?|s\s+cnf\s+[01]|)\s*$`)
	return !complete.Match(last)
}
