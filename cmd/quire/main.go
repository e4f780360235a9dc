// Quire is a terminal editor for text that people write together.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"quire/internal/app/config"
	"quire/internal/app/version"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/workspace"
	"quire/layout"
)

func main() { os.Exit(run(os.Args[1:])) }

// An exitCode is an error with nothing more to say.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// A usageError is a wrong use that only a command itself can tell.
type usageError struct{ error }

func usage(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func rootCommand() *cobra.Command {
	root := editCommand()
	root.Version = version.Number
	root.ValidArgsFunction = filesBesideCommands
	add := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, c := range commands {
			c.GroupID = title
			root.AddCommand(c)
		}
	}
	add("Sharing", shareCommand(), joinCommand(), linkCommand(), syncCommand(), statusCommand(), reviewCommand())
	add("Text and its history", append(historyCommands(), catCommand(), undeleteCommand(), convertCommand())...)
	add("Bugs", bugCommand(), replayCommand())
	add("Running a relay", serveCommand(), backupCommand(), restoreCommand())
	return root
}

// filesBesideCommands offers files where a command matches too. A shell looks
// for them itself only when nothing else does.
func filesBesideCommands(root *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	matches := func(c *cobra.Command) bool { return strings.HasPrefix(c.Name(), typed) }
	if len(args) > 0 || !slices.ContainsFunc(root.Commands(), matches) {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return folder.Complete(typed), cobra.ShellCompDirectiveDefault
}

// filesBeforeNewCommands keeps a word that 1.0 took for a file's name working as one, if that file exists.
func filesBeforeNewCommands(args []string) []string {
	i := slices.IndexFunc(args, func(arg string) bool { return !strings.HasPrefix(arg, "-") && !strings.HasPrefix(arg, "+") })
	if i < 0 || !slices.Contains([]string{"status", "undelete", "review"}, args[i]) || slices.Contains(args, "--json") || args[i] == "review" && slices.ContainsFunc(args, isReviewFlag) {
		return args
	}
	if info, err := os.Stat(args[i]); err != nil || info.IsDir() {
		return args
	}
	return slices.Concat(args[:i], []string{"." + string(filepath.Separator) + args[i]}, args[i+1:])
}

func run(args []string) int {
	root, started := rootCommand(), false
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	root.SetArgs(filesBeforeNewCommands(args))
	cmd, err := root.ExecuteContextC(context.Background())
	if err == nil {
		return 0
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	if _, misused := errors.AsType[usageError](err); misused || !started {
		complain(fmt.Errorf("%w; see %s --help", err, cmd.CommandPath()))
		return 2
	}
	complain(err)
	return 1
}

func complain(err error) {
	fmt.Fprintln(os.Stderr, "quire:", printable(strings.ReplaceAll(err.Error(), "\n", ": ")))
}

// printable makes marks of what a terminal would obey, such as an escape
// sequence in the name of a file or a peer.
func printable(s string) string {
	var b strings.Builder
	for _, cell := range layout.Cells(s) {
		b.WriteString(cell.Text)
	}
	return b.String()
}

// environment is for work with no screen, where a mistake in the settings has
// no status line to show on.
func environment() *workspace.Workspace {
	settings := config.Load()
	if settings.Problem != "" {
		complain(errors.New(settings.Problem))
	}
	env := workspace.New(settings)
	env.Waiting = sync.OnceFunc(func() { complain(journal.ErrBusy) })
	env.Warn = tellAside
	return env
}

// arguments checks the number of a command's arguments, and names what is missing.
func arguments(optional int, names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s is missing", names[len(args)])
		case len(args) > len(names)+optional:
			return errors.New("too many arguments")
		}
		return nil
	}
}
