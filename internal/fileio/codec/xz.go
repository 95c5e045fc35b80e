package codec

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
)

// xzFraming follows the streams, blocks and LZMA2 chunks of an xz file. The decoder
// verifies the checks and the index.
type xzFraming struct {
	container
	checkBytes int
	blockBytes int
}

const (
	xzHeaderBytes = 12 // of a stream's header, and of its footer
	xzAlignment   = 4
	lzma2Filter   = 0x21
	largestCode   = 40 // of a window
)

func (x *xzFraming) stream() (step, error) {
	if err := nextStream(x.in, Xz); err != nil {
		return nil, err
	}
	header, err := x.pass(xzHeaderBytes)
	if err != nil {
		return nil, err
	}
	x.checkBytes = 0
	if header[7]&0xf != 0 {
		x.checkBytes = 4 << ((header[7]&0xf - 1) / 3)
	}
	return x.block, nil
}

func xzWindow(code byte) int64 { return int64(2|code&1) << (code/2 + 11) }

func (x *xzFraming) block() (step, error) {
	first, err := x.in.Peek(1)
	if err != nil {
		return nil, unexpected(err)
	}
	if first[0] == 0 {
		return x.stream, x.index()
	}
	size := (int(first[0]) + 1) * xzAlignment
	header, err := x.pass(size)
	if err != nil {
		return nil, err
	}
	at, err := windowPlace(header)
	if err != nil {
		return nil, err
	}
	x.blockBytes = 0
	window, ended, err := x.lookAhead(xzWindow(header[at]), x.chunk)
	header = x.out.Bytes()[:size]
	for header[at] > 0 && xzWindow(header[at]-1) >= window {
		header[at]--
	}
	binary.LittleEndian.PutUint32(header[size-crc32.Size:], crc32.ChecksumIEEE(header[:size-crc32.Size]))
	if ended {
		return x.block, err
	}
	return x.chunks, err
}

// windowPlace returns where a block's header has the code of its window.
func windowPlace(header []byte) (int, error) {
	body, at := header[:len(header)-crc32.Size], 2
	if crc32.ChecksumIEEE(body) != binary.LittleEndian.Uint32(header[len(body):]) {
		return 0, errors.New("a block header is damaged")
	}
	for _, sizeGiven := range []byte{0x40, 0x80} {
		if body[1]&sizeGiven != 0 {
			_, n := binary.Uvarint(body[at:])
			at += max(n, 0)
		}
	}
	if at+2 >= len(body) || body[at] != lzma2Filter || body[at+1] != 1 || body[at+2] > largestCode {
		return 0, errors.New("a block has a filter other than LZMA2")
	}
	return at + 2, nil
}

func (x *xzFraming) chunks() (step, error) {
	if _, last, err := x.chunk(); last || err != nil {
		return x.block, err
	}
	return x.chunks, nil
}

// chunk passes on one chunk; with the last goes the end of the block.
func (x *xzFraming) chunk() (content int64, last bool, err error) {
	const compressed, newProperties = 0x80, 0xc0
	head, err := x.in.Peek(5) // the index always follows
	if err != nil {
		return 0, false, unexpected(err)
	}
	control := head[0]
	content = int64(binary.BigEndian.Uint16(head[1:])) + 1
	size := 3 + int(content)
	switch {
	case control == 0:
		_, err = x.pass(1 + -(x.blockBytes+1)&(xzAlignment-1) + x.checkBytes)
		return 0, true, err
	case control >= compressed:
		content += int64(control&0x1f) << 16
		size = 5 + int(binary.BigEndian.Uint16(head[3:])) + 1
		if control >= newProperties {
			size++
		}
	}
	x.blockBytes += size
	_, err = x.pass(size)
	return content, false, err
}

// index passes on the index and the footer.
func (x *xzFraming) index() error {
	number := func() (uint64, error) {
		n, err := binary.ReadUvarint(x.in)
		x.out.Write(binary.AppendUvarint(nil, n))
		return n, unexpected(err)
	}
	_, _ = number() // the zero that was peeked at
	records, err := number()
	for i := uint64(0); i/2 < records && err == nil; i++ {
		_, err = number()
	}
	if err == nil {
		_, err = x.pass(-x.out.Len()&(xzAlignment-1) + crc32.Size + xzHeaderBytes)
	}
	return err
}
