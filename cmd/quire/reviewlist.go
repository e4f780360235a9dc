package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"quire/internal/document"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/storage/textfile"
	"quire/internal/text/history"
	"quire/internal/workspace"
	"quire/layout"
)

type threadEntry struct {
	ID    string      `json:"id"`
	Kind  remark.Kind `json:"kind"`
	Path  string      `json:"path"`
	Line  int         `json:"line"` // 0 if it is not known yet
	Quote string      `json:"quote"`
	credit
	Text        string       `json:"text"`
	Replacement string       `json:"replacement"`
	Replies     []replyEntry `json:"replies"`
	Open        bool         `json:"open"`

	Status   string            `json:"status"`
	Gone     bool              `json:"gone"`
	Trouble  string            `json:"trouble,omitempty"`
	Formats  map[string]string `json:"formats,omitempty"`
	Versions []versionEntry    `json:"versions,omitempty"`
}

type replyEntry struct {
	ID string `json:"id"`
	credit
	Text string `json:"text"`
}

type versionEntry struct {
	Author string `json:"author"`
	Text   string `json:"text"`
	OnDisk bool   `json:"disk,omitempty"`
}

func listThreads(out listing, env *workspace.Workspace, path string, files []string, f *reviewFlags) (failure error) {
	root, _ := textfile.OS{}.Resolve(path) // it has been found
	count := 0
	for _, file := range files {
		d, done, err := env.Peek(file, f.all)
		if err != nil {
			failure = cmp.Or(failure, err)
			continue
		}
		name, _ := filepath.Rel(root, file) // it is inside
		for _, t := range d.Review().Where(func(t *threads.Thread) bool { return t.IsOpen() || f.all && t.Listed() }) {
			e := entryOf(d, t, filepath.Join(path, name))
			if f.asJSON {
				printJSON(out, e)
			} else {
				printThread(out, &e, d, t)
			}
			count++
		}
		done()
	}
	if count == 0 && failure == nil && !f.asJSON {
		tellAside(map[bool]string{false: "There are no open threads.", true: "There are no threads."}[f.all])
	}
	return failure
}

func creditFor(r *remark.Record) credit {
	return creditOf(history.Stamp{Author: r.Author, Time: r.Time})
}

func entryOf(d *document.Document, t *threads.Thread, path string) threadEntry {
	e := threadEntry{
		ID: t.ID.String(), Kind: t.Kind(), Path: path, Quote: t.Quote(), credit: creditFor(t.Opener), Text: string(t.Opener.Text),
		Replacement: t.Replacement(), Replies: []replyEntry{}, Open: t.IsOpen(), Status: t.Outcome(), Gone: t.IsOpen() && t.Fit == threads.Gone,
	}
	if line, _ := d.Text().LineAt(t.From); t.Fit != threads.Unplaced {
		e.Line = line + 1
	}
	if err := t.Trouble(); err != nil && t.IsOpen() {
		e.Trouble = err.Error()
	}
	for _, r := range t.Replies {
		e.Replies = append(e.Replies, replyEntry{r.ID.String(), creditFor(r), string(r.Text)})
	}
	for _, format := range t.Formats() {
		if e.Formats == nil {
			e.Formats = map[string]string{}
		}
		e.Formats[format.Key] = format.Value
	}
	if t.Kind() == remark.Collision {
		var both []string
		for _, side := range d.Review().Sides(t) {
			e.Versions = append(e.Versions, versionEntry{side.Author.Name, string(side.Text), side.OnDisk})
			label, words := describeSide(d, t, side)
			both = append(both, label+words)
		}
		e.Text = strings.Join(both, "\n")
	}
	return e
}

func describeSide(d *document.Document, t *threads.Thread, side remark.Side) (label, words string) {
	label = side.Label(d.Participant().Author()) + ": "
	if side.Empty() {
		return label, "(" + d.Review().Placer().DescribeRemoval(t) + ")"
	}
	return label, string(side.Text)
}

// printThread starts with FILE:LINE:, as a compiler would, so that editors can jump there.
func printThread(out listing, e *threadEntry, d *document.Document, t *threads.Thread) {
	head := fmt.Sprintf("%s:%d: %s %s", e.Path, e.Line, e.Kind, e.ID)
	if e.Kind != remark.Collision {
		head += " by " + e.Author
	}
	head += ", " + clockTime(t.Opener.Time)
	if !e.Open {
		head += " (" + e.Status + ")"
	} else if e.Trouble != "" {
		head += " (" + e.Trouble + ")"
	}
	out.line(printable(head))
	quote, replacement := t.Spelt()
	switch cells := d.Review().Placer().DescribeCells(t); {
	case e.Kind != remark.Suggestion || e.Formats != nil:
		printBlock(out, "> ", "> ", quote)
		printBlock(out, "+ ", "+ ", t.DescribeFormats())
	case cells != "":
		printBlock(out, "", "", cells)
		printBlock(out, "+ ", "+ ", strings.Join(strings.Fields(replacement), " "))
	default:
		printBlock(out, "- ", "- ", quote)
		printBlock(out, "+ ", "+ ", replacement)
	}
	if e.Kind == remark.Collision {
		for _, side := range d.Review().Sides(t) {
			label, words := describeSide(d, t, side)
			printLabelled(out, label, words)
		}
	} else {
		printBlock(out, "", "", e.Text)
	}
	for _, r := range e.Replies {
		printLabelled(out, "  "+r.Author+": ", r.Text)
	}
}

// printLabelled puts later lines under the first one's words, so that none looks like an entry of its own.
func printLabelled(out listing, label, text string) {
	printBlock(out, label, strings.Repeat(" ", layout.Width(printable(label))), text)
}

// printBlock has one prefix for the first line, and another for the rest.
func printBlock(out listing, prefix, later, text string) {
	for line := range strings.Lines(text) {
		out.line("  " + printable(prefix+strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    ")))
		prefix = later
	}
}
