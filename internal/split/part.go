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

// Part is one part of a folder, opened by the worker that answers it.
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

// Status reports whether an answer for this part is still needed, and returns the part's truth
// value if the part has an answer. A part that has an answer is still needed if that answer decides
// the input, but lacks the winning assignment that the answer for the input requires. Status is
// cheap enough to poll: it reads no formula, and reads each complete answer only once.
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

// readNewAnswers reads the answer files that have appeared since the last call, and stores the
// answers in the tree. It also reads an answer again if the answer lacked a needed assignment.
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
		// An answer that Part.Store did not write may be incomplete, which only Join can check.
		// Such an answer is ignored if it belongs to p itself, so that the worker solves p again.
		if stored.stamped || i != p.node {
			leaf.Answer = stored.Answer
		}
	}
	return nil
}

// Store saves a solver's output as the part's answer file. The file is written atomically.
func (p Part) Store(output []byte) error {
	return atomicfile.Write(p.folder.answerPath(p.node), func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s%s\n%s\n", stamp, p.folder.nodes[p.node].SHA256, bytes.TrimSpace(output))
		return err
	})
}
