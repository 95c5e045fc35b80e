package certificate

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

const storedVersion = 1

// stored is the JSON form of a certificate. It holds the certificate's AIGER file, the formula's
// truth value and the variables' names. The names are stored separately because they can differ
// from the symbols in the AIGER file, if the formula was read from QAIGER.
type stored struct {
	Version int  `json:"version"`
	Truth   bool `json:"truth"`
	// Names has the names of the inputs and then of the outputs, separated by spaces. It is a byte
	// slice because JSON would corrupt a string that is not valid UTF-8.
	Names []byte `json:"names"`
	AIGER []byte `json:"aiger"`
}

// Marshal serialises the certificate as JSON, which Unmarshal reads. The restored certificate
// behaves like c, except that WriteNumbered does not give the same output for it.
func (c *Certificate) Marshal() ([]byte, error) {
	var functions strings.Builder
	if err := c.WriteBinary(&functions); err != nil {
		return nil, err
	}
	return json.Marshal(stored{
		Version: storedVersion,
		Truth:   c.truth == qdimacs.True,
		Names:   []byte(strings.Join(slices.Concat(c.Inputs(), c.Outputs()), " ")),
		AIGER:   []byte(functions.String()),
	})
}

// Unmarshal is the inverse of Marshal.
func Unmarshal(text []byte) (*Certificate, error) {
	var in stored
	if err := json.Unmarshal(text, &in); err != nil {
		return nil, fmt.Errorf("this is no stored strategy: %w", err)
	}
	if in.Version != storedVersion {
		return nil, fmt.Errorf("the stored strategy has version %d, and not %d", in.Version, storedVersion)
	}
	functions, err := aiger.ReadOptions{Hints: true}.Read(strings.NewReader(string(in.AIGER)))
	if err != nil {
		return nil, fmt.Errorf("the stored strategy is damaged: %w", err)
	}
	portNames := strings.Fields(string(in.Names))
	if len(portNames) != len(functions.Inputs)+len(functions.Outputs) {
		return nil, errors.New("the stored strategy is damaged: it needs one name for each port")
	}
	names := map[qdimacs.Var]string{}
	for _, ports := range [][]aiger.Port{functions.Inputs, functions.Outputs} {
		for i := range ports {
			number := len(names) + 1
			ports[i].Number = logic.Node(number)
			names[qdimacs.Var(number)] = portNames[number-1]
		}
	}
	truth := qdimacs.False
	if in.Truth {
		truth = qdimacs.True
	}
	return New(functions, truth, names), nil
}
