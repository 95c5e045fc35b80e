package main

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"qprep/internal/cli"
	"qprep/internal/driver/schedule"
)

func techniques() (names []string) {
	for _, t := range schedule.Table() {
		names = append(names, string(t.Name))
	}
	return names
}

func listsTechniques(f *pflag.Flag) bool { return f.Name == "only" || f.Name == "skip" }

// valuesOf returns the values of a flag, if there are few.
func valuesOf(f *pflag.Flag) []string {
	switch kind := f.Value.Type(); {
	case listsTechniques(f):
		return techniques()
	case strings.Contains(kind, "|"):
		return strings.Split(kind, "|")
	default:
		return nil
	}
}

// words returns what can be typed after a command, other than a file.
func words(c cli.Command) string {
	var all []string
	for _, f := range visibleFlags(c) {
		all = append(all, "--"+f.Name)
		for _, value := range valuesOf(f) {
			all = append(all, "--"+f.Name+"="+value)
		}
	}
	if c.Name == "" {
		all = append(all, subcommands())
	}
	return strings.Join(all, " ")
}

func subcommands() string {
	var names []string
	for _, c := range cli.Commands()[1:] {
		names = append(names, c.Name)
	}
	return strings.Join(names, " ")
}

// cases fills a template that has the main command's words, the techniques, and a line
// for each other command's name and words.
func cases(script, line string) string {
	var lines strings.Builder
	for _, c := range cli.Commands()[1:] {
		fmt.Fprintf(&lines, line, c.Name, words(c))
	}
	return strings.NewReplacer(
		"@MAIN@", words(cli.Commands()[0]), "@TECHNIQUES@", strings.Join(techniques(), " "), "@CASES@\n", lines.String(),
	).Replace(script)
}

func bashCompletion() string {
	return cases(`_qprep() {
	local words='@MAIN@' typed=${COMP_LINE:0:COMP_POINT}
	case ${COMP_WORDS[1]} in
@CASES@
	esac
	typed=${typed##* }
	COMPREPLY=($(compgen -W "$words" -- "$typed"))
	[[ $typed == --only=*,* || $typed == --skip=*,* ]] &&
		COMPREPLY=($(compgen -P "${typed%,*}," -W '@TECHNIQUES@' -- "${typed##*,}"))
	# Bash completes what follows an equals sign as a word of its own.
	[[ $typed == *=* && $COMP_WORDBREAKS == *=* ]] && COMPREPLY=("${COMPREPLY[@]#*=}")
	# Where no word fits, or a file might be meant, files are completed.
	[[ $typed != -* && ( $COMP_CWORD -gt 1 || -n $(compgen -f -- "$typed") ) ]] && COMPREPLY=()
	return 0
}
complete -o default -F _qprep qprep
`, "\t%s) words='%s' ;;\n")
}

func zshCompletion() string {
	return cases(`#compdef qprep
local all='@MAIN@'
case $words[2] in
@CASES@
esac
if compset -P '--(only|skip)=*,'; then
	compadd -- @TECHNIQUES@
	return
fi
compadd -- ${=all}
compset -P '--*='
_files
`, "\t%s) all='%s' ;;\n")
}

func powerShellCompletion() string {
	return cases(`Register-ArgumentCompleter -Native -CommandName qprep -ScriptBlock {
	param($typed, $line)
	$all = switch ("$($line.CommandElements[1])") {
@CASES@
		default { '@MAIN@' }
	}
	$all.Split(' ') | Where-Object { $typed -and $_.StartsWith($typed) }
}
`, "\t\t'%s' { '%s' }\n")
}

func fishCompletion() string {
	var script strings.Builder
	fmt.Fprintf(&script, "complete -c qprep -n __fish_use_subcommand -a '%s'\n", subcommands())
	for _, c := range cli.Commands() {
		condition := "__fish_seen_subcommand_from " + c.Name
		if c.Name == "" {
			condition = "not __fish_seen_subcommand_from " + subcommands()
		}
		for _, f := range visibleFlags(c) {
			_, usage := pflag.UnquoteUsage(f)
			fmt.Fprintf(&script, "complete -c qprep -n '%s' -l %s -d '%s'", condition, f.Name, strings.ReplaceAll(usage, "'", `\'`))
			switch values := strings.Join(valuesOf(f), " "); {
			case listsTechniques(f):
				fmt.Fprintf(&script, " -x -a '(__fish_append , %s)'", values)
			case values != "":
				fmt.Fprintf(&script, " -x -a '%s'", values)
			case f.NoOptDefVal == "":
				script.WriteString(" -r")
			}
			script.WriteString("\n")
		}
	}
	return script.String()
}
