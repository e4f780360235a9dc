package quirefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"quire/piece"
)

// A file ends in a line for each record of its threads and pictures.
const threadOpener = "{@thread}"

// EncodeWithThreads is Encode with some records, none of which may hold a newline.
func EncodeWithThreads(t piece.Text, records [][]byte) []byte {
	file := Encode(t)
	if len(records) == 0 {
		return file
	}
	out := append(fmt.Appendf(nil, "%s%d", magic, latestVersion), file[bytes.IndexByte(file, '\n'):]...)
	for _, r := range records {
		out = append(append(append(out, threadOpener...), r...), '\n')
	}
	return out
}

// Threads returns those records.
func Threads(data []byte) (records [][]byte) {
	if !bytes.Contains(data[:min(len(data), 16)], fmt.Appendf(nil, "%s%d", magic, latestVersion)) {
		return nil
	}
	for line := range bytes.Lines(data) {
		if r, found := bytes.CutPrefix(line, []byte(threadOpener)); found {
			records = append(records, bytes.TrimSpace(r))
		}
	}
	return records
}

// threadLine reports whether a line holds a record. Its error is for one that is cut short.
func (d *decoder) threadLine(line string) (bool, error) {
	record, found := strings.CutPrefix(line, threadOpener)
	if found && d.version == latestVersion && !json.Valid([]byte(record)) {
		return true, errors.New("a thread that cannot be read; mend or delete the line")
	}
	return found && d.version == latestVersion, nil
}
