package main

import (
	"bytes"
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"qprep/internal/cli"
)

// manual uses the library Cobra to generate qprep's man pages and shell completion scripts, and
// returns them as files.
func manual(version string) ([]file, error) {
	root := cli.Manual()
	pages, err := manPages(root, version)
	if err != nil {
		return nil, err
	}
	var bash, zsh, fish, powerShell bytes.Buffer
	err = errors.Join(
		root.GenBashCompletionV2(&bash, true),
		root.GenZshCompletion(&zsh),
		root.GenFishCompletion(&fish, true),
		root.GenPowerShellCompletionWithDesc(&powerShell),
	)
	return append(pages,
		document("completions/qprep.bash", bash.Bytes()),
		document("completions/_qprep", zsh.Bytes()),
		document("completions/qprep.fish", fish.Bytes()),
		document("completions/qprep.ps1", powerShell.Bytes()),
	), err
}

// manPages returns a page for the command, and one for each command below it.
func manPages(cmd *cobra.Command, version string) ([]file, error) {
	header := &doc.GenManHeader{Section: "1", Source: "qprep " + version, Date: &stamp}
	var page bytes.Buffer
	if err := doc.GenMan(cmd, header, &page); err != nil {
		return nil, err
	}
	name := strings.ReplaceAll(cmd.CommandPath(), " ", "-")
	pages := []file{document("man/man1/"+name+".1", page.Bytes())}
	for _, child := range cmd.Commands() {
		if !child.IsAvailableCommand() {
			continue
		}
		below, err := manPages(child, version)
		if err != nil {
			return nil, err
		}
		pages = append(pages, below...)
	}
	return pages, nil
}

func document(name string, content []byte) file {
	return file{name: name, mode: 0o644, content: content}
}
