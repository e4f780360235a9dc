package workspace

import (
	"net"
	"os"
	"path/filepath"
	"sync"

	"quire/internal/storage/journal"
	"quire/server"
)

// A builtInRelay serves a document whose link is on no relay server. One of the
// document's windows runs it. The zero value is stopped.
type builtInRelay struct {
	mu     sync.Mutex // held while it starts or stops
	server *server.Server
	data   *os.File // its folder; kept open so that a new folder cannot get the same inode
	closed bool
}

func relayFolder(folder journal.Folder) string { return filepath.Join(string(folder), "relay") }

// listen starts the relay. It fails at once if another window runs it.
func (b *builtInRelay) listen(address string, folder journal.Folder) (bound string, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed {
		return "", net.ErrClosed
	}
	started, err := server.Listen(server.Config{Listen: address, Data: relayFolder(folder)})
	if err != nil {
		return "", err
	}
	b.stopLocked()
	b.server = started
	b.data, _ = os.Open(relayFolder(folder)) // if it is already gone, stopIfFolderChanged notices
	return started.URL()[len("http://"):], nil
}

func (b *builtInRelay) running() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.server != nil
}

// stop stops the relay, which may be started again.
func (b *builtInRelay) stop() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stopLocked()
}

// stopIfFolderChanged stops a relay whose folder has been deleted or replaced. The
// connection then drops and starts the relay again, and clients send what it lacks.
func (b *builtInRelay) stopIfFolderChanged() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.data != nil {
		was, _ := b.data.Stat() // after an error, SameFile is false
		if now, _ := os.Stat(b.data.Name()); os.SameFile(was, now) {
			return
		}
	}
	b.stopLocked()
}

// close stops the relay, and makes listen fail from now on.
func (b *builtInRelay) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	b.stopLocked()
}

func (b *builtInRelay) stopLocked() {
	if b.server != nil {
		_ = b.server.Close() // its records are durable already
		_ = b.data.Close()
	}
	b.server, b.data = nil, nil
}
