package process

import (
	"cmp"
	"strings"
)

// LastWords returns the end of what a program has written, as one short line.
func LastWords(text string) string {
	const limit = 300
	text = strings.Join(strings.Fields(text[max(len(text)-limit, 0):]), " ")
	return cmp.Or(strings.ToValidUTF8(text, ""), "it wrote nothing")
}
