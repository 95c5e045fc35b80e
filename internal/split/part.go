package split

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"qprep/internal/fileio/atomicfile"
	"qprep/qdimacs"
)

// Part is one of the subformulas into which a formula was split, opened by the worker process that
// solves it.
type Part struct {
	folder *Folder
	node   int
}

// OpenPart reads the manifest beside a part, and checks the part against its hash.
func OpenPart(path string) (Part, error) {
	f, err := Open(filepath.Dir(path))
	if err != nil {
		return Part{}, err
	}
	at := slices.IndexFunc(f.nodes, func(n node) bool { return n.Part == filepath.Base(path) })
	if at < 0 {
		return Part{}, fmt.Errorf("%s: the manifest beside it lists no such part", path)
	}
	_, err = f.readPart(at)
	return Part{folder: f, node: at}, err
}

// Status reports whether this subformula still needs to be solved. It also returns the subformula's
// truth value, if an answer is stored. A subformula with a stored answer must be solved again in
// one case: the answer for the whole formula needs a winning assignment from this subformula, and
// the stored answer has none.
//
// Status is cheap enough to poll, because it reads no formula and reads each complete answer only
// once.
func (p Part) Status() (needed bool, truth qdimacs.Truth, err error) {
	if err := p.readNewAnswers(); err != nil {
		return false, qdimacs.Unknown, err
	}
	root := p.folder.trees[0]
	leaf := p.folder.trees[p.node]
	verdict := root.Settle()
	truth = leaf.Answer.Truth
	if verdict == qdimacs.Unknown {
		return slices.Contains(root.Open(), leaf), truth, nil
	}
	if truth != verdict || !leaf.NeedsMove() || len(leaf.Answer.Assignment) > 0 {
		return false, truth, nil
	}
	_, blamed, err := root.Join()
	if err != nil {
		return false, truth, p.folder.blame(blamed, err)
	}
	return blamed != nil, truth, nil
}

// readNewAnswers reads the answer files that have appeared in the folder since the last call, and
// stores each answer at its leaf in the tree of case splits. It also reads a file again if its
// answer lacked a winning assignment that is needed.
func (p Part) readNewAnswers() error {
	f := p.folder
	entries, err := os.ReadDir(f.dir)
	if err != nil {
		return err
	}
	present := map[string]bool{}
	for _, entry := range entries {
		present[entry.Name()] = true
	}
	verdict := f.trees[0].Answer.Truth
	for i, n := range f.nodes {
		leaf := f.trees[i]
		mayGainMove := leaf.Answer.Truth == verdict && leaf.NeedsMove() && len(leaf.Answer.Assignment) == 0
		isFinal := leaf.Answer.Truth != qdimacs.Unknown && !mayGainMove
		if n.Part == "" || isFinal || !present[n.Part+AnswerSuffix] {
			continue
		}
		stored, err := f.readAnswer(i)
		if err != nil {
			return err
		}
		// An answer file that was not written by Part.Store may be incomplete, which only Join can
		// detect. If such a file is the answer for p itself, it is ignored here, so that p is
		// solved again.
		if stored.stamped || i != p.node {
			leaf.Answer = stored.Answer
		}
	}
	return nil
}

// Store saves a solver's output as the answer file for this subformula. The file is written
// atomically.
func (p Part) Store(output []byte) error {
	return atomicfile.Write(p.folder.answerPath(p.node), func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s%s\n%s\n", stamp, p.folder.nodes[p.node].SHA256, bytes.TrimSpace(output))
		return err
	})
}
