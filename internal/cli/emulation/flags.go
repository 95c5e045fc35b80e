package emulation

import "slices"

// flag describes one command-line flag of an emulated tool.
type flag struct {
	// names has the flag's spellings without their dashes, separated by blanks.
	names string
	arity arity
	apply effect
}

// arity says how a flag gets its value.
type arity uint8

const (
	// attached means that the flag's value follows an equals sign, as in --keep=0. A flag without
	// an equals sign gets the value 1.
	attached arity = iota
	// separate means that the flag's value is the next argument, as in --flag 5. The form --flag=5
	// is accepted too.
	separate
	// optional means that the flag's value may be omitted. The next argument is taken as the value
	// only if it is listed in `settings`, as "on" and "0" are.
	optional
)

// settings lists the words that can be the value of a flag whose value is optional. If such a flag
// is followed by any other word, that word is a separate argument.
var settings = []string{
	"0", "1", "true", "false", "on", "off", "yes", "no", "none", "light", "full", "horizontal", "vertical",
}

func isOff(value string) bool { return slices.Contains([]string{"0", "false", "off", "no"}, value) }

// effect applies one flag of an emulated tool, with the flag's value, to the translated command
// line c.
type effect func(c *Call, value string)

// tuning returns a flag-table entry for flags that only tune the emulated tool's heuristics. qprep
// accepts these flags and ignores them.
func tuning(arity arity, names string) flag { return flag{names, arity, func(*Call, string) {}} }

// commonFlags are the flags that every emulated tool takes.
var commonFlags = []flag{
	{"h help", attached, func(c *Call, _ string) { c.Help = true }},
	{"version V", attached, func(c *Call, _ string) { c.Version = true }},
}

// pass returns an effect that forwards the value of a tool's flag to qprep's flag --name.
func pass(name string) effect {
	return func(c *Call, value string) { c.Flags = append(c.Flags, "--"+name+"="+value) }
}

// toggle returns an effect that forwards an on/off value to qprep's flag --name, as 1 or 0.
func toggle(name string) effect {
	return func(c *Call, value string) {
		if isOff(value) {
			pass(name)(c, "0")
		} else {
			pass(name)(c, "1")
		}
	}
}

// refuse handles a flag of an emulated tool that asks for an output that qprep cannot produce. It
// marks the command line as rejected, unless the flag's value, such as 0, switches the flag off.
func refuse(c *Call, value string) { c.refused = !isOff(value) }

// refuseUnless returns the handler for a flag that changes an emulated tool's output. `usual` is
// the flag's default value. qprep emulates only the tool's default output, so the handler rejects
// the command line if the flag has any other value.
func refuseUnless(usual string) effect {
	return func(c *Call, value string) { c.refused = value != usual }
}

func writeTo(c *Call, path string) { c.Out = path }

func writeOut(c *Call, _ string) { c.Out = "-" }

func assignment(c *Call, _ string) { c.Assignment = true }
