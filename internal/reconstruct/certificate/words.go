package certificate

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"qprep/internal/problem"
)

// wordPorts maps the name of a bit vector, such as x, to the names of its bits, such as x[0], by
// bit position. A single variable counts as a bit vector with one bit.
type wordPorts map[string]map[int]string

func wordPortsOf(names []string) wordPorts {
	ports := wordPorts{}
	for _, name := range names {
		if word, position, isBit := problem.SplitBitName(name); isBit {
			if ports[word] == nil {
				ports[word] = map[int]string{}
			}
			ports[word][position] = name
		}
	}
	// If a variable and a bit vector have the same name, the name refers to the variable.
	for _, name := range names {
		ports[name] = map[int]string{0: name}
	}
	return ports
}

// EvaluateWords is like Evaluate, but the values are integers. A name stands either for a variable,
// whose value is 0 or 1, or for the bit vector with the bits name[0], name[1] and so on. The result
// has values only for the names in `wanted`.
func (c *Certificate) EvaluateWords(
	values map[string]*big.Int, wanted ...string,
) (map[string]*big.Int, error) {
	ports := wordPortsOf(slices.Concat(c.Inputs(), c.Outputs()))
	given := map[string]bool{}
	for name, value := range values {
		if ports[name] == nil {
			return nil, fmt.Errorf("the strategy has no variable %q", name)
		}
		width := 1 + slices.Max(slices.Collect(maps.Keys(ports[name])))
		if value == nil || !problem.Fits(value, width) {
			return nil, fmt.Errorf("%v does not fit %s, which has %d bits", value, name, width)
		}
		for position, bit := range ports[name] {
			given[bit] = value.Bit(position) == 1
		}
	}
	wantedBits := []string{}
	for _, name := range wanted {
		if ports[name] == nil {
			return nil, fmt.Errorf("the strategy has no function for %q", name)
		}
		wantedBits = append(wantedBits, slices.Sorted(maps.Values(ports[name]))...)
	}
	bits, err := c.Evaluate(given, wantedBits...)
	if err != nil {
		return nil, err
	}
	result := map[string]*big.Int{}
	for _, name := range wanted {
		value := new(big.Int)
		for position, bit := range ports[name] {
			if position > maxPosition {
				return nil, fmt.Errorf("%s has too large an index for a bit of a word", bit)
			}
			if bits[bit] {
				value.SetBit(value, position, 1)
			}
		}
		result[name] = value
	}
	return result, nil
}

// maxPosition bounds the bit index in a name such as x[3]. Without a bound, a variable named
// x[9999999999] would need an integer with billions of bits.
const maxPosition = 1 << 20
