package codec

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	unxz "github.com/mikelolasagasti/xz"
)

// maxWindow is the largest decompression window, in bytes, that a compressed stream may ask for. It
// equals the window of `zstd --long`, and is twice the window of `xz -9`.
const maxWindow = 128 << 20

// recognize tells the format of a stream by its magic number.
func recognize(head string) Format {
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		return Gzip
	case strings.HasPrefix(head, "BZh"):
		return Bzip2
	case strings.HasPrefix(head, "\xfd7zX"):
		return Xz
	// A zstd stream starts with the magic number of an ordinary frame or of a skippable frame.
	case head == "\x28\xb5\x2f\xfd", strings.HasSuffix(head, "\x2a\x4d\x18"):
		return Zstd
	}
	return Plain
}

// Decompress returns the content of r, unpacked if it is compressed.
func Decompress(r io.Reader) io.Reader {
	in := bufio.NewReaderSize(r, 1<<16)
	head, err := in.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return Failed(err)
	}
	s := &stream{format: recognize(string(head))}
	switch s.format {
	case Plain:
		return in
	case Gzip:
		members := &gzipMembers{in: in}
		s.r = members
		err = members.start()
	case Bzip2:
		s.r = bzip2.NewReader(in)
	case Xz:
		s.r, err = unxz.NewReader(in, maxWindow)
	case Zstd:
		// With a concurrency of one, the decoder starts no goroutine, and so needs no Close.
		s.r, err = zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	}
	if err != nil {
		return Failed(s.broken(err))
	}
	return s
}

// stream is a decompressing reader that names the compression format in every error.
type stream struct {
	r      io.Reader
	format Format
}

func (s *stream) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = s.broken(err)
	}
	return n, err
}

func (s *stream) broken(err error) error {
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, unxz.ErrBuf):
		return fmt.Errorf("broken %s stream: it looks cut off", s.format)
	case errors.Is(err, unxz.ErrMemlimit), errors.Is(err, zstd.ErrWindowSizeExceeded):
		return fmt.Errorf("the %s stream declares a window of more than %d MiB; unpack it first",
			s.format, maxWindow>>20)
	}
	return fmt.Errorf("broken %s stream: %w", s.format, err)
}

// gzipMembers reads the members of a gzip file in turn. Like the gzip tool, it skips zero bytes
// after a member, with which block devices pad a file.
type gzipMembers struct {
	in     *bufio.Reader
	member gzip.Reader
}

func (g *gzipMembers) start() error {
	defer g.member.Multistream(false)
	return g.member.Reset(g.in)
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	n, err := g.member.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	for {
		b, err := g.in.ReadByte()
		if err != nil {
			return n, err
		}
		if b == 0 {
			continue
		}
		if err := g.in.UnreadByte(); err != nil {
			return n, err
		}
		return n, g.start()
	}
}
