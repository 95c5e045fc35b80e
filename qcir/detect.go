package qcir

import (
	"bytes"
	"io"
	"regexp"

	"qprep/internal/fileio/codec"
)

// Detect reports whether r holds a circuit in QCIR, DQCIR or AIGER, judging by its first lines.
// It also returns a reader of the whole text, decompressed.
func Detect(r io.Reader) (text io.Reader, isQCIR bool) {
	const (
		window  = 1 << 16
		maxHead = 1 << 24
	)
	text = codec.Text(r)
	commentsAndBlanks := regexp.MustCompile(`^(?:[\s\x1a]|#[^\r\n]*)*`)
	var head bytes.Buffer
	// Keep reading until `head` holds the text's opening comments and at least window/2 bytes after
	// these comments.
	for more := int64(window); ; more *= 4 {
		_, err := io.CopyN(&head, text, more)
		start := len(commentsAndBlanks.Find(head.Bytes()))
		if err != nil {
			// Reading has ended, with an error or with io.EOF. The reader that Detect returns first
			// yields the bytes that were already read, and then returns the same error.
			text = codec.Failed(err)
		}
		if err != nil || head.Len() >= start+window/2 || head.Len() >= maxHead {
			isQCIR = isAIGER(head.Bytes()) || looksLikeQCIR(head.Bytes()[:start], head.Bytes()[start:])
			return io.MultiReader(&head, text), isQCIR
		}
	}
}

// looksLikeQCIR reports whether a text appears to be QCIR. The text is given as its opening
// comments and the rest. It is QCIR if the rest starts with a QCIR statement. It is also QCIR if
// the comments contain a QCIR header and the rest has no QDIMACS header.
func looksLikeQCIR(comments, rest []byte) bool {
	const keyword = `(?:free|exists|forall|depend|output|and|or|xor|ite)`
	statement := regexp.MustCompile(`(?i)^(?:[^\s=(]+\s*=\s*)?` + keyword + `\s*\(`)
	if statement.Match(rest) {
		return true
	}
	hasHeader := regexp.MustCompile(`(?i)#\s*D?QCIR`).Match(comments)
	return hasHeader && !regexp.MustCompile(`(?im)^\s*p\s+cnf\s`).Match(rest)
}

// aigerHead is the number of bytes at the start of a file that isAIGER needs to recognise an AIGER
// header.
const aigerHead = 64

// isAIGER reports whether a text starts with an AIGER header.
func isAIGER(head []byte) bool {
	return regexp.MustCompile(`^a[ai]g(?:[ \t]+\d+){3}`).Match(head[:min(len(head), aigerHead)])
}
