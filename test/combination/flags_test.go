package combination

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"qprep/internal/cli"
	"qprep/solve"
	"qprep/test/combination/referee"
)

// invocation is a command with an input and flags.
type invocation struct {
	command string
	input   input
	// flags has the value of each flag that is given. A file's name is relative to the case's folder.
	flags map[string]string
	// assumed, projected and played are the values of the flags that take literals.
	assumed   []int
	projected []int
	played    []int
	// objectives has the values of --minimize and --maximize, by the name of the flag.
	objectives map[string]referee.Objective
	// preference selects among the winning moves, when the referee answers in place of a solver.
	preference int
	// staleOutputs is true if the output files exist before the run.
	staleOutputs bool
}

// GoString is how rapid prints a failing case.
func (v *invocation) GoString() string {
	return fmt.Sprintf("qprep %s %s on\n%s", v.command, strings.Join(v.arguments(""), " "), v.input.text)
}

func (v *invocation) has(flag string) bool {
	_, given := v.flags[flag]
	return given
}

func (v *invocation) hasAny(flags ...string) bool { return slices.ContainsFunc(flags, v.has) }

// formula returns the input under the assumptions.
func (v *invocation) formula() *referee.Formula { return v.input.Assume(v.assumed...) }

func (v *invocation) list(literals []int) string { return v.input.spelling.List(literals, ",") }

// flagRule says how to draw a flag.
type flagRule struct {
	// oneIn is how rare the flag is. Zero means usualRarity.
	oneIn int
	// value draws the flag's value. It is nil for a switch, a choice among fixed values, or a file.
	value func(dice, *invocation) string
	// files lists the names from which an output file's name is drawn.
	files []string
	// exempt is the reason why the flag is never drawn.
	exempt string
}

const usualRarity = 6

func oneOf(values ...string) func(dice, *invocation) string {
	return func(d dice, _ *invocation) string { return pick(d, values...) }
}

// flagRules has the rules by the name of the flag, for all commands.
var flagRules = map[string]flagRule{
	"help":    {exempt: "it does no work"},
	"version": {exempt: "it does no work"},

	"timeout":      {value: oneOf("0", "1h")},
	"memory":       {value: oneOf("1G", "64G")},
	"max-literals": {value: oneOf("1000000")},
	"verbose":      {oneIn: 20, value: oneOf("1", "2")},
	"threads":      {oneIn: 1, value: oneOf("1", "1", "1", "1", "1", "2", "4", "0")},
	"parts":        {oneIn: 1, value: oneOf("2", "1", "3", "4", "8")},
	"effort":       {oneIn: 4, value: func(d dice, _ *invocation) string { return string(d.effort()) }},
	"only":         {oneIn: 1, value: drawTechniques},
	"skip":         {oneIn: 4, value: drawTechniques},
	"engine":       {oneIn: 2, value: drawEngine},
	"keep-outer":   {oneIn: 3},

	"output":      {files: []string{"out"}},
	"stats":       {oneIn: 2, files: []string{"stats.json"}},
	"map":         {oneIn: 3, files: []string{"map"}},
	"qrat":        {oneIn: 3, files: []string{"proof"}},
	"cap":         {oneIn: 12, files: []string{"cap"}},
	"core":        {files: []string{"core"}},
	"certificate": {oneIn: 3, files: []string{"certificate.aag", "certificate.aig"}},

	"assume":   {oneIn: 3, value: drawAssumed},
	"all":      {value: oneOf("1000", "1000", "1", "2")},
	"project":  {oneIn: 3, value: drawProjected},
	"play":     {value: drawPlayed},
	"minimize": {oneIn: 8, value: drawObjective("minimize")},
	"maximize": {oneIn: 8, value: drawObjective("maximize")},
}

func drawEngine(d dice, v *invocation) string { return string(d.engine(v.input)) }

