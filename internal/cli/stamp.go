package cli

import (
	"fmt"
	"hash"
	"slices"
	"strings"

	"qprep/internal/base/version"
	"qprep/qdimacs"
)

// provenance is the stamp in a certificate's comment section, which says for which input the
// certificate was made. The stamp only helps to explain a rejection: no certificate is accepted
// because of it.
type provenance struct {
	// sha256 is the hash of the input, in hexadecimal.
	sha256 string
	// assumed lists the assumed literals by number, in ascending order.
	assumed string
	// version is the version of qprep.
	version string
}

const stampFormat = "qprep-certificate 1\nsha256 %s\nassume %q\nversion %q\n"

func newStamp(input hash.Hash, assumed []qdimacs.Lit) provenance {
	return provenance{
		sha256:  fmt.Sprintf("%x", input.Sum(nil)),
		assumed: strings.Trim(fmt.Sprint(slices.Sorted(slices.Values(assumed))), "[]"),
		version: version.String(),
	}
}

func (s provenance) String() string { return fmt.Sprintf(stampFormat, s.sha256, s.assumed, s.version) }

// explain adds a likely cause to `rejection`, the error from checking a certificate. The
// certificate's `comment` may record how the certificate was made: the input's hash, the
// assumptions and the qprep version. If a recorded value differs from the current value in s, the
// returned error says so.
func (s provenance) explain(rejection error, comment string) error {
	const likelyCause = "which is the likely cause of this"
	var made provenance
	_, err := fmt.Sscanf(comment, stampFormat, &made.sha256, &made.assumed, &made.version)
	switch {
	case rejection == nil || err != nil:
		return rejection
	case made.sha256 != s.sha256:
		return fmt.Errorf("the certificate was made for another file, %s: %w", likelyCause, rejection)
	case made.assumed != s.assumed:
		return fmt.Errorf("the certificate was made with --assume=%q, %s: %w",
			made.assumed, likelyCause, rejection)
	case made.version != s.version:
		return fmt.Errorf("%w; the certificate was made by qprep %s, and this is %s",
			rejection, made.version, s.version)
	}
	return rejection
}
