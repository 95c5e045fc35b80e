package emit

import (
	"encoding/binary"
	"math/bits"
	"sync"
)

// group holds the values of four decimal digits, one in each byte. The first digit is in the
// lowest byte.
type group uint32

const (
	groupDigits       = 4
	groupLimit        = 10000
	zeros       group = '0' * 0x01010101
)

// allGroups returns the table of the digits of all numbers below groupLimit.
var allGroups = sync.OnceValue(func() *[groupLimit]group {
	const pairLimit = 100
	var pairs [pairLimit]group
	for n := range group(pairLimit) {
		pairs[n] = n/10 | n%10<<8
	}
	groups := new([groupLimit]group)
	for i, high := range pairs {
		for j, low := range pairs {
			groups[i*pairLimit+j] = high | low<<16
		}
	}
	return groups
})

// put writes all four digits, and returns how many bytes it wrote.
func (g group) put(to []byte) int {
	binary.LittleEndian.PutUint32(to, uint32(g|zeros))
	return groupDigits
}

// putShort is like `put`, but leaves out leading zeros. It still needs room for four bytes.
func (g group) putShort(to []byte) int {
	const lastDigit = 1 << 24
	leading := bits.TrailingZeros32(uint32(g|lastDigit)) / 8
	binary.LittleEndian.PutUint32(to, uint32(g|zeros)>>(8*leading&31))
	return groupDigits - leading
}