func drawTechniques(d dice, _ *invocation) string {
	var names []string
	for _, technique := range d.techniques() {
		names = append(names, string(technique))
	}
	return strings.Join(names, ",")
}

func drawAssumed(d dice, v *invocation) string {
	v.assumed = d.assumptions(v.input.Formula, v.input.assumableGates())
	return v.list(v.assumed)
}

func drawProjected(d dice, v *invocation) string {
	v.projected = subset(d, v.formula().Outer().Variables, 2)
	return v.list(v.projected)
}

func drawPlayed(d dice, v *invocation) string {
	v.played = d.partialAssignment(v.formula().Variables(), 2)
	return v.list(v.played) + ","
}

func drawObjective(flag string) func(dice, *invocation) string {
	return func(d dice, v *invocation) string {
		var o referee.Objective
		if outer := v.formula().Outer().Variables; len(outer) > 0 {
			o = d.objective(outer, flag == "maximize")
		}
		var terms []string
		for i, l := range o.Literals {
			terms = append(terms, v.list([]int{l})+":"+strconv.Itoa(o.Weights[i]))
		}
		v.objectives[flag] = o
		return strings.Join(terms, ",")
	}
}

// fixedValues returns the values of a switch or of a choice. It returns nil for any other flag.
func fixedValues(f *pflag.Flag) []string {
	kind := f.Value.Type()
	if kind == "bool" {
		return []string{"true"}
	}
	if strings.Contains(kind, "|") {
		return strings.Split(kind, "|")
	}
	return nil
}

// refusal is a combination that a command refuses as wrong usage. Without the flag it is accepted.
type refusal struct {
	flag string
	when func(*invocation) bool
}

func with(flags ...string) func(*invocation) bool {
	return func(v *invocation) bool { return v.hasAny(flags...) }
}

func isSplit(v *invocation) bool { return v.command == "split" }

var refusals = []refusal{
	{flag: "output", when: isSplit},
	{flag: "map", when: isSplit},
	{flag: "qrat", when: isSplit},
	{flag: "to", when: func(v *invocation) bool {
		return v.command == "" && v.has("qrat") && (v.flags["to"] == "qcir" || v.input.DQBF)
	}},
	{flag: "maximize", when: with("minimize", "all", "count", "qrat", "cap")},
	{flag: "minimize", when: with("all", "count", "qrat", "cap")},
	{flag: "certificate-numbering", when: func(v *invocation) bool {
		return v.flags["certificate-numbering"] == "variables" && v.flags["certificate"] == "certificate.aig"
	}},
	{flag: "project", when: func(v *invocation) bool {
		return v.command == "solve" && !v.hasAny("all", "count")
	}},
	{flag: "cap", when: func(v *invocation) bool {
		otherEngine := !slices.Contains([]string{"", "auto", "abstraction"}, v.flags["engine"])
		return otherEngine || v.input.DQBF || v.input.isCircuit
	}},
}

func (r refusal) applies(v *invocation) bool { return v.has(r.flag) && r.when(v) }

func (v *invocation) isRefused() bool {
	return slices.ContainsFunc(refusals, func(r refusal) bool { return r.applies(v) })
}

// flagsOf lists the flags of a command. --assume comes first, because other flags depend on it.
func flagsOf(command string) []*pflag.Flag {
	var flags []*pflag.Flag
	cli.FlagSets()[command].VisitAll(func(f *pflag.Flag) {
		if f.Name == "assume" {
			flags = slices.Insert(flags, 0, f)
		} else {
			flags = append(flags, f)
		}
	})
	return flags
}

