package emit

import (
	"encoding/binary"
	"math/bits"
	"sync"
)

// group is four decimal digits, one a byte, the first in the lowest.
type group uint32

const (
	groupDigits       = 4
	groupLimit        = 10000
	zeros       group = '0' * 0x01010101
)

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

// put writes all digits, and returns their number.
func (g group) put(to []byte) int {
	binary.LittleEndian.PutUint32(to, uint32(g|zeros))
	return groupDigits
}

// putShort leaves out leading zeros, but needs as much room.
func (g group) putShort(to []byte) int {
	const lastDigit = 1 << 24
	leading := bits.TrailingZeros32(uint32(g|lastDigit)) / 8
	binary.LittleEndian.PutUint32(to, uint32(g|zeros)>>(8*leading&31))
	return groupDigits - leading
}
