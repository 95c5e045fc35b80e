package emulation

import "slices"

// flag is a row of a tool's table of flags.
type flag struct {
	// names has the flag's spellings without their dashes, separated by blanks.
	names string
	arity arity
	apply effect
}

// arity says how a flag gets its value.
type arity uint8

const (
	// An attached flag has its value after "=", or else the value 1.
	attached arity = iota
	// A separate flag takes the next argument if it has no "=".
	separate
	// An optional flag takes the next argument as its value only if the argument is a word in the
	// list settings.
	optional
)

// settings lists the words that an optional flag takes as its value.
var settings = []string{
	"0", "1", "true", "false", "on", "off", "yes", "no", "none", "light", "full", "horizontal", "vertical",
}

func isOff(value string) bool { return slices.Contains([]string{"0", "false", "off", "no"}, value) }

// effect is what a flag with this value does to the call.
type effect func(c *Call, value string)

// tuning returns the row of flags that only tune the tool. They are accepted, and have no effect.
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

// refuse is the effect of a flag that asks for an output that qprep cannot give. The call is
// refused unless the flag's value switches the flag off.
func refuse(c *Call, value string) { c.refused = !isOff(value) }

// refuseUnless returns the effect of a flag that changes the tool's output. qprep emulates only the
// default output, so the call is refused unless the flag's value equals usual.
func refuseUnless(usual string) effect {
	return func(c *Call, value string) { c.refused = value != usual }
}

func writeTo(c *Call, path string) { c.Out = path }

func writeOut(c *Call, _ string) { c.Out = "-" }

func assignment(c *Call, _ string) { c.Assignment = true }