// invocation draws an input and flags. It seldom leaves in a combination that must be refused.
func (d dice) invocation(command string, flags []*pflag.Flag) *invocation {
	in := d.input(admitted{named: true, large: command == "solve"})
	v := &invocation{command: command, input: in, flags: map[string]string{}}
	v.objectives = map[string]referee.Objective{}
	v.preference = d.below(1 << 10)
	v.staleOutputs = d.oneIn(8)
	for _, f := range flags {
		d.drawFlag(v, f)
	}
	if d.oneIn(5) {
		delete(v.flags, "only")
	}
	if v.flags["engine"] == string(solve.Relaxation) && !d.oneIn(4) {
		// Relaxation runs only without a proof, and only as long as the dependency sets survive.
		v.flags["only"] = ""
		v.flags["stats"] = flagRules["stats"].files[0]
		delete(v.flags, "qrat")
	}
	if d.oneIn(30) {
		return v
	}
	for _, r := range refusals {
		if r.applies(v) {
			delete(v.flags, r.flag)
		}
	}
	return v
}

func (d dice) drawFlag(v *invocation, f *pflag.Flag) {
	rule := flagRules[f.Name]
	if rule.oneIn == 0 {
		rule.oneIn = usualRarity
	}
	if rule.exempt != "" || !d.oneIn(rule.oneIn) {
		return
	}
	switch {
	case rule.value != nil:
		v.flags[f.Name] = rule.value(d, v)
	case rule.files != nil:
		v.flags[f.Name] = pick(d, rule.files...)
	default:
		v.flags[f.Name] = pick(d, fixedValues(f)...)
	}
	// Only --only gives a meaning to an empty list.
	if v.flags[f.Name] == "" && f.Name != "only" {
		delete(v.flags, f.Name)
	}
}

// arguments returns the flags in alphabetical order. The folder is empty or ends with a separator.
func (v *invocation) arguments(folder string) []string {
	var arguments []string
	for name, value := range v.flags {
		if flagRules[name].files != nil {
			value = folder + value
		}
		arguments = append(arguments, "--"+name+"="+value)
	}
	slices.Sort(arguments)
	return arguments
}

// commandPlan says how a command is tested. Exactly one field is set.
type commandPlan struct {
	// drawn is true if a test draws the command's flags by flagRules.
	drawn bool
	// flags lists all flags of a command that only follows another, besides those of every command.
	flags []string
	// exempt is the reason why the command is not tested here.
	exempt string
}

var commandPlans = map[string]commandPlan{
	"":          {drawn: true},
	"solve":     {drawn: true},
	"split":     {drawn: true},
	"eliminate": {drawn: true},
	"extend":    {flags: []string{}},
	"join":      {flags: []string{"open"}},
	"check":     {flags: slices.Concat([]string{"qrat", "result", "certificate"}, flagsPassedToCheck)},
	"answer":    {exempt: "it runs another program"},
	"bench":     {exempt: "it runs other programs"},
	"as":        {exempt: "it translates other tools' flags into those of the main command and solve"},
}

// flagsPassedToCheck lists the flags that check gets from the run whose output it checks.
var flagsPassedToCheck = []string{"assume", "timeout", "force", "max-literals"}

func TestEveryFlagIsDrawnOrExempt(t *testing.T) {
	everywhere := []string{"verbose", "quiet", "version", "help"}
	unused := map[string]bool{}
	for name := range flagRules {
		unused[name] = true
	}
	for command := range cli.FlagSets() {
		plan, planned := commandPlans[command]
		if !planned {
			t.Errorf("the command %q needs a test and a row in commandPlans", command)
		}
		for _, f := range flagsOf(command) {
			delete(unused, f.Name)
			rule := flagRules[f.Name]
			drawable := rule.value != nil || rule.files != nil || fixedValues(f) != nil
			if plan.drawn && !drawable && rule.exempt == "" {
				t.Errorf("qprep %s --%s needs a row in flagRules", command, f.Name)
			}
			if plan.flags != nil && !slices.Contains(slices.Concat(plan.flags, everywhere), f.Name) {
				t.Errorf("no test gives --%s to qprep %s", f.Name, command)
			}
		}
	}
	for name := range unused {
		t.Errorf("flagRules has a row for --%s, which no command has", name)
	}
}
