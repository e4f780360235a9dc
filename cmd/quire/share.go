package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
	"quire/ui"
)

func shareCommand() *cobra.Command {
	var sharing document.Reach
	var detach, stop, force bool
	cmd := &cobra.Command{
		Use:   "share FILE",
		Short: "Share a file, and edit it",
		Long: "Share FILE and edit it, showing the link. Whoever has the link can read and change it.\n" +
			"With no relay set, one runs inside Quire whenever the file is open, on this machine only.",
		Args: arguments(0, "FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			env := environment()
			builtIn := sharing.LAN || sharing.Listen != ""
			switch {
			case stop && (builtIn || detach || sharing.Relay != ""):
				return usage("--stop ends the link that the file has, and takes no flag but --force")
			case stop:
				return stopSharing(cmd.Context(), cmd.OutOrStdout(), env, args[0], force)
			case force:
				return usage("--force goes with --stop")
			case builtIn && sharing.Relay != "":
				return usage("--relay is for a relay server, and --lan and --listen are for the built-in relay; choose one")
			case builtIn || sharing.Relay != "":
				env.Sharing = sharing
			}
			if detach && env.Sharing.Relay == "" {
				return usage("--detach needs a relay server; add --relay URL, or set QUIRE_RELAY")
			}
			if err := needTerminal(); err != nil && !detach {
				return err
			}
			link, err := share(cmd.Context(), env, args[0], sharing, detach)
			if err != nil {
				return err
			}
			if detach {
				_, err := fmt.Fprintln(cmd.OutOrStdout(), link)
				return err
			}
			return edit(ui.Options{Files: []ui.File{{Path: args[0]}}, ShowLink: true})
		},
	}
	cmd.Flags().StringVar(&sharing.Relay, "relay", "", "use the relay server at `URL` (default $QUIRE_RELAY)")
	cmd.Flags().StringVar(&sharing.Listen, "listen", "", "have the built-in relay listen on `ADDR`")
	cmd.Flags().BoolVar(&sharing.LAN, "lan", false, "open the built-in relay to the network")
	cmd.Flags().BoolVar(&detach, "detach", false, "upload, print the link and exit")
	cmd.Flags().BoolVar(&stop, "stop", false, "end the link for everyone; sharing again makes a new one")
	cmd.Flags().BoolVar(&force, "force", false, "with --stop: if the relay cannot be told, stop on this machine alone")
	return cmd
}

func stopSharing(ctx context.Context, out io.Writer, env *workspace.Workspace, path string, force bool) error {
	s, err := startShared(env, path, false)
	if err != nil {
		return err
	}
	defer s.Close()
	ctx, cancel := context.WithTimeoutCause(ctx, time.Minute, errors.New("the relay has not confirmed it in a minute"))
	defer cancel()
	outcome, viewOnly := "The link still works for others.", s.Share().ViewOnly()
	switch err := s.Stop(ctx); {
	case err != nil && !force:
		return fmt.Errorf("the link has not been ended: %w; try again, or add --force to stop on this machine alone", err)
	case err != nil && s.Share().Link() != "":
		s.Leave()
	case err == nil && !viewOnly:
		outcome = "The link has ended."
	}
	if err := s.AwaitJournal(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("%s keeps its link on this machine: %w. %s", path, err, outcome)
	}
	_, err = fmt.Fprintf(out, "%s is no longer shared. %s\n", printable(path), outcome)
	return err
}

// share returns a file's link, making one if it has none. A new link is given
// out only once the relay has the document.
func share(ctx context.Context, env *workspace.Workspace, path string, asked document.Reach, detach bool) (string, error) {
	if _, err := wire.NewLink(cmp.Or(env.Sharing.Relay, "http://localhost")); err != nil {
		return "", err
	}
	if _, err := os.Stat(path); err != nil && detach {
		return "", fmt.Errorf("cannot share %s: %w", path, errors.Unwrap(err))
	}
	if err := env.MoveRelay(path, asked); err != nil {
		return "", err
	}
	s, err := env.OpenHeadless(document.Request{Path: path}, false)
	if err != nil {
		return "", err
	}
	defer s.Close()
	fresh := s.Share().Link() == ""
	if !fresh && !detach {
		return s.Share().Link(), nil
	}
	defer working("Uploading")()
	if fresh {
		if err := s.StartSharing(ctx); err != nil {
			return "", fmt.Errorf("cannot share %s: %w", path, err)
		}
	}
	if err := s.Sync(ctx, syncer.Options{Tell: tellAside}); err != nil {
		if fresh {
			s.Leave()
		}
		return "", fmt.Errorf("cannot share %s: %w", path, err)
	}
	return s.Share().Link(), nil
}
