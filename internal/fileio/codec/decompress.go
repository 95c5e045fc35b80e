package codec

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const zstdMagic = "\x28\xb5\x2f\xfd"

// recognize tells the format of what follows. A file that ends inside a magic number
// is cut off.
func recognize(in *bufio.Reader) (Format, error) {
	head, err := peek(in, 6)
	if err != nil || len(head) == 0 {
		return Plain, err
	}
	// The level of bzip2 and the number of a skippable zstd frame are part of the magic.
	level, number := byte('1'), head[0]&0xf
	if len(head) > 3 && head[3] > '1' && head[3] <= '9' {
		level = head[3]
	}
	for _, known := range []struct {
		format Format
		magic  []byte
	}{
		{Gzip, []byte{0x1f, 0x8b}}, {Bzip2, []byte{'B', 'Z', 'h', level}}, {Xz, []byte("\xfd7zXZ\x00")},
		{Zstd, []byte(zstdMagic)}, {Zstd, []byte{0x50 | number, 0x2a, 0x4d, 0x18}},
	} {
		if bytes.HasPrefix(head, known.magic) {
			return known.format, nil
		}
		if bytes.HasPrefix(known.magic, head) {
			return known.format, io.ErrUnexpectedEOF
		}
	}
	return Plain, nil
}

// Decompress returns the content of r, unpacked if it is compressed.
func Decompress(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	format, err := recognize(in)
	s := &stream{format: format}
	switch {
	case format == Plain && err != nil:
		return failed{err}
	case format == Plain:
		return in
	case err == nil:
		err = s.open(in)
	}
	if err != nil {
		return failed{s.broken(err)}
	}
	return s
}

// stream names its format in every error.
type stream struct {
	r       io.Reader
	format  Format
	framing *container // nil for the formats with a small fixed window
}

func (s *stream) open(in *bufio.Reader) (err error) {
	switch s.format {
	case Gzip:
		members := &gzipMembers{in: in}
		s.r, err = members, members.start()
	case Bzip2:
		source := &recentBytes{Reader: in}
		s.r = bzip2Streams{bzip2.NewReader(source), source}
	case Xz:
		x := &xzFraming{container: container{in: in}}
		s.framing, x.next = &x.container, x.stream
		s.r, err = xz.NewReader(x)
	default:
		z := &zstdFraming{container: container{in: in}}
		s.framing, z.next = &z.container, z.frame
		// With a concurrency of one the decoder starts no goroutine to close.
		s.r, err = zstd.NewReader(z, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	}
	return err
}

func (s *stream) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	if err != nil && (!errors.Is(err, io.EOF) || s.framing != nil && !errors.Is(s.framing.err, io.EOF)) {
		err = s.broken(err)
	}
	return n, err
}

func (s *stream) broken(err error) error {
	framing := s.framing
	if framing != nil && framing.err != nil && !errors.Is(framing.err, io.EOF) {
		err = framing.err
	}
	switch err = unexpected(err); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("broken %s stream: it looks cut off (%w)", s.format, err)
	case framing != nil && framing.capped > 0:
		return fmt.Errorf("the %s stream is broken, or needs its window of %d MiB, where %d MiB is the limit: %w",
			s.format, framing.capped>>20, maxWindow>>20, err)
	}
	return fmt.Errorf("broken %s stream: %w", s.format, err)
}

// gzipMembers reads one member after the other, and the padding after them.
type gzipMembers struct {
	in     *bufio.Reader
	member gzip.Reader
	err    error
}

func (g *gzipMembers) start() error {
	err := g.member.Reset(g.in)
	g.member.Multistream(false)
	return unexpected(err)
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 && g.err == nil {
		n, g.err = g.member.Read(p)
		if !errors.Is(g.err, io.EOF) {
			break
		}
		g.err = nextStream(g.in, Gzip)
		if g.err == nil {
			g.err = g.start()
		}
	}
	return n, g.err
}

// bzip2Streams accepts padding, of which the decoder has read up to two bytes when it
// finds that no further stream follows.
type bzip2Streams struct {
	decoder io.Reader
	source  *recentBytes
}

func (b bzip2Streams) Read(p []byte) (int, error) {
	n, err := b.decoder.Read(p)
	switch {
	case errors.Is(err, bzip2.StructuralError("bad magic value in continuation file")):
		if err = skipZeros(b.source.Reader); err == nil || uint16(b.source.last) != 0 {
			err = errTrailingData
		}
	case errors.Is(err, io.ErrUnexpectedEOF) && b.source.oneZeroAfterTrailer():
		err = io.EOF
	}
	return n, err
}

// recentBytes remembers the last sixteen bytes that were read, as two big-endian numbers.
type recentBytes struct {
	*bufio.Reader
	before, last uint64
}

func (r *recentBytes) ReadByte() (byte, error) {
	b, err := r.Reader.ReadByte()
	if err == nil {
		r.before, r.last = r.before<<8|r.last>>56, r.last<<8|uint64(b)
	}
	return b, err
}

// oneZeroAfterTrailer reports whether the bytes end with a bzip2 trailer and one zero. A
// trailer is a magic number, a checksum of 32 bits and up to seven bits that fill the byte.
func (r *recentBytes) oneZeroAfterTrailer() bool {
	const magic, magicMask, zeroAndChecksum = 0x177245385090, 1<<48 - 1, 8 + 32
	for shift := zeroAndChecksum; shift < zeroAndChecksum+8 && byte(r.last) == 0; shift++ {
		if (r.before<<(64-shift)|r.last>>shift)&magicMask == magic {
			return true
		}
	}
	return false
}
