package workspace

import (
	"net"
	"os"
	"path/filepath"
	"sync"

	"quire/internal/storage/journal"
	"quire/server"
)

// builtInRelay is the relay that one of a document's windows runs, if its link
// is on no other.
type builtInRelay struct {
	relayMu sync.Mutex // held while it starts or stops
	relay   *server.Server
	folder  *os.File // of its store; kept open so that no new one can pass for it
	retired bool
}

func relayFolder(place journal.Folder) string { return filepath.Join(string(place), "relay") }

// listen starts the relay. It fails at once if another window runs it.
func (b *builtInRelay) listen(address string, place journal.Folder) (bound string, err error) {
	b.relayMu.Lock()
	defer b.relayMu.Unlock()
	if b.retired {
		return "", net.ErrClosed
	}
	relay, err := server.Listen(server.Config{Listen: address, Data: relayFolder(place)})
	if err != nil {
		return "", err
	}
	b.stop()
	b.relay = relay
	b.folder, _ = os.Open(relayFolder(place)) // if it has gone already, the next check finds that
	return relay.URL()[len("http://"):], nil
}

func (b *builtInRelay) running() bool {
	b.relayMu.Lock()
	defer b.relayMu.Unlock()
	return b.relay != nil
}

func (b *builtInRelay) stopBuiltIn() {
	b.relayMu.Lock()
	defer b.relayMu.Unlock()
	b.stop()
}

// checkBuiltIn stops a relay whose folder has been deleted or swapped. The line
// then drops, which starts the relay again, and its clients send what it lacks.
func (b *builtInRelay) checkBuiltIn() {
	b.relayMu.Lock()
	defer b.relayMu.Unlock()
	if b.folder != nil {
		was, _ := b.folder.Stat() // nil is the same as no other
		if now, _ := os.Stat(b.folder.Name()); os.SameFile(was, now) {
			return
		}
	}
	b.stop()
}

// retireBuiltIn stops the relay for good.
func (b *builtInRelay) retireBuiltIn() {
	b.relayMu.Lock()
	defer b.relayMu.Unlock()
	b.retired = true
	b.stop()
}

func (b *builtInRelay) stop() {
	if b.relay != nil {
		_ = b.relay.Close() // its records are durable already
		_ = b.folder.Close()
	}
	b.relay, b.folder = nil, nil
}
