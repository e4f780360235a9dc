package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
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

// A versionRange is the versions of a file or of a folder.
type versionRange struct {
	first, last int
	began       int64 // in seconds since 1970
	named       func(string) (int, bool)
	at          func(int64) (int, bool)
}

// versionOf returns the version of a file that a user means.
func versionOf(t history.Lineage, spec string, now time.Time) (int, error) {
	return versionRange{t.Start(0), t.Present().Len(), t[0].Stamp(0).Time, t.Named, t.At}.find(spec, now)
}

func (v versionRange) find(spec string, now time.Time) (int, error) {
	first, last := v.first, v.last
	if n, err := strconv.Atoi(spec); err == nil || errors.Is(err, strconv.ErrRange) {
		if n < first || n > last {
			return 0, fmt.Errorf("there is no version %s; choose from %d to %d", spec, first, last)
		}
		return n, nil
	}
	if n, ok := v.named(spec); ok {
		return n, nil
	}
	start := clockTime(v.began)
	if age, ok := ageOf(spec); ok {
		n, ok := v.at(now.Add(-age).Unix())
		if !ok {
			complain(fmt.Errorf("the history starts at %s, less than %s ago, so its base is used", start, spec))
		}
		return n, nil
	}
	when, ok := timeOf(spec, now)
	if !ok {
		return 0, fmt.Errorf("there is no version %q; give a number or name from quire log, an age such as 10m, or a time such as 14:30", spec)
	}
	n, ok := v.at(when.Unix())
	if !ok {
		return 0, fmt.Errorf("there is no version at %s; the history starts at %s, with version %d", spec, start, first)
	}
	return n, nil
}

func ageOf(spec string) (time.Duration, bool) {
	if number, ok := strings.CutSuffix(spec, "d"); ok {
		days, err := strconv.ParseUint(number, 10, 16)
		return time.Duration(days) * 24 * time.Hour, err == nil
	}
	age, err := time.ParseDuration(spec)
	return age, err == nil && age >= 0
}

// timeOf reads a time. With no date it is today's, and with no zone, local.
func timeOf(spec string, now time.Time) (time.Time, bool) {
	for _, full := range []string{strings.Replace(spec, " ", "T", 1), now.Format(time.DateOnly) + "T" + spec} {
		for _, form := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
			if when, err := time.ParseInLocation(form, full, now.Location()); err == nil {
				return when, true
			}
		}
	}
	return time.Time{}, false
}

func clockTime(seconds int64) string { return time.Unix(seconds, 0).Format(time.DateTime) }
