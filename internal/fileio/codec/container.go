package codec

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// The decoders of xz and zstd allocate the window that a header declares, and that of
// xz takes some cuts for the end. So they read through a container, which follows the
// framing of the stream: it refuses every cut, and lowers each window to the size of
// the content, which the frames that follow the header reveal.

// maxWindow is the largest window that is kept: twice that of `xz -9`, and that of
// `zstd --long`. Content that refers further back is refused.
const maxWindow = 1 << 27

// step copies one piece of the framing and returns the next step.
type step func() (step, error)

type container struct {
	in   *bufio.Reader
	out  bytes.Buffer
	next step
	err  error
	// capped is the declared size of a window that was cut to maxWindow, or zero.
	capped int64
}

func (c *container) Read(p []byte) (int, error) {
	for c.out.Len() == 0 && c.err == nil {
		c.next, c.err = c.next()
		if c.err != nil {
			c.out.Reset()
		}
	}
	if c.out.Len() == 0 {
		return 0, c.err
	}
	return c.out.Read(p)
}

// pass copies n bytes to the output and returns them, valid until the next call.
func (c *container) pass(n int) ([]byte, error) {
	start := c.out.Len()
	_, err := io.CopyN(&c.out, c.in, int64(n))
	return c.out.Bytes()[start:], unexpected(err)
}

// lookAhead passes on pieces of content until they fill the declared window or end. It
// returns the window that suffices, and whether they ended.
func (c *container) lookAhead(declared int64, piece func() (content int64, last bool, err error)) (window int64, ended bool, err error) {
	limit := min(declared, maxWindow)
	for window < limit && !ended && err == nil {
		var content int64
		before := c.out.Len()
		content, ended, err = piece()
		// Counting what is held as well bounds the memory for pieces without content.
		window += max(content, int64(c.out.Len()-before))
	}
	c.capped = 0
	if window >= limit && declared > limit {
		c.capped = declared
	}
	return min(window, limit), ended, err
}

func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

var errTrailingData = errors.New("other data follows its end")

// skipZeros skips padding. It returns io.EOF if nothing follows.
func skipZeros(in *bufio.Reader) error {
	for {
		b, err := in.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			return in.UnreadByte()
		}
	}
}

// nextStream skips the zeros with which tape and block tools pad a file, and wants the
// end, for which it returns io.EOF, or another stream of the format.
func nextStream(in *bufio.Reader, format Format) error {
	if err := skipZeros(in); err != nil {
		return err
	}
	found, err := recognize(in)
	if err == nil && found != format {
		return errTrailingData
	}
	return err
}
