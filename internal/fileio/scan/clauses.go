package scan

import (
	"encoding/binary"
	"math/bits"

	"qprep/internal/base/flat"
)

// word is eight bytes of text, the first in its lowest bits.
type word uint64

const (
	wordBytes      = 8
	ones      word = 0x0101010101010101
	tops           = 0x80 * ones
)

func wordAt(buf []byte, i int) word {
	return word(binary.LittleEndian.Uint64(buf[i : i+wordBytes : i+wordBytes]))
}

// length returns the number of bytes before the first blank or control character.
func (w word) length() int { return bits.TrailingZeros64(uint64(^(w+(0x80-'!')*ones)&tops)) / 8 }

// number returns the value of the first n bytes, which must be at least one, and
// whether they are a sign, if any, and digits.
func (w word) number(n int) (magnitude, sign int32, valid bool) {
	if byte(w) == '-' {
		sign = -1
	}
	w += word(sign) & ('0' - '-')
	w = (w ^ '0'*ones) << (8 * (wordBytes - n) & 63)
	valid = (w|(w+(0x80-10)*ones))&tops == 0
	w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
	w = (w*100 + w>>16) & 0x0000ffff0000ffff
	return int32(w*10000 + w>>32), sign, valid
}

// Clauses is a shortcut for the common case, to be taken after a clause's closing
// 0. It reads the following lines as long as they lie in the buffer and each is one
// clause of numbers that are at most eight characters long. It writes each clause's
// length and literals to room, as far as that goes. It leaves the empty clause and
// anything odd to Next.
func Clauses[L ~int32](s *Scanner, room []L) flat.Summary {
	// The loops are not generic, as a package that instantiates them could not inline what they call.
	return s.clauses(flat.Retype[int32](room))
}

func (s *Scanner) clauses(room []int32) (read flat.Summary) {
	buf := s.buf
	pos := s.pos
	used := 0
	for used < len(room) {
		start := nextLine(buf, pos)
		if start < 0 {
			break
		}
		size, largest, zero := line(buf, start, room[used+1:])
		if size == 0 {
			break
		}
		room[used] = int32(size)
		used = used + 1 + size
		pos = zero + 1
		read.Clauses = read.Clauses + 1
		read.Largest = max(read.Largest, largest)
	}
	read.Literals = used - read.Clauses
	if read.Clauses > 0 {
		s.line += read.Clauses
		s.start = pos - 1
		s.pos = pos
		s.tokenLine = s.line
		s.first = false
	}
	return read
}

// nextLine returns where the next line starts, or -1 unless only spaces are left
// of this one.
func nextLine(buf []byte, i int) int {
	for i < len(buf) && buf[i] == ' ' {
		i++
	}
	if i < len(buf) && buf[i] == '\r' {
		i++
	}
	if i < len(buf) && buf[i] == '\n' {
		return i + 1
	}
	return -1
}

// line reads the literals from i up to a 0, and returns the place of that too. The
// size is zero if they are not plain, or do not fit.
func line(buf []byte, i int, lits []int32) (size int, largest int32, zero int) {
	for i+wordBytes < len(buf) {
		w := wordAt(buf, i)
		if byte(w) == '0' && blank(byte(w>>8)) {
			return size, largest, i
		}
		n := w.length()
		if buf[i+n] != ' ' || size >= len(lits) {
			break
		}
		i += n + 1
		if n == 0 {
			continue
		}
		magnitude, sign, valid := w.number(n)
		if !valid || magnitude == 0 {
			break
		}
		lits[size] = (magnitude ^ sign) - sign
		largest = max(largest, magnitude)
		size++
	}
	return 0, 0, 0
}

// Variables is a shortcut for the rest of a quantifier line: it appends the positive numbers that follow, each after
// one space, as far as the capacity goes.
func Variables[V ~int32](s *Scanner, into []V) []V {
	return into[:len(s.variables(flat.Retype[int32](into)))]
}

func (s *Scanner) variables(into []int32) []int32 {
	for s.pos+1+wordBytes < len(s.buf) && s.buf[s.pos] == ' ' && len(into) < cap(into) {
		w := wordAt(s.buf, s.pos+1)
		n := w.length()
		magnitude, sign, valid := w.number(n)
		if n == 0 || !valid || sign != 0 || magnitude == 0 || s.buf[s.pos+1+n] != ' ' {
			break
		}
		into = append(into, magnitude)
		s.start = s.pos + 1
		s.pos = s.pos + 1 + n
		s.first = false
	}
	return into
}
