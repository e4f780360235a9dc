package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/share/foldersync"
	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
	"quire/ui"
)

// shareFlags are those of quire share.
type shareFlags struct {
	document.Reach
	detach, dryRun              bool
	stop, force, leave, newLink bool
	remove                      string
}

func shareCommand() *cobra.Command {
	var f shareFlags
	cmd := &cobra.Command{
		Use:   "share PATH",
		Short: "Share a file or a folder, and edit it",
		Long: "Share a file or a whole folder and edit it, showing the link. Whoever has the link can read and change it.\n" +
			"With no relay set, one runs inside Quire whenever PATH is open, on this machine only.",
		Args: arguments(0, "DIR or FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd.Flags().Changed("remove")); err != nil {
				return err
			}
			ctx, out, env := cmd.Context(), cmd.OutOrStdout(), environment()
			switch {
			case f.stop || f.leave:
				return stopSharing(ctx, out, env, args[0], f)
			case f.remove != "" || f.newLink:
				return removePerson(ctx, out, env, args[0], f.remove)
			case f.dryRun:
				return dryRun(out, env, args[0])
			}
			return startSharing(ctx, out, env, args[0], f)
		},
	}
	cmd.Flags().StringVar(&f.Relay, "relay", "", "use the relay server at `URL` (default $QUIRE_RELAY)")
	cmd.Flags().StringVar(&f.Listen, "listen", "", "have the built-in relay listen on `ADDR`")
	cmd.Flags().BoolVar(&f.LAN, "lan", false, "open the built-in relay to the network")
	cmd.Flags().BoolVar(&f.detach, "detach", false, "upload, print the link and exit")
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, "print the paths that would be sent, and send nothing")
	cmd.Flags().BoolVar(&f.stop, "stop", false, "end the link for everyone; sharing again makes a new one")
	cmd.Flags().BoolVar(&f.force, "force", false, "with --stop: if the relay cannot be told, stop on this machine alone")
	cmd.Flags().BoolVar(&f.leave, "leave", false, "stop on this machine alone, and keep the files and their history")
	cmd.Flags().StringVar(&f.remove, "remove", "", "move everyone but `NAME`, and the history, to a new link, and print it")
	cmd.Flags().BoolVar(&f.newLink, "new-link", false, "move to a new link, which leaves behind only viewers and people on Quire 1.0")
	return cmd
}

// check refuses flags that do not go together.
func (f shareFlags) check(removes bool) error {
	builtIn, actions := f.LAN || f.Listen != "", 0
	for _, given := range []bool{f.stop, f.leave, f.newLink, removes, f.dryRun} {
		if given {
			actions++
		}
	}
	switch {
	case actions > 1:
		return usage("choose one of --stop, --leave, --remove, --new-link and --dry-run")
	case removes && f.remove == "":
		return usage("--remove needs a name; quire status lists them")
	case f.stop && (builtIn || f.detach || f.Relay != ""):
		return usage("--stop ends the link that the file has, and takes no flag but --force")
	case actions > 0 && !f.dryRun && (builtIn || f.Relay != ""):
		return usage("--relay, --lan and --listen are only for starting to share")
	case f.force && !f.stop:
		return usage("--force goes with --stop")
	case builtIn && f.Relay != "":
		return usage("--relay is for a relay server, and --lan and --listen are for the built-in relay; choose one")
	}
	return nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func startSharing(ctx context.Context, out io.Writer, env *workspace.Workspace, path string, f shareFlags) error {
	env.Sharing = cmp.Or(f.Reach, env.Sharing)
	if link, _ := env.LinkOf(path); f.detach && env.Sharing.Relay == "" && link == (wire.Link{}) {
		return usage("--detach needs a relay server; add --relay URL, or set QUIRE_RELAY")
	}
	if err := needTerminal(); err != nil && !f.detach {
		return err
	}
	if _, err := wire.NewLink(cmp.Or(env.Sharing.Relay, "http://localhost")); err != nil {
		return err
	}
	if _, err := os.Stat(path); err != nil && f.detach {
		return fmt.Errorf("cannot share %s: %w", path, errors.Unwrap(err))
	}
	if err := env.MoveRelay(path, f.Reach); err != nil {
		return err
	}
	var link, summary string
	var err error
	if root := env.SharedFolder(path); root != "" {
		link, summary, err = shareAgain(ctx, env, path, root, f.detach)
	} else if isFolder(path) {
		link, summary, err = shareFolder(ctx, env, path)
	} else {
		link, err = shareFile(ctx, env, path, f.detach)
	}
	reason, unreachable := errors.AsType[syncer.Unreachable](err)
	switch kept, _ := env.LinkOf(path); {
	case unreachable && kept == (wire.Link{}): // so there are no edits to send later
		return fmt.Errorf("cannot share %s: %s", path, string(reason))
	case err != nil:
		return fmt.Errorf("cannot share %s: %w", path, err)
	case f.detach:
		_, err := fmt.Fprintln(out, link)
		return err
	}
	return edit(ui.Options{Files: []ui.File{{Path: path}}, ShowLink: true, Summary: summary})
}

// shareFile returns a file's link, making one if it has none. A new link is given
// out only once the relay has the document.
func shareFile(ctx context.Context, env *workspace.Workspace, path string, detach bool) (string, error) {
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
			return "", err
		}
	}
	if err := s.Sync(ctx, syncer.Options{Tell: tellAside}); err != nil {
		if fresh {
			s.Document.Leave()
		}
		return "", err
	}
	return s.Share().Link(), nil
}

