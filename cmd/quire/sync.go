package main

import (
	"context"
	"errors"
	"maps"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"quire/internal/share/foldersync"
	"quire/internal/share/report"
	"quire/internal/storage/folder"
	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
)

func syncCommand() *cobra.Command {
	var watch, force bool
	cmd := &cobra.Command{
		Use:   "sync PATH",
		Short: "Exchange a share's changes with its relay, without the editor",
		Long: "Take the changes on disk as edits, exchange changes with the relay, and write the merged files.\n" +
			"PATH is a shared file, a shared folder, or anything in one. For a folder, it says what came and went.\n" +
			"Exit 0 means that the relay has stored everything, and that the disk has all that was stored before.",
		Args: arguments(0, "DIR or FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
			defer stop()
			context.AfterFunc(ctx, stop) // a second signal kills
			if !watch {
				return syncOnce(ctx, environment(), args[0], force, false)
			}
			s, err := environment().OpenShare(args[0], true, workspace.FolderHooks{Transfer: func(t report.Transfer) { tellAside(transferLine(t)) }})
			if err != nil {
				return err
			}
			defer s.Close()
			return s.Watch(ctx, syncer.Options{Force: force, Tell: tellAside})
		},
	}
	cmd.Flags().BoolVar(&watch, "watch", false, "keep running until interrupted")
	cmd.Flags().BoolVar(&force, "force", false, "take what is on disk as written: a stale copy, another branch, a folder that lost most of its files")
	return cmd
}

// syncOnce syncs a share. After joining one, it says only how many files came.
func syncOnce(ctx context.Context, env *workspace.Workspace, path string, force, joined bool) error {
	moves := &tally{}
	s, err := env.OpenShare(path, false, workspace.FolderHooks{Transfer: moves.add})
	if err != nil {
		return err
	}
	defer s.Close()
	done := working("Syncing")
	err = s.Sync(ctx, syncer.Options{Force: force, Tell: tellAside})
	done()
	if folder, ok := s.(*workspace.FolderDriver); ok {
		moves.brief = joined
		moves.print()
		for _, line := range foldersync.Describe(unexpected(folder.LeftOut())) {
			tellAside(line)
		}
	}
	if err != nil && ctx.Err() != nil {
		return errors.New("interrupted; the edits are kept, so sync again")
	}
	return err
}

// unexpected returns what is left out for a reason that is worth repeating at each sync.
func unexpected(leftOut map[string]folder.Reason) map[string]folder.Reason {
	maps.DeleteFunc(leftOut, func(_ string, reason folder.Reason) bool { return reason.Routine() })
	return leftOut
}

func transferLine(t report.Transfer) string {
	if t.Incoming {
		return "received: " + t.String()
	}
	return "sent: " + t.String()
}

// A tally gathers what came and went, to print it once.
type tally struct {
	transfers []report.Transfer
	seen      map[report.Transfer]bool
	brief     bool // print only counts
}

// maxListed is how many transfers in one direction get a line each.
const maxListed = 50

func (t *tally) add(transfer report.Transfer) {
	if t.seen == nil {
		t.seen = map[report.Transfer]bool{}
	}
	if !t.seen[transfer] {
		t.seen[transfer], t.transfers = true, append(t.transfers, transfer)
	}
}

func (t *tally) print() {
	for _, direction := range []string{"sent", "received"} {
		list := slices.DeleteFunc(slices.Clone(t.transfers), func(t report.Transfer) bool { return t.Incoming != (direction == "received") })
		slices.SortStableFunc(list, func(a, b report.Transfer) int { return strings.Compare(a.Path, b.Path) })
		if len(list) > maxListed || t.brief && len(list) > 0 {
			files := slices.CompactFunc(list, func(a, b report.Transfer) bool { return a.Path == b.Path })
			tellAside(direction + ": " + report.Count(len(files), "file"))
			continue
		}
		for _, transfer := range list {
			tellAside(transferLine(transfer))
		}
	}
}
