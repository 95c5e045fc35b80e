package scan

// This file has fast paths for clause lines and quantifier lines in the usual layout. The fast
// paths parse a number of up to eight characters with a few operations on one 64-bit word, and
// leave every unusual line to Scanner.Next.

import (
	"encoding/binary"
	"math/bits"

	"qprep/internal/base/flat"
)

// word holds eight bytes of text, the first byte in its lowest bits.
type word uint64

const (
	wordBytes = 8
	// `ones` has the lowest bit of each byte set, and highBits has the highest bit of each byte
	// set.
	ones     word = 0x0101010101010101
	highBits      = 0x80 * ones
)

func wordAt(buf []byte, i int) word {
	return word(binary.LittleEndian.Uint64(buf[i : i+wordBytes : i+wordBytes]))
}

// tokenLength returns the number of bytes before the first blank or control character.
func (w word) tokenLength() int {
	// Adding 0x80-'!' to every byte sets the high bit of each byte that is at least '!'. The sum is
	// then complemented, so that the high bit is set for blanks and control characters instead.
	blanks := ^(w + (0x80-'!')*ones) & highBits
	return bits.TrailingZeros64(uint64(blanks)) / 8
}

// number parses the first n bytes of w as an integer, where n is at least 1. `sign` is -1 for a
// negative number and 0 otherwise. `valid` is true if the bytes are digits, with or without a minus
// before them.
func (w word) number(n int) (magnitude, sign int32, valid bool) {
	if byte(w) == '-' {
		sign = -1
	}
	// Replace a leading '-' by the digit '0'. Then convert the characters to digit values, and
	// shift out the bytes that follow the number.
	w += word(sign) & ('0' - '-')
	w = (w ^ '0'*ones) << (8 * (wordBytes - n) & 63)
	valid = (w|(w+(0x80-10)*ones))&highBits == 0
	// Combine neighbouring digits into numbers of two, four and then eight digits.
	w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
	w = (w*100 + w>>16) & 0x0000ffff0000ffff
	return int32(w*10000 + w>>32), sign, valid
}

// Clauses is the fast path for reading clauses. It must be called right after the 0 that closes a
// clause, and it reads only tidy lines. A line is tidy if it lies entirely in the buffer, and holds
// one non-empty clause whose numbers have at most eight characters. Clauses writes each clause's
// length and then its literals to `room`. It stops when `room` is full or the next line is not
// tidy.
func Clauses[L ~int32](s *Scanner, room []L) flat.Summary {
	// The work is done by a method that is not generic. Generic code is compiled in the package
	// that instantiates it, where the compiler could not inline this package's helper functions.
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
		size, largest, closingZero := clauseLine(buf, start, room[used+1:])
		if size == 0 {
			break
		}
		room[used] = int32(size)
		used += 1 + size
		pos = closingZero + 1
		read.Clauses++
		read.Largest = max(read.Largest, largest)
	}
	read.Literals = used - read.Clauses
	if read.Clauses > 0 {
		s.line += read.Clauses
		s.start = pos - 1
		s.pos = pos
		s.tokenLine = s.line
		s.firstInLine = false
	}
	return read
}

// nextLine returns the index at which the next line starts, if only spaces lie between i and
// the end of the current line. Otherwise it returns -1.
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

// clauseLine parses the clause that starts at buf[i] into lits. It returns the clause's size, its
// largest variable and the index of its closing 0. The size is zero if the line is too unusual for
// the fast path, or if the clause does not fit in lits.
func clauseLine(buf []byte, i int, lits []int32) (size int, largest int32, closingZero int) {
	for i+wordBytes < len(buf) {
		w := wordAt(buf, i)
		if byte(w) == '0' && IsBlank(byte(w>>8)) {
			return size, largest, i
		}
		n := w.tokenLength()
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

// Variables is the fast path for reading the rest of a quantifier line. It reads positive numbers
// that are separated by single spaces, and appends them to `into`. It stops at any other text, or
// when the capacity of `into` is used up.
func Variables[V ~int32](s *Scanner, into []V) []V {
	return into[:len(s.variables(flat.Retype[int32](into)))]
}

func (s *Scanner) variables(into []int32) []int32 {
	for s.pos+1+wordBytes < len(s.buf) && s.buf[s.pos] == ' ' && len(into) < cap(into) {
		w := wordAt(s.buf, s.pos+1)
		n := w.tokenLength()
		magnitude, sign, valid := w.number(n)
		positive := n > 0 && valid && sign == 0 && magnitude != 0
		if !positive || s.buf[s.pos+1+n] != ' ' {
			break
		}
		into = append(into, magnitude)
		s.start = s.pos + 1
		s.pos += 1 + n
		s.firstInLine = false
	}
	return into
}
