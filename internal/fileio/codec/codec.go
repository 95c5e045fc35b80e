// Package codec undoes and applies the compression and text encodings that
// files come in. Input is recognised by content, output by name.
package codec

import (
	"bufio"
	"errors"
	"io"
	"path/filepath"
	"strings"

	bzip2writer "github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Format is a kind of compression.
type Format string

// The supported formats.
const (
	Plain Format = ""
	Gzip  Format = "gzip"
	Bzip2 Format = "bzip2"
	Xz    Format = "xz"
	Zstd  Format = "zstd"
)

// ForName returns the format that a file name's suffix asks for.
func ForName(name string) Format {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".gz":
		return Gzip
	case ".bz2":
		return Bzip2
	case ".xz":
		return Xz
	case ".zst", ".zstd":
		return Zstd
	}
	return Plain
}

type unclosed struct{ io.Writer }

func (unclosed) Close() error { return nil }

// Compress returns a writer of this format. Closing it leaves w open.
func (f Format) Compress(w io.Writer) (io.WriteCloser, error) {
	switch f {
	case Gzip:
		return gzip.NewWriter(w), nil
	case Bzip2:
		return bzip2writer.NewWriter(w, nil)
	case Xz:
		return xz.NewWriter(w)
	case Zstd:
		return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1))
	default:
		return unclosed{w}, nil
	}
}

// Text returns the content of r as UTF-8 without a byte-order mark, unpacked
// if it is compressed. UTF-16 is recognised with or without a mark.
func Text(r io.Reader) io.Reader {
	in := bufio.NewReader(Decompress(r))
	head, err := peek(in, 4)
	if err != nil {
		return failed{err}
	}
	var wide encoding.Encoding
	switch start := string(head); {
	case strings.HasPrefix(start, "\xef\xbb\xbf"):
		_, _ = in.Discard(3) // peeked above, so it cannot fail
		return in
	case start == "\xff\xfe\x00\x00" || start == "\x00\x00\xfe\xff":
		wide = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(start, "\xff\xfe") || len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(start, "\xfe\xff") || len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	default:
		return in
	}
	return wide.NewDecoder().Reader(in)
}

// peek returns up to n bytes; a shorter stream is no error.
func peek(in *bufio.Reader, n int) ([]byte, error) {
	head, err := in.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

// Failed returns a reader that only returns an error.
func Failed(err error) io.Reader { return failed{err} }

type failed struct{ err error }

func (f failed) Read([]byte) (int, error) { return 0, f.err }
