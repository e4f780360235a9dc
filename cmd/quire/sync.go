package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"quire/internal/document"
	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
)

func syncCommand() *cobra.Command {
	var watch, force bool
	cmd := &cobra.Command{
		Use:   "sync FILE",
		Short: "Exchange a shared file's changes with its relay, without the editor",
		Long: "Take FILE's changes on disk as edits, exchange changes with the relay, and write the merged text.\n" +
			"Exit 0 means that the relay has stored everything, and that FILE has all that was stored before.",
		Args: arguments(0, "FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
			defer stop()
			context.AfterFunc(ctx, stop) // a second signal kills
			s, err := startShared(environment(), args[0], watch)
			if err != nil {
				return err
			}
			defer s.Close()
			options := syncer.Options{Force: force, Tell: tellAside}
			if watch {
				return s.Watch(ctx, options)
			}
			done := working("Syncing")
			err = s.Sync(ctx, options)
			done()
			if err != nil && ctx.Err() != nil {
				return errors.New("interrupted; the edits are kept, so sync again")
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&watch, "watch", false, "keep running until interrupted")
	cmd.Flags().BoolVar(&force, "force", false, "take FILE as written, though it looks like a stale copy")
	return cmd
}

// startShared opens a file that must be shared already.
func startShared(env *workspace.Workspace, path string, watch bool) (*workspace.Headless, error) {
	s, err := env.OpenHeadless(document.Request{Path: path}, watch)
	if err == nil && s.Share().Link() == "" {
		s.Close()
		return nil, fmt.Errorf("%s is not shared; share it with quire share, or join its link", path)
	}
	return s, err
}
