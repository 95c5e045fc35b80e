package codec

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// zstdFraming follows the frames and blocks of a zstd file.
type zstdFraming struct {
	container
	checkBytes int
}

const (
	zstdMagicBytes = 4
	singleSegment  = 0x20 // the window is the content's size, and has no byte of its own
	hasChecksum    = 0x04
	largestBlock   = 1 << 17
	smallestLog    = 10 // of a window
)

func (z *zstdFraming) frame() (step, error) {
	if err := nextStream(z.in, Zstd); err != nil {
		return nil, err
	}
	head, err := z.in.Peek(zstdMagicBytes + 4)
	if err != nil {
		return nil, unexpected(err)
	}
	if head[0] != zstdMagic[0] {
		_, err = z.in.Discard(len(head) + int(binary.LittleEndian.Uint32(head[zstdMagicBytes:])))
		return z.frame, unexpected(err)
	}
	declared, err := z.header(head[zstdMagicBytes])
	if err != nil {
		return nil, err
	}
	window, ended, err := z.lookAhead(max(declared, 1), z.block)
	// The window also bounds the size of a block.
	if log := bits.Len64(uint64(max(window, largestBlock) - 1)); err == nil && 1<<log < declared {
		z.setWindow(byte(log-smallestLog) << 3)
	}
	if ended {
		return z.frame, err
	}
	return z.blocks, err
}

// header passes on a frame's header, and returns its window.
func (z *zstdFraming) header(descriptor byte) (window int64, err error) {
	z.checkBytes = int(descriptor & hasChecksum)
	sizeBytes, dictionaryBytes := [...]int{0, 2, 4, 8}[descriptor>>6], [...]int{0, 1, 2, 4}[descriptor&3]
	if descriptor&singleSegment == 0 {
		header, err := z.pass(zstdMagicBytes + 2 + dictionaryBytes + sizeBytes)
		if err != nil {
			return 0, err
		}
		code := header[zstdMagicBytes+1]
		return int64(8+code&7) << (smallestLog + code>>3 - 3), nil
	}
	header, err := z.pass(zstdMagicBytes + 1 + dictionaryBytes + max(sizeBytes, 1))
	if err != nil {
		return 0, err
	}
	var size [8]byte
	copy(size[:], header[len(header)-max(sizeBytes, 1):])
	return int64(min(binary.LittleEndian.Uint64(size[:]), 1<<62)), nil
}

// setWindow changes the header at the start of the output.
func (z *zstdFraming) setWindow(code byte) {
	frame := z.out.Bytes()
	if frame[zstdMagicBytes]&singleSegment == 0 {
		frame[zstdMagicBytes+1] = code
		return
	}
	frame[zstdMagicBytes] &^= singleSegment
	frame = slices.Concat(frame[:zstdMagicBytes+1], []byte{code}, frame[zstdMagicBytes+1:])
	z.out.Reset()
	z.out.Write(frame)
}

func (z *zstdFraming) blocks() (step, error) {
	if _, last, err := z.block(); last || err != nil {
		return z.frame, err
	}
	return z.blocks, nil
}

// block passes on one block, and returns a bound on its content.
func (z *zstdFraming) block() (content int64, last bool, err error) {
	const repeated, compressed = 1, 2
	head, err := z.pass(3)
	if err != nil {
		return 0, false, err
	}
	size := int(head[0])>>3 | int(head[1])<<5 | int(head[2])<<13
	content, last = int64(size), head[0]&1 == 1
	switch head[0] >> 1 & 3 {
	case repeated:
		size = 1
	case compressed:
		content = largestBlock
	}
	if last {
		size += z.checkBytes
	}
	_, err = z.pass(size)
	return content, last, err
}
