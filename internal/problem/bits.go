package problem

// This file has the conventions by which a list of variables stands for a number.

import (
	"math/big"
	"strconv"
	"strings"
)

// BitName returns the name of one bit of a word. Bit 0 is the least significant.
func BitName(word string, position int) string { return word + "[" + strconv.Itoa(position) + "]" }

// SplitBitName is the inverse of BitName.
func SplitBitName(name string) (word string, position int, isBit bool) {
	open := strings.LastIndexByte(name, '[')
	if open < 0 {
		return "", 0, false
	}
	position, err := strconv.Atoi(strings.TrimSuffix(name[open+1:], "]"))
	if err != nil || position < 0 || BitName(name[:open], position) != name {
		return "", 0, false
	}
	return name[:open], position, true
}

// Fits reports whether `value` can be written in `width` bits, as an unsigned number or in two's
// complement.
func Fits(value *big.Int, width int) bool {
	if value.Sign() < 0 {
		return new(big.Int).Not(value).BitLen() < width
	}
	return value.BitLen() <= width
}
