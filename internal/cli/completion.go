package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"qprep/internal/driver/schedule"
)

// asksForCompletions reports whether the call comes from a shell's completion script.
func asksForCompletions(args []string) bool {
	return len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd)
}

// prepareCompletions tells Cobra which flags and flag values to offer in shell completion. Cobra
// keeps the completion functions in a global map that never shrinks. So prepareCompletions is
// called only when a shell asks for completions.
func prepareCompletions(root *cobra.Command) (err error) {
	visitCommands(root, func(c command, cmd *cobra.Command) {
		c.hideUnlisted(cmd.Flags())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if complete := completerOf(f); complete != nil {
				err = errors.Join(err, cmd.RegisterFlagCompletionFunc(f.Name, complete))
			}
		})
	})
	return err
}

// completerOf returns the function that completes a flag's value, or nil to complete file names.
func completerOf(f *pflag.Flag) cobra.CompletionFunc {
	if values, isChoice := f.Value.(*enumValue); isChoice {
		return cobra.FixedCompletions(values.allowed, cobra.ShellCompDirectiveNoFileComp)
	}
	if f.Name == "only" || f.Name == "skip" {
		return completeTechniques
	}
	return nil
}

// completeTechniques completes the last name of a comma-separated list.
func completeTechniques(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	earlier := typed[:strings.LastIndexByte(typed, ',')+1]
	var offers []string
	for _, t := range schedule.Table() {
		if list := earlier + string(t.Name); strings.HasPrefix(list, typed) {
			offers = append(offers, cobra.CompletionWithDesc(list, t.Summary))
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp
}
