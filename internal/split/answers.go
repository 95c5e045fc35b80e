package split

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"qprep/internal/fileio/atomicfile"
	"qprep/qdimacs"
)

// AnswerSuffix follows the name of a part in that of its answer.
const AnswerSuffix = ".answer"

// stamp opens the first line of an answer that Store wrote. The hash of the part follows.
const stamp = "c qprep-answer 1 sha256 "

var wholeLine = regexp.MustCompile(`(?i)^\s*(v\s.*\s0|([rsc]\s+)?(un)?sat(isfiable)?|s\s+cnf\s+[01]|)\s*$`)

// cutOff reports whether a text ends inside a line, unless that is plainly whole.
func cutOff(text []byte) bool { return !wholeLine.Match(text[bytes.LastIndexByte(text, '\n')+1:]) }

// fits reports an answer that repeats the counts of another formula than this header's.
func fits(answer, header qdimacs.Answer) error {
	if answer.Clauses != 0 && (answer.Variables != header.Variables || answer.Clauses != header.Clauses) {
		return fmt.Errorf("the answer belongs to another formula: it is for %d variables and %d clauses, and the part has %d and %d",
			answer.Variables, answer.Clauses, header.Variables, header.Clauses)
	}
	return nil
}

// readAnswer returns the answer of a part, which is unknown if it is missing or cut off. whole tells that Store wrote it.
func (f *Folder) readAnswer(i int) (answer qdimacs.Answer, whole bool, err error) {
	n := f.nodes[i]
	path := f.path(i) + AnswerSuffix
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && cutOff(text) {
		return answer, false, nil
	} else if err != nil {
		return answer, false, err
	}
	answer, err = qdimacs.ReadAnswer(bytes.NewReader(text))
	if located := (*qdimacs.Error)(nil); errors.Is(err, qdimacs.ErrNoVerdict) {
		return answer, false, nil
	} else if errors.As(err, &located) {
		return answer, false, fmt.Errorf("%s:%d: %w", path, located.Line, located.Err)
	}
	switch hash, whole := bytes.CutPrefix(text, []byte(stamp)); {
	case whole && bytes.HasPrefix(hash, []byte(n.SHA256)):
		// A solver with a preprocessor of its own may print other counts.
		return qdimacs.Answer{Truth: answer.Truth, Assignment: answer.Assignment}, true, nil
	case whole:
		err = errors.New("the answer belongs to another formula: it records another hash than the part's")
	case n.Clauses > 0:
		err = fits(answer, qdimacs.Answer{Variables: n.Variables, Clauses: n.Clauses})
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return answer, false, err
}

// Part is one of a folder's, as the worker that answers it sees it.
type Part struct {
	folder *Folder
	node   int
}

// OpenPart reads the manifest beside a part, and holds the part against its hash.
func OpenPart(path string) (Part, error) {
	f, err := Open(filepath.Dir(path))
	if err != nil {
		return Part{}, err
	}
	p := Part{f, slices.IndexFunc(f.nodes, func(n node) bool { return n.Part == filepath.Base(path) })}
	if p.node < 0 {
		return p, fmt.Errorf("%s: the manifest beside it lists no such part", path)
	}
	_, err = f.readPart(p.node)
	return p, err
}

// Status reports whether the part still matters, and its truth value if it has an answer. It reads no part, and only
// the answers that it has not seen.
func (p Part) Status() (matters bool, truth qdimacs.Truth, err error) {
	f := p.folder
	entries, err := os.ReadDir(f.dir)
	for i, n := range f.nodes {
		_, present := slices.BinarySearchFunc(entries, n.Part+AnswerSuffix, func(e fs.DirEntry, name string) int { return strings.Compare(e.Name(), name) })
		if !present || n.Part == "" || f.trees[i].Answer.Truth != qdimacs.Unknown || err != nil {
			continue
		}
		var answer qdimacs.Answer
		var whole bool
		// Only join can tell whether a move that another program wrote is whole, so such a part counts as unanswered
		// here.
		answer, whole, err = f.readAnswer(i)
		if whole || i != p.node {
			f.trees[i].Answer = answer
		}
	}
	f.trees[0].Settle()
	return slices.Contains(f.trees[0].Open(), f.trees[p.node]), f.trees[p.node].Answer.Truth, err
}

// Store makes a solver's output the part's answer, whole or not at all.
func (p Part) Store(output []byte) error {
	return atomicfile.Write(p.folder.path(p.node)+AnswerSuffix, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s%s\n%s\n", stamp, p.folder.nodes[p.node].SHA256, bytes.TrimSpace(output))
		return err
	})
}
