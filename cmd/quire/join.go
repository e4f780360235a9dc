package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/share/foldersync"
	"quire/internal/workspace"
	"quire/ui"
)

func joinCommand() *cobra.Command {
	var detach, theirs, mine bool
	cmd := &cobra.Command{
		Use:   "join LINK [PATH]",
		Short: "Join a shared file or folder",
		Long: "Join a shared file or folder, and keep it at PATH. The default is its shared name, in this folder.\n" +
			"If files that are there differ, they are listed and nothing is changed, unless you choose a side.\n" +
			"With - for LINK, it is read from standard input.",
		Args: arguments(1, "LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			side := document.Neither
			switch {
			case theirs && mine:
				return usage("choose one of --theirs and --mine")
			case theirs:
				side = document.Theirs
			case mine:
				side = document.Mine
			}
			link, err := linkOf(args[0])
			if err != nil {
				return err
			}
			if mine && !link.CanEdit() {
				return fmt.Errorf("--mine sends your files, and %w", participant.ErrViewOnly)
			}
			if err := needTerminal(); err != nil && !detach {
				return err
			}
			return join(cmd.Context(), link, workspace.JoinOptions{Path: strings.Join(args[1:], ""), Side: side, Tell: tellAside}, detach)
		},
	}
	cmd.Flags().BoolVar(&detach, "detach", false, "write PATH and exit")
	cmd.Flags().BoolVar(&theirs, "theirs", false, "where files differ, take the shared text; yours stays in the history")
	cmd.Flags().BoolVar(&mine, "mine", false, "where files differ, send yours")
	return cmd
}

func join(ctx context.Context, link wire.Link, options workspace.JoinOptions, detach bool) error {
	env := environment()
	progress, stop := downloading()
	options.Progress = progress
	path, err := env.JoinLink(ctx, link, options)
	stop()
	if differ, ok := errors.AsType[*foldersync.DifferError](err); ok {
		for _, name := range differ.Changed {
			tellAside("differs: " + name)
		}
		for _, name := range differ.OnlyHere {
			tellAside("only here: " + name)
		}
		return fmt.Errorf("%w. Nothing was changed. Add --theirs to take the shared files, or --mine to send yours", err)
	}
	if err != nil {
		return err
	}
	if detach || link.IsFolder() {
		err = syncOnce(ctx, env, path, false, true)
	}
	if detach || err != nil && !isFolder(path) {
		return err
	}
	return edit(ui.Options{Files: []ui.File{{Path: path}}}) // it says what is wrong too
}

// downloading shows how much has come, until it is stopped.
func downloading() (progress func(bytes int), stop func()) {
	var size atomic.Int64
	return func(bytes int) { size.Store(int64(bytes)) },
		showProgress(func(time.Duration) string { return fmt.Sprintf("Downloading: %d KB", size.Load()/1000) })
}

func download(ctx context.Context, link wire.Link) (*document.Download, error) {
	progress, stop := downloading()
	defer stop()
	return workspace.Download(ctx, link, progress)
}

func looksLikeLink(arg string) bool {
	return strings.HasPrefix(arg, "http://") || strings.HasPrefix(arg, "https://")
}

// givesLink reports whether a FILE|LINK argument is a link, or says to read one.
func givesLink(arg string) bool { return arg == "-" || looksLikeLink(arg) }

// firstLine reads standard input once, however often it is asked.
var firstLine = sync.OnceValues(func() (string, error) { return bufio.NewReader(io.LimitReader(os.Stdin, 4096)).ReadString('\n') })

func linkOf(arg string) (wire.Link, error) {
	if arg == "-" {
		line, err := firstLine()
		if err != nil && !errors.Is(err, io.EOF) {
			return wire.Link{}, fmt.Errorf("cannot read the link: %w", err)
		}
		arg = line
	}
	return wire.ParseLink(arg)
}
