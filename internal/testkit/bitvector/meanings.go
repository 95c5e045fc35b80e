// Package bitvector is an oracle and a generator for tests on bit vectors, which are also called
// words. It computes with Go's integers, and shares no code with qprep's package word.
package bitvector

import (
	"maps"
	"slices"
)

// Operators returns the names of the operators that Apply knows, in ascending order.
func Operators() []string { return slices.Sorted(maps.Keys(meanings)) }

// Apply returns the result of a non-indexed SMT-LIB operator on the bit vectors a and b, which have
// the given width. A unary operator ignores b. The caller must truncate the result to the result's
// bit width.
func Apply(name string, a, b, width int) int { return meanings[name](newOperands(a, b, width)) }

// Signed returns the value of a word in two's complement.
func Signed(value, width int) int { return value - value>>(width-1)<<width }

// Number returns 1 for true and 0 for false.
func Number(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// operands is a pair of operands as Go's integers, unsigned (a, b) and signed (sa, sb).
type operands struct{ a, b, sa, sb, width int }

func newOperands(a, b, width int) operands {
	return operands{a: a, b: b, sa: Signed(a, width), sb: Signed(b, width), width: width}
}

func (o operands) overflowsSigned(value int) int {
	return Number(value < -1<<(o.width-1) || value >= 1<<(o.width-1))
}

func (o operands) overflows(value int) int { return Number(value < 0 || value >= 1<<o.width) }

// unlessZero returns the result of a division, or byZero if the divisor is zero.
func (o operands) unlessZero(byZero int, divide func() int) int {
	if o.b == 0 {
		return byZero
	}
	return divide()
}

// meanings maps each SMT-LIB operator without indices to a function that computes it on Go's
// integers. The functions do not truncate their results to the bit width.
var meanings = map[string]func(o operands) int{
	"=":        func(o operands) int { return Number(o.a == o.b) },
	"distinct": func(o operands) int { return Number(o.a != o.b) },
	"concat":   func(o operands) int { return o.a<<o.width | o.b },
	"bvnot":    func(o operands) int { return ^o.a },
	"bvneg":    func(o operands) int { return -o.a },
	"bvand":    func(o operands) int { return o.a & o.b },
	"bvor":     func(o operands) int { return o.a | o.b },
	"bvxor":    func(o operands) int { return o.a ^ o.b },
	"bvnand":   func(o operands) int { return ^(o.a & o.b) },
	"bvnor":    func(o operands) int { return ^(o.a | o.b) },
	"bvxnor":   func(o operands) int { return ^(o.a ^ o.b) },
	"bvcomp":   func(o operands) int { return Number(o.a == o.b) },
	"bvadd":    func(o operands) int { return o.a + o.b },
	"bvsub":    func(o operands) int { return o.a - o.b },
	"bvmul":    func(o operands) int { return o.a * o.b },
	"bvudiv":   func(o operands) int { return o.unlessZero(-1, func() int { return o.a / o.b }) },
	"bvurem":   func(o operands) int { return o.unlessZero(o.a, func() int { return o.a % o.b }) },
	"bvsrem":   func(o operands) int { return o.unlessZero(o.a, func() int { return o.sa % o.sb }) },
	"bvsdiv": func(o operands) int {
		return o.unlessZero(2*Number(o.sa < 0)-1, func() int { return o.sa / o.sb })
	},
	"bvsmod": func(o operands) int {
		return o.unlessZero(o.a, func() int { return (o.sa%o.sb + o.sb) % o.sb })
	},
	"bvshl":   func(o operands) int { return o.a << o.b },
	"bvlshr":  func(o operands) int { return o.a >> o.b },
	"bvashr":  func(o operands) int { return o.sa >> o.b },
	"bvult":   func(o operands) int { return Number(o.a < o.b) },
	"bvule":   func(o operands) int { return Number(o.a <= o.b) },
	"bvugt":   func(o operands) int { return Number(o.a > o.b) },
	"bvuge":   func(o operands) int { return Number(o.a >= o.b) },
	"bvslt":   func(o operands) int { return Number(o.sa < o.sb) },
	"bvsle":   func(o operands) int { return Number(o.sa <= o.sb) },
	"bvsgt":   func(o operands) int { return Number(o.sa > o.sb) },
	"bvsge":   func(o operands) int { return Number(o.sa >= o.sb) },
	"bvnego":  func(o operands) int { return o.overflowsSigned(-o.sa) },
	"bvuaddo": func(o operands) int { return o.overflows(o.a + o.b) },
	"bvusubo": func(o operands) int { return o.overflows(o.a - o.b) },
	"bvumulo": func(o operands) int { return o.overflows(o.a * o.b) },
	"bvsaddo": func(o operands) int { return o.overflowsSigned(o.sa + o.sb) },
	"bvssubo": func(o operands) int { return o.overflowsSigned(o.sa - o.sb) },
	"bvsmulo": func(o operands) int { return o.overflowsSigned(o.sa * o.sb) },
	"bvsdivo": func(o operands) int {
		return o.unlessZero(0, func() int { return o.overflowsSigned(o.sa / o.sb) })
	},
}
