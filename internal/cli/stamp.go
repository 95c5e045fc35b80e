package cli

import (
	"fmt"
	"hash"
	"slices"
	"strings"

	"qprep/internal/base/version"
	"qprep/qdimacs"
)

// stamp says in a certificate's comment section what it was made for. Nothing is accepted on its word.
type stamp struct{ sha256, assumed, version string }

const stampFormat = "qprep-certificate 1\nsha256 %s\nassume %q\nversion %q\n"

func newStamp(input hash.Hash, assumed []qdimacs.Lit) stamp {
	return stamp{fmt.Sprintf("%x", input.Sum(nil)), strings.Trim(fmt.Sprint(slices.Sorted(slices.Values(assumed))), "[]"), version.String()}
}

func (s stamp) String() string { return fmt.Sprintf(stampFormat, s.sha256, s.assumed, s.version) }

// explain adds to a certificate's rejection how its comment differs from the stamp, if it has one that does.
func (s stamp) explain(rejection error, comment string) error {
	var made stamp
	_, err := fmt.Sscanf(comment, stampFormat, &made.sha256, &made.assumed, &made.version)
	switch {
	case rejection == nil || err != nil:
	case made.sha256 != s.sha256:
		return fmt.Errorf("the certificate was made for another file, which is the likely cause of this: %w", rejection)
	case made.assumed != s.assumed:
		return fmt.Errorf("the certificate was made with --assume=%q, which is the likely cause of this: %w", made.assumed, rejection)
	case made.version != s.version:
		return fmt.Errorf("%w; the certificate was made by qprep %s, and this is %s", rejection, made.version, s.version)
	}
	return rejection
}
