package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quire/internal/text/diff"
	"quire/internal/text/history"
)

const (
	contextLines = 3
	longestDiff  = 256 << 20 // bytes in a version, since both are held in memory
)

func diffCommand() *cobra.Command {
	var from, to string
	cmd := &cobra.Command{
		Use:   "diff PATH|LINK",
		Short: "Print a unified diff between two versions",
		Long:  "Print a unified diff between two versions: by default, the base and the present text.\nFor a shared folder it covers every file, in the form that git apply takes.\n\n" + versionHelp,
		Args:  arguments(0, "FILE or LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if c, err := folderHistory(cmd.Context(), args[0]); err != nil {
				return err
			} else if c != nil {
				return notingLastSync(printFolderDiff(newListing(cmd.OutOrStdout()), c, from, cmp.Or(to, strconv.Itoa(len(c.Events)))), args[0])
			}
			return withHistory(cmd.Context(), args[0], mayBeEarlier(from+to), func(t history.Lineage) error {
				if !cmd.Flags().Changed("to") {
					to = strconv.Itoa(t.Present().Len())
				}
				return printDiff(newListing(cmd.OutOrStdout()), t, headerName(args[0]), from, to)
			})
		},
	}
	cmd.Flags().StringVar(&from, "from", "0", "the `VERSION` to start from")
	cmd.Flags().StringVar(&to, "to", "", "the `VERSION` to end at (default the present text)")
	return cmd
}

// headerName returns a file's name as patch reads it. A link is a secret.
func headerName(arg string) string {
	switch {
	case givesLink(arg):
		return "shared"
	case strings.ContainsAny(arg, "\"\t\r\n"):
		return strconv.Quote(arg)
	}
	return arg
}

func printDiff(out listing, t history.Lineage, name, from, to string) error {
	var versions [2]int
	var texts [2]string
	now := time.Now()
	for i, spec := range []string{from, to} {
		n, err := versionOf(t, spec, now)
		if err != nil {
			return err
		}
		text := t.Text(n)
		if text.Len() > longestDiff {
			return errors.New("a version of over 256 MiB is too long to compare; write both out with quire cat --at")
		}
		data, err := text.Bytes(0, text.Len())
		if err != nil {
			return err
		}
		versions[i], texts[i] = n, string(data)
	}
	if texts[0] != texts[1] {
		out.line(fmt.Sprintf("--- %s\t(version %d)", name, versions[0]))
		out.line(fmt.Sprintf("+++ %s\t(version %d)", name, versions[1]))
		printHunks(out, slices.Collect(strings.Lines(texts[0])), lineChanges(texts[0], texts[1]))
	}
	return out.Flush()
}

// A lineChange replaces the old lines [from, to).
type lineChange struct {
	from, to int
	lines    []string
}

// lineChanges widens the differences between two texts to whole lines.
func lineChanges(before, after string) (changes []lineChange) {
	hunks, line, counted := diff.Hunks(before, after), 0, 0
	for len(hunks) > 0 {
		start := strings.LastIndexByte(before[:hunks[0].From], '\n') + 1
		var changed strings.Builder
		pos, end := start, hunks[0].From+1
		for ; len(hunks) > 0 && hunks[0].From < end; hunks = hunks[1:] {
			changed.WriteString(before[pos:hunks[0].From] + hunks[0].Text)
			pos = hunks[0].To
			if pos+1 < end {
				continue // the line's end is known
			}
			end = len(before) + 1
			if i := strings.IndexByte(before[pos:], '\n'); i >= 0 {
				end = pos + i + 1
			}
		}
		end = min(end, len(before))
		line, counted = line+strings.Count(before[counted:start], "\n"), start
		old := slices.Collect(strings.Lines(before[start:end]))
		lines, from := slices.Collect(strings.Lines(changed.String()+before[pos:end])), line
		for len(old) > 0 && len(lines) > 0 && old[len(old)-1] == lines[len(lines)-1] {
			old, lines = old[:len(old)-1], lines[:len(lines)-1]
		}
		for len(old) > 0 && len(lines) > 0 && old[0] == lines[0] {
			old, lines, from = old[1:], lines[1:], from+1
		}
		if last := len(changes) - 1; last >= 0 && changes[last].to == from {
			changes[last].to, changes[last].lines = from+len(old), append(changes[last].lines, lines...)
		} else if len(old)+len(lines) > 0 {
			changes = append(changes, lineChange{from, from + len(old), lines})
		}
	}
	return changes
}

func printHunks(out listing, old []string, changes []lineChange) {
	show := func(sign string, lines []string) {
		for _, line := range lines {
			text, ended := strings.CutSuffix(line, "\n")
			out.line(sign + text)
			if !ended {
				out.line(`\ No newline at end of file`)
			}
		}
	}
	for shift := 0; len(changes) > 0; {
		n, growth := 0, 0
		for ; n == 0 || n < len(changes) && changes[n].from-changes[n-1].to <= 2*contextLines; n++ {
			growth += len(changes[n].lines) - (changes[n].to - changes[n].from)
		}
		from, to := max(changes[0].from-contextLines, 0), min(changes[n-1].to+contextLines, len(old))
		out.line(fmt.Sprintf("@@ -%s +%s @@", lineRange(from, to-from), lineRange(from+shift, to-from+growth)))
		for _, c := range changes[:n] {
			show(" ", old[from:c.from])
			show("-", old[c.from:c.to])
			show("+", c.lines)
			from = c.to
		}
		show(" ", old[from:to])
		changes, shift = changes[n:], shift+growth
	}
}

// lineRange counts from 1, but an empty range is named by the line before it.
func lineRange(from, count int) string { return fmt.Sprintf("%d,%d", from+min(count, 1), count) }
