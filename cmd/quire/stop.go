package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
)

// relayPatience is how long a command waits for a relay to confirm the end of a link.
const relayPatience = time.Minute

func stopSharing(ctx context.Context, out io.Writer, env *workspace.Workspace, path string, f shareFlags) error {
	status, _ := env.Status(path) // opening it gives the error
	s, err := env.OpenShare(path, false, workspace.FolderHooks{})
	if err != nil {
		return err
	}
	defer s.Close()
	outcome := "The link still works for others."
	if status.Folder {
		path = s.Path()
	}
	if f.stop {
		limited, cancel := context.WithTimeoutCause(ctx, relayPatience, errors.New("the relay has not confirmed it in a minute"))
		defer cancel()
		if err := workspace.Stop(limited, s); err != nil && !f.force {
			return fmt.Errorf("the link has not been ended: %w; try again, or add --force to stop on this machine alone", err)
		} else if err == nil && status.Link.CanEdit() {
			outcome = "The link has ended."
		}
		err = s.Leave(ctx)
	} else {
		err = workspace.Leave(ctx, s)
	}
	if err != nil {
		return fmt.Errorf("%s keeps its link on this machine: %w. %s", path, err, outcome)
	}
	_, err = fmt.Fprintf(out, "%s is no longer shared. %s\n", printable(path), outcome)
	return err
}

func removePerson(ctx context.Context, out io.Writer, env *workspace.Workspace, path, name string) error {
	s, err := env.OpenShare(path, false, workspace.FolderHooks{})
	if err != nil {
		return err
	}
	defer s.Close()
	done := working("Moving the share")
	removal, err := workspace.Remove(ctx, s, name)
	done()
	if err != nil {
		return err
	}
	if err := s.Sync(ctx, syncer.Options{Tell: tellAside}); err != nil { // the move stands in any case
		complain(err)
	}
	tellAside(removal.String())
	_, err = fmt.Fprintln(out, removal.Link)
	return err
}
