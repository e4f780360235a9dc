package main

import (
	"context"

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

func printFolderLog(out listing, c *chronicle.Chronicle, o logOptions) error {
	width := len(numberRange(len(c.Events), len(c.Events)))
	var formats chronicle.Formats
	// row prints the events that made the versions first to last.
	row := func(first, last int, found *history.Sighting) {
		e := c.Events[last-1]
		r := logRow{first: first, last: last, by: e.Stamp, what: e.String(), formats: formats.Of(c.Events[first-1], e), found: found}
		for _, each := range c.Events[first-1 : last] {
			r.inserted, r.deleted = r.inserted+each.Inserted, r.deleted+each.Deleted
		}
		if e.Verb == report.Changed {
			r.what += "  " + r.sizes()
		}
		if o.asJSON {
			printJSON(out, folderLogEntry{r.entry(), string(e.Verb), e.Path, e.From})
		} else {
			out.line(r.line(width, o))
		}
	}
	if o.search != "" {
		sightings := c.Search(o.search)
		for _, s := range sightings {
			row(s.Version, s.Version, &s)
		}
		return o.finish(out, len(sightings))
	}
	if base := (logRow{by: c.Shared, what: "base: " + report.Count(c.Files, "file")}); o.asJSON {
		printJSON(out, folderLogEntry{logEntry: base.entry(), Action: "base", Path: "."})
	} else {
		out.line(base.line(width, o))
	}
	for first := 1; first <= len(c.Events); {
		last := first
		for o.grouped() && last < len(c.Events) && continues(c.Events[last-1], c.Events[last]) {
			last++
		}
		row(first, last, nil)
		first = last + 1
	}
	return out.Flush()
}

// continues reports whether two events are one person's edits to one file, with no pause.
func continues(a, b chronicle.Event) bool {
	return a.Verb == report.Changed && a.Transfer == b.Transfer && a.Author == b.Author && b.Time-a.Time <= history.Pause
}
