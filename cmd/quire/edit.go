package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"quire/internal/app/collector"
	"quire/internal/storage/textfile"
	"quire/internal/text/location"
	"quire/ui"
)

func editCommand() *cobra.Command {
	var options ui.Options
	cmd := &cobra.Command{
		Use:   "quire [+LINE] [FILE[:LINE[:COL]]...]",
		Short: "A terminal editor for text that people write together",
		Long: "Quire is a terminal editor for text that people write together.\n\n" +
			"With no command it edits the files, or what is piped to it. Ctrl+P lists all that it can do.\n" +
			"A file named like a command is ./log or -- log.",
		Args: cobra.ArbitraryArgs,
		RunE: func(_ *cobra.Command, args []string) (err error) {
			options.Files, err = filesOf(args)
			if err != nil {
				return err
			}
			return edit(options)
		},
	}
	cmd.Flags().BoolVar(&options.ReadOnly, "readonly", false, "show the files, and refuse to change them")
	cmd.Flags().BoolVar(&options.Private, "private", false, "keep no history and no recording")
	return cmd
}

func edit(options ui.Options) error {
	if os.Getenv("GOGC") == "" {
		collector.Pace()
	}
	for _, f := range options.Files {
		if f.Path != "" && !options.ReadOnly {
			textfile.Sweep(textfile.OS{}, f.Path)
		}
	}
	return exited(ui.Run(options))
}

// exited makes one error of an exit code and an error.
func exited(code int, err error) error {
	if err == nil && code != 0 {
		return exitCode(code)
	}
	return err
}

func filesOf(args []string) (files []ui.File, err error) {
	line, inMessage := 0, false
	for _, arg := range args {
		if inMessage && isMessageWord(arg) {
			continue
		}
		if n, err := strconv.Atoi(arg); err == nil && arg[0] == '+' {
			line = n
			continue
		}
		f, err := fileOf(arg)
		if err != nil {
			return nil, err
		}
		inMessage = inMessage || f.Line > 0 && strings.HasSuffix(arg, ":")
		f.Line, line = max(f.Line, line), 0
		files = append(files, f)
	}
	if len(files) == 0 && isPiped(os.Stdin) {
		files = append(files, ui.File{Pipe: os.Stdin})
	}
	if line > 0 && len(files) > 0 {
		files[len(files)-1].Line = line
	}
	return files, nil
}

// isMessageWord reports whether an argument after FILE:LINE: is the rest of a
// compiler's message that was pasted without quotes, and so names no file.
func isMessageWord(arg string) bool {
	path, _, _ := location.Cut(arg)
	info, err := os.Stat(path)
	return err != nil || info.IsDir()
}

func isPiped(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&fs.ModeCharDevice == 0
}

func fileOf(arg string) (ui.File, error) {
	switch info, err := os.Stat(arg); {
	case arg == "":
		return ui.File{}, usage("a file's name is empty")
	case arg == "-":
		return ui.File{Pipe: os.Stdin}, nil
	case err != nil && looksLikeLink(arg):
		return ui.File{}, usage("that is a link; use quire join LINK")
	case err != nil:
		path, line, column := location.Cut(arg)
		return ui.File{Path: path, Line: line, Column: column}, nil
	case info.Mode()&fs.ModeNamedPipe != 0:
		pipe, err := os.Open(arg)
		if err != nil {
			return ui.File{}, err
		}
		return ui.File{Pipe: pipe}, nil
	case isGitMessage(arg):
		return ui.File{Path: arg, Line: 1}, nil
	}
	return ui.File{Path: arg}, nil
}

// isGitMessage reports whether git writes the file afresh for each use. The
// cursor of the last use would then be among the comments, which git drops.
func isGitMessage(path string) bool {
	name := filepath.Base(path)
	return strings.HasSuffix(name, "_EDITMSG") || name == "MERGE_MSG" || name == "SQUASH_MSG" || name == "git-rebase-todo"
}

// needTerminal fails before a command changes anything, if it could not then edit.
func needTerminal() error {
	if term.IsTerminal(int(os.Stdin.Fd())) || term.IsTerminal(int(os.Stdout.Fd())) {
		return nil
	}
	if tty, err := os.Open("/dev/tty"); err == nil {
		return tty.Close()
	}
	return errors.New("there is no terminal to edit in; run this in one, or add --detach")
}
