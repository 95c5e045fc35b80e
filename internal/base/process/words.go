package process

import "strings"

// LastWords returns the end of a program's output as one short line, for an error message.
func LastWords(output string) string {
	const maxBytes = 300
	end := output[max(len(output)-maxBytes, 0):]
	line := strings.ToValidUTF8(strings.Join(strings.Fields(end), " "), "")
	if line == "" {
		return "it wrote nothing"
	}
	return line
}
