package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quire/internal/text/history"
	"quire/internal/workspace"
)

const versionHelp = "A version is a change's number (0 is the base), a name, an age such as 10m, 2h or 3d,\nor a time such as 14:30, 2026-03-01 or \"2026-03-01 14:30\".\nNumbers below 0 are from before the file was shared; quire log --earlier lists them."

func historyCommands() []*cobra.Command {
	return []*cobra.Command{logCommand(), blameCommand(), diffCommand(), forgetCommand()}
}

func noHistory(path string) error {
	return fmt.Errorf("%s has no history on this machine; one starts when Quire edits a file of up to 32 MiB without --private", path)
}

// withHistory calls use with the history of a file or a link, and with earlier, a
// file's earlier ones too. A file that has been deleted still has them.
func withHistory(ctx context.Context, arg string, earlier bool, use func(history.Lineage) error) error {
	if givesLink(arg) {
		shared, err := downloadOf(ctx, arg)
		if err != nil {
			return err
		}
		t, err := shared.Timeline()
		if err != nil {
			return err
		}
		return use(history.Lineage{t})
	}
	return notingLastSync(withFileHistory(arg, earlier, use), arg)
}

func withFileHistory(arg string, earlier bool, use func(history.Lineage) error) error {
	if lineage, _ := (workspace.Histories{Workspace: environment()}).OfFolderFile(arg); len(lineage) > 0 { // opening it gives any error
		return use(lineage)
	}
	doc, done, err := peek(arg, true)
	if err != nil {
		return err
	}
	defer done()
	var lineage history.Lineage
	if earlier {
		lineage, err = workspace.Histories{Workspace: environment()}.Earlier(arg)
		if err != nil {
			complain(fmt.Errorf("an earlier history of %s cannot be read, and is left out: %w", arg, err))
		}
	}
	if !doc.Journal().Exists() && len(lineage) == 0 {
		return noHistory(arg)
	}
	t, ok := doc.History().Timeline()
	if !ok {
		return fmt.Errorf("the history of %s cannot be read; quire cat still prints its present text", arg)
	}
	return use(append(lineage, t))
}

// mayBeEarlier reports whether a version could be in an earlier history. Reading
// those takes time, which a plain number does not need.
func mayBeEarlier(spec string) bool { return strings.Trim(spec, "0123456789") != "" }

// versionOf returns the version of a file that a user means.
func versionOf(t history.Lineage, spec string, now time.Time) (int, error) {
	return choose(t.Choice(), spec, now)
}

func choose(among history.Choice, spec string, now time.Time) (int, error) {
	n, warning, err := among.Find(spec, now)
	if warning != "" {
		complain(errors.New(warning))
	}
	return n, err
}

func clockTime(seconds int64) string { return time.Unix(seconds, 0).Format(time.DateTime) }
