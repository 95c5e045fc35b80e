package proof

import (
	"bytes"
	"errors"
	"io"
	"os"
)

// maxInMemory is the number of bytes at which a holdBuffer moves its text to a temporary file.
const maxInMemory = 16 << 20

// holdBuffer passes text on to another writer. While `holds` is positive, the buffer keeps the text
// back instead. The older part of the held text is in a temporary file, and the newer part is in
// memory.
type holdBuffer struct {
	next io.Writer
	// holds is the number of active requests to keep text back. At 0, text goes straight to `next`.
	holds    int
	inMemory bytes.Buffer
	// file is a temporary file for held text that does not fit in memory. It is nil until it is
	// needed. The first inFile bytes of the file are held text.
	file   *os.File
	inFile int64
	// unlinked is true if the temporary file has already been removed from its directory, although
	// the file is still open.
	unlinked bool
}

func (b *holdBuffer) Write(text []byte) (int, error) {
	if b.holds == 0 {
		return b.next.Write(text)
	}
	b.inMemory.Write(text)
	if b.inMemory.Len() < maxInMemory {
		return len(text), nil
	}
	return len(text), b.spill()
}

// spill moves the text that is in memory to the file.
func (b *holdBuffer) spill() error {
	if b.file == nil {
		file, err := os.CreateTemp("", "qprep-proof-")
		if err != nil {
			return err
		}
		b.file = file
		// The file is unlinked at once, so that it disappears even if the process is killed.
		// Windows cannot remove an open file, so on Windows holdBuffer.close removes the file
		// later.
		b.unlinked = os.Remove(file.Name()) == nil
	}
	n, err := b.file.WriteAt(b.inMemory.Bytes(), b.inFile)
	b.inFile += int64(n)
	b.inMemory.Reset()
	return err
}

// end returns the length of the held text.
func (b *holdBuffer) end() Mark { return Mark(b.inFile + int64(b.inMemory.Len())) }

// cutBack truncates the text that the buffer is keeping back to a length of m bytes.
func (b *holdBuffer) cutBack(m Mark) {
	b.inFile = min(b.inFile, int64(m))
	b.inMemory.Truncate(min(b.inMemory.Len(), int(int64(m)-b.inFile)))
}

// content returns a reader that consumes the held text.
func (b *holdBuffer) content() io.Reader {
	if b.inFile == 0 {
		return &b.inMemory
	}
	return io.MultiReader(io.NewSectionReader(b.file, 0, b.inFile), &b.inMemory)
}

// release writes all text that was kept back to the writer b.next, and empties the buffer.
func (b *holdBuffer) release() error {
	_, err := io.Copy(b.next, b.content())
	b.inFile = 0
	b.inMemory.Reset()
	return err
}

// close deletes the temporary file, if there is one.
func (b *holdBuffer) close() error {
	file := b.file
	if file == nil {
		return nil
	}
	b.file = nil
	b.inFile = 0
	err := file.Close()
	if !b.unlinked {
		err = errors.Join(err, os.Remove(file.Name()))
	}
	return err
}
