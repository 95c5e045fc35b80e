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
	// A flag of arity attached takes its value after "=", as in --keep=0. Without "=", its value is
	// 1.
	attached arity = iota
	// A flag of arity separate takes the next argument as its value, unless the value is given
	// after "=".
	separate
	// A flag of arity optional takes the next argument as its value only if that argument is listed
	// in the variable settings, such as "on" or "0".
	optional
)

// settings lists the arguments that are taken as the value of a preceding flag whose value is
// optional.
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

// refuseUnless returns the handler for a flag that changes an emulated tool's output. qprep
// emulates only the default output. So the handler marks the command line as rejected, unless the
// flag's value equals the default that the parameter usual gives.
func refuseUnless(usual string) effect {
	return func(c *Call, value string) { c.refused = value != usual }
}

func writeTo(c *Call, path string) { c.Out = path }

func writeOut(c *Call, _ string) { c.Out = "-" }

func assignment(c *Call, _ string) { c.Assignment = true }
