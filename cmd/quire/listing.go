package main

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"quire/internal/text/history"
)

// credit is the part that the JSON of log and blame share.
type credit struct {
	Author string `json:"author"`
	Time   string `json:"time"`
}

func creditOf(s history.Stamp) credit {
	return credit{s.Author.Name, time.Unix(s.Time, 0).UTC().Format(time.RFC3339)}
}

// A listing prints lines. A failure to write shows in Flush.
type listing struct {
	*bufio.Writer
	terminal bool
}

func newListing(w io.Writer) listing {
	file, ok := w.(*os.File)
	return listing{bufio.NewWriterSize(w, 64<<10), ok && term.IsTerminal(int(file.Fd()))}
}

// line prints a line: exactly for a program, and harmlessly for a terminal.
func (l listing) line(text string) {
	if l.terminal {
		parts := strings.Split(strings.TrimSuffix(text, "\r"), "\t")
		for i := range parts {
			parts[i] = printable(parts[i])
		}
		text = strings.Join(parts, "\t")
	}
	_, _ = l.WriteString(text)
	_ = l.WriteByte('\n')
}

func printJSON[T logEntry | blameEntry | statusEntry | threadEntry | folderLogEntry](l listing, entry T) {
	data, _ := json.Marshal(entry) // none of these types can fail
	l.line(string(data))
}
