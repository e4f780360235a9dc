package relaylink

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"time"

	"quire/collab/wire"
	"quire/internal/app/bounded"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

const (
	closingsVersion = 1
	maxClosings     = 32
	closingPatience = 10 * time.Second
)

// closings are the records that closed a share's earlier logs. A relay that is wiped, or restored from
// before a move, lets those logs run again, and whoever had not yet followed would go on with the removed.
type closings struct {
	Version int
	Now     string // the ID of the log that they lead to
	Earlier []closing
}

type closing struct {
	Link   string
	Record []byte
}

func closingsFile(home journal.Folder) string { return filepath.Join(string(home), "closings") }

// readClosings returns those that lead to a link. It reports false if the file is from a newer Quire.
func readClosings(home journal.Folder, link wire.Link) (earlier []closing, understood bool) {
	var c closings
	data, _ := bounded.ReadFile(closingsFile(home), 16<<20) // most shares have never moved
	if err := json.Unmarshal(data, &c); err != nil || c.Version != closingsVersion || c.Now != link.ID().String() {
		return nil, c.Version <= closingsVersion
	}
	return c.Earlier, true
}

// keepClosing notes a move. If that fails, another editor who follows it has the record too.
func keepClosing(home journal.Folder, from, to wire.Link, record []byte) {
	earlier, understood := readClosings(home, from)
	if noted, _ := readClosings(home, to); noted != nil || !understood || !from.CanEdit() || home == "" {
		return
	}
	earlier = append(earlier[max(0, len(earlier)+1-maxClosings):], closing{from.String(), record})
	data, _ := json.Marshal(closings{closingsVersion, to.ID().String(), earlier}) // plain data
	_ = textfile.WritePrivate(closingsFile(home), data, os.Rename)
}

// closeEarlierLogs ends them again, at a link's relay. Closing a log that is closed changes nothing.
func (h Host) closeEarlierLogs(home journal.Folder, link wire.Link) {
	earlier, _ := readClosings(home, link)
	for _, c := range earlier {
		old, err := wire.ParseLink(c.Link)
		if err == nil {
			old, err = old.WithRelay(link.Relay())
		}
		if err == nil {
			ctx, cancel := context.WithTimeout(context.Background(), closingPatience)
			_, err = h.end(ctx, old, c.Record)
			cancel()
		}
		if err != nil { // a relay that refuses this will not be refilled either, so the next connection tries again
			return
		}
	}
}
