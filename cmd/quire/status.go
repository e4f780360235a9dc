package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quire/internal/app/config"
	"quire/internal/share/report"
	"quire/internal/share/roster"
	"quire/internal/share/tree"
	"quire/internal/storage/textfile"
	"quire/internal/workspace"
)

type statusEntry struct {
	Path   string   `json:"path"`
	Role   string   `json:"role"`
	Relay  string   `json:"relay"`
	Unsent int      `json:"unsent"`
	People []string `json:"people"`
	Synced string   `json:"synced,omitempty"`
	Paused string   `json:"paused,omitempty"`
}

func statusCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status [PATH]",
		Short: "List what is shared on this machine",
		Long: "List what is shared on this machine, or describe the share that PATH is or is in.\n" +
			"It asks no relay, so the people are those known at the last sync.",
		Args: arguments(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			all, err := sharesAt(environment(), args)
			out := newListing(cmd.OutOrStdout())
			for _, s := range all {
				printStatus(out, s, asJSON)
			}
			if len(all) == 0 && err == nil && !asJSON {
				out.line("Nothing is shared on this machine.")
			}
			return cmp.Or(out.Flush(), err)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object for each share")
	return cmd
}

// sharesAt returns the share that a path is in, or else those that are in it.
func sharesAt(env *workspace.Workspace, args []string) ([]workspace.ShareStatus, error) {
	if len(args) == 0 {
		return env.Shares()
	}
	s, err := env.Status(args[0])
	if err == nil {
		return []workspace.ShareStatus{s}, nil
	}
	if dir, _ := (textfile.OS{}).Resolve(args[0]); errors.Is(err, workspace.ErrNotShared) && isFolder(dir) {
		all, _ := env.Shares() // those that cannot be read are not known to be in it
		all = slices.DeleteFunc(all, func(s workspace.ShareStatus) bool {
			return !tree.Within(filepath.ToSlash(s.Path), filepath.ToSlash(dir))
		})
		if len(all) > 0 {
			return all, nil
		}
	}
	return nil, err
}

func printStatus(out listing, s workspace.ShareStatus, asJSON bool) {
	e := statusEntry{Path: s.Path, Role: roster.RoleOf(s.Link), Relay: s.Link.Relay(), Unsent: s.Unsent, People: append([]string{}, s.People...), Paused: s.Pause.String()}
	synced := "not known"
	if !s.SyncedAt.IsZero() {
		e.Synced, synced = s.SyncedAt.UTC().Format(time.RFC3339), clockTime(s.SyncedAt.Unix())
	}
	if asJSON {
		printJSON(out, e)
		return
	}
	if s.Folder {
		e.Path += string(filepath.Separator)
	}
	if _, err := os.Lstat(s.Path); err != nil && filepath.IsAbs(s.Path) {
		e.Path += " (missing)"
	}
	out.line(e.Path)
	rows := [][2]string{
		{"role", e.Role}, {"relay", e.Relay}, {"synced", synced}, {"unsent", report.Count(e.Unsent, "change")},
		{"people", strings.Join(e.People, ", ")}, {"paused", e.Paused},
	}
	for _, line := range s.LeftOut {
		rows = append(rows, [2]string{"", line})
	}
	for _, row := range rows {
		if row[1] != "" {
			out.line(fmt.Sprintf("  %-6s  %s", row[0], row[1]))
		}
	}
}

// notingLastSync returns a command's error. If there is none, it first says that what was
// printed of a shared path may lack other people's newest edits.
func notingLastSync(err error, path string) error {
	if err != nil || givesLink(path) {
		return err
	}
	at, mayBeBehind := workspace.New(config.Load()).LastSynced(path)
	switch {
	case !mayBeBehind:
	case at.IsZero():
		tellAside(path + " is shared, and it is not known when it last synced. quire sync gets newer edits.")
	default:
		tellAside(fmt.Sprintf("%s last synced at %s. quire sync gets newer edits.", path, clockTime(at.Unix())))
	}
	return nil
}
