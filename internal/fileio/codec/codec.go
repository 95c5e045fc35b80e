// Package codec decompresses and decodes input, and compresses output. It recognises an input's
// compression by the content, and chooses an output's compression by the file's name.
package codec

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	bzip2writer "github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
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

// unclosed is a writer whose Close does nothing.
type unclosed struct{ io.Writer }

func (unclosed) Close() error { return nil }

// Compress returns a writer that compresses to w in this format. Closing it leaves w open.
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

// Text returns the content of r, decompressed if necessary. Content that starts with a byte-order
// mark is converted to UTF-8.
func Text(r io.Reader) io.Reader {
	return transform.NewReader(Decompress(r), unicode.BOMOverride(transform.Nop))
}

// ErrNotText is the cause when a reader of a text format meets a zero byte.
var ErrNotText = errors.New("this is binary data and not text " +
	"(UTF-16 needs its byte-order mark, and UTF-32 is not read)")

// Failed returns a reader that only returns an error.
func Failed(err error) io.Reader { return failed{err} }

type failed struct{ err error }

func (f failed) Read([]byte) (int, error) { return 0, f.err }

// Suffix returns the suffix of a file's name in lower case, ignoring a suffix of compression. For
// "f.QCIR.gz" it returns ".qcir".
func Suffix(path string) string {
	if ForName(path) != Plain {
		path = strings.TrimSuffix(path, filepath.Ext(path))
	}
	return strings.ToLower(filepath.Ext(path))
}
