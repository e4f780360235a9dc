package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"quire/internal/share/chronicle"
	"quire/internal/share/report"
	"quire/internal/text/history"
	"quire/internal/workspace"
)

type folderLogEntry struct {
	logEntry
	Action string `json:"action"`
	Path   string `json:"path"`
	From   string `json:"from,omitempty"`
}

// folderHistory returns the history of a folder or of a folder's link, or nil for anything else.
func folderHistory(ctx context.Context, arg string) (*chronicle.Chronicle, error) {
	if !givesLink(arg) {
		if !isFolder(arg) {
			return nil, nil
		}
		return workspace.Histories{Workspace: environment()}.OfFolder(arg)
	}
	link, err := linkOf(arg)
	if err != nil || !link.IsFolder() {
		return nil, err
	}
	progress, stop := downloading()
	defer stop()
	copied, err := environment().DownloadFolder(ctx, link, progress, tellAside)
	if err != nil {
		return nil, err
	}
	return copied.History()
}

func printFolderLog(out listing, c *chronicle.Chronicle, asJSON, all bool) error {
	width := len(numberRange(len(c.Events), len(c.Events)))
	line := func(numbers string, by history.Stamp, what string) {
		out.line(fmt.Sprintf("%*s  %s  %s  %s", width, numbers, clockTime(by.Time), printable(by.Author.Name), what))
	}
	if asJSON {
		printJSON(out, folderLogEntry{logEntry: logEntry{credit: creditOf(c.Shared)}, Action: "base", Path: "."})
	} else {
		line("0", c.Shared, "base: "+report.Count(c.Files, "file"))
	}
	for first := 0; first < len(c.Events); {
		e, last := c.Events[first], first
		for ; !asJSON && !all && last+1 < len(c.Events) && continues(c.Events[last], c.Events[last+1]); last++ {
			next := c.Events[last+1]
			e.Stamp, e.Inserted, e.Deleted = next.Stamp, e.Inserted+next.Inserted, e.Deleted+next.Deleted
		}
		numbers, what := strconv.Itoa(last+1), e.String()
		if first < last {
			numbers = numberRange(first+1, last+1)
		}
		if e.Verb == report.Changed {
			what += fmt.Sprintf("  +%d -%d", e.Inserted, e.Deleted)
		}
		if asJSON {
			printJSON(out, folderLogEntry{logEntry{last + 1, creditOf(e.Stamp), e.Inserted, e.Deleted, nil}, string(e.Verb), e.Path, e.From})
		} else {
			line(numbers, e.Stamp, what)
		}
		first = last + 1
	}
	return out.Flush()
}

// continues reports whether two events are one person's edits to one file, with no pause.
func continues(a, b chronicle.Event) bool {
	return a.Verb == report.Changed && a.Transfer == b.Transfer && a.Author == b.Author && b.Time-a.Time <= history.Pause
}

func printFolderDiff(out listing, c *chronicle.Chronicle, from, to string) error {
	all, now := versionRange{0, len(c.Events), c.Shared.Time, func(string) (int, bool) { return 0, false }, c.At}, time.Now()
	first, err := all.find(from, now)
	if err != nil {
		return err
	}
	last, err := all.find(to, now)
	if err != nil {
		return err
	}
	for _, d := range c.Compare(first, last) {
		printFileDiff(out, d.Old, d.New)
	}
	return out.Flush()
}

func printFileDiff(out listing, old, now chronicle.Side) {
	before, after := old.Text.String(), now.Text.String()
	sameBlob := old.Binary == now.Binary || old.Binary != nil && now.Binary != nil && *old.Binary == *now.Binary
	if old.Path == now.Path && old.Executable == now.Executable && before == after && sameBlob {
		return
	}
	mode := func(s chronicle.Side) string { return map[bool]string{false: "100644", true: "100755"}[s.Executable] }
	oldName, newName := headerName("a/"+cmp.Or(old.Path, now.Path)), headerName("b/"+cmp.Or(now.Path, old.Path))
	if !sameBlob { // under a header, git apply would refuse the whole diff for want of the bytes
		out.line(fmt.Sprintf("Binary file %s has changed, and is left out of this diff", printable(cmp.Or(now.Path, old.Path))))
		return
	}
	out.line("diff --git " + oldName + " " + newName)
	switch {
	case old.Path == "":
		oldName = "/dev/null"
		out.line("new file mode " + mode(now))
	case now.Path == "":
		newName = "/dev/null"
		out.line("deleted file mode " + mode(old))
	case old.Executable != now.Executable:
		out.line("old mode " + mode(old))
		out.line("new mode " + mode(now))
	}
	if old.Path != "" && now.Path != "" && old.Path != now.Path {
		out.line("rename from " + old.Path)
		out.line("rename to " + now.Path)
	}
	if before != after {
		out.line("--- " + endOfName(oldName))
		out.line("+++ " + endOfName(newName))
		printHunks(out, slices.Collect(strings.Lines(before)), lineChanges(before, after))
	}
}

// endOfName adds the tab by which patch finds the end of a name with a space in it.
func endOfName(name string) string {
	if strings.Contains(name, " ") {
		return name + "\t"
	}
	return name
}
