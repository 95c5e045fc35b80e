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

// AnswerSuffix is added to the name of a part to give the name of its answer.
const AnswerSuffix = ".answer"

// stamp starts the first line of an answer that Part.Store wrote. The part's hash follows it.
const stamp = "c qprep-answer 1 sha256 "

// storedAnswer is the content of an answer file.
type storedAnswer struct {
	qdimacs.Answer
	// stamped is true if Part.Store wrote the file, which is then known to be complete.
	stamped bool
}

// readAnswer returns the answer of the part at node i. The verdict is unknown if the file is
// missing, has no verdict or is cut off, as it is while a solver is still writing it.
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

// match checks that an answer, which was read from text, is for the node's part.
func (n node) match(answer qdimacs.Answer, text []byte) (storedAnswer, error) {
	hash, stamped := bytes.CutPrefix(text, []byte(stamp))
	switch {
	case stamped && bytes.HasPrefix(hash, []byte(n.SHA256)):
		// The hash already identifies the part, so the answer's variable and clause counts are
		// dropped. A solver with its own preprocessor may print the counts of the preprocessed
		// formula.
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

// checkCounts returns an error if an answer has counts, and they differ from those of the header.
func checkCounts(answer, header qdimacs.Answer) error {
	if answer.Clauses == 0 || answer.Variables == header.Variables && answer.Clauses == header.Clauses {
		return nil
	}
	return fmt.Errorf("%w: it is for %d variables and %d clauses, and the part has %d and %d",
		errOtherFormula, answer.Variables, answer.Clauses, header.Variables, header.Clauses)
}

// endsInsideLine reports whether a text lacks its last line end, and its last line may be incomplete.
// A line of values that ends in 0 is complete, and so is a verdict.
func endsInsideLine(text []byte) bool {
	last := text[bytes.LastIndexByte(text, '\n')+1:]
	if len(last) == 0 {
		return false
	}
	complete := regexp.MustCompile(`(?i)^\s*(v\s.*\s0|([rsc]\s+)?(un)?sat(isfiable)?|s\s+cnf\s+[01]|)\s*$`)
	return !complete.Match(last)
}
