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

// Status reports whether the part's answer is still needed, and its truth value if it has an answer.
// An answer is needed again if it settles the verdict, but lacks the move that the input's answer
// needs. Status is cheap enough to poll: it reads no part, and each complete answer only once.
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

// readNewAnswers stores in the tree the answers that have appeared, or may have gained a move.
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
		// Only Join can tell whether an unstamped answer is complete. For this part itself, such an
		// answer therefore counts as missing.
		if stored.stamped || i != p.node {
			leaf.Answer = stored.Answer
		}
	}
	return nil
}

// Store makes a solver's output the part's answer, whole or not at all.
func (p Part) Store(output []byte) error {
	return atomicfile.Write(p.folder.answerPath(p.node), func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s%s\n%s\n", stamp, p.folder.nodes[p.node].SHA256, bytes.TrimSpace(output))
		return err
	})
}