// shareFolder is shareFile for a folder that has no link. The summary is for the editor, which hides what is printed.
func shareFolder(ctx context.Context, env *workspace.Workspace, path string) (link, summary string, err error) {
	preview, err := env.Survey(path)
	if err != nil {
		return "", "", err
	}
	for _, line := range preview.Describe() {
		tellAside(line)
	}
	defer working("Uploading")()
	s, err := env.ShareFolder(ctx, path, document.Reach{}, syncer.Options{Tell: tellAside})
	if err != nil {
		return "", "", err
	}
	defer s.Close()
	return s.Link().URL, preview.Gist(), nil
}

// shareAgain sends what was held back.
func shareAgain(ctx context.Context, env *workspace.Workspace, path, root string, detach bool) (link, summary string, err error) {
	moves := &tally{}
	s, err := env.OpenShare(root, false, workspace.FolderHooks{Transfer: moves.add})
	if err != nil {
		return "", "", err
	}
	defer s.Close()
	if asked, _ := filepath.Abs(path); sameFolder(asked, root) {
		summary, err = release(env, s.(*workspace.FolderDriver))
		if summary != "" {
			tellAside(summary)
		}
	} else {
		tellAside(fmt.Sprintf("%s is in the shared folder %s, and the link is to all of that.", path, root))
	}
	if err == nil && detach {
		err = s.Sync(ctx, syncer.Options{Tell: tellAside})
		moves.print()
	}
	return s.Link().URL, summary, err
}

// release lets go of what was held back, and returns words that name the likely secrets in it.
func release(env *workspace.Workspace, d *workspace.FolderDriver) (words string, err error) {
	preview, err := env.Survey(d.Path())
	if err != nil {
		return fmt.Sprintf("What is held back stays so, since the folder cannot be checked for secrets: %v.", err), nil
	}
	secrets, err := d.Accept(preview.Secrets)
	return strings.Join(foldersync.DescribeSecrets(secrets), ""), err
}

func sameFolder(a, b string) bool {
	first, _ := os.Stat(a) // after an error, SameFile is false
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}

func dryRun(w io.Writer, env *workspace.Workspace, path string) error {
	if _, err := os.Stat(path); err != nil {
		return fmt.Errorf("cannot share %s: %w", path, errors.Unwrap(err))
	}
	out, preview := newListing(w), foldersync.Preview{Files: []string{filepath.Base(path)}}
	if isFolder(path) {
		var err error
		preview, err = env.Survey(cmp.Or(env.SharedFolder(path), path))
		if err != nil {
			return fmt.Errorf("cannot share %s: %w", path, err)
		}
		defer func() {
			for _, line := range preview.Describe() {
				tellAside(line)
			}
		}()
	}
	for _, name := range preview.Files {
		out.line(name)
	}
	return out.Flush()
}
