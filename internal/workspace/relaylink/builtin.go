package relaylink

import (
	"net"
	"os"
	"path/filepath"
	"sync"

	"quire/internal/storage/journal"
	"quire/server"
)

// A BuiltInRelay serves a document whose link is on no relay server. One of the
// document's windows runs it. The zero value is stopped.
type BuiltInRelay struct {
	mu     sync.Mutex // held while it starts or stops
	server *server.Server
	data   *os.File // its folder; kept open so that a new folder cannot get the same inode
	closed bool
}

// DataFolder returns where the built-in relay of a journal keeps its data.
func DataFolder(folder journal.Folder) string { return filepath.Join(string(folder), "relay") }

// Listen starts the relay. It fails at once if another window runs it.
func (b *BuiltInRelay) Listen(address string, folder journal.Folder) (bound string, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed {
		return "", net.ErrClosed
	}
	started, err := server.Listen(server.Config{Listen: address, Data: DataFolder(folder)})
	if err != nil {
		return "", err
	}
	b.stopLocked()
	b.server = started
	b.data, _ = os.Open(DataFolder(folder)) // if it is already gone, StopIfFolderChanged notices
	return started.URL()[len("http://"):], nil
}

func (b *BuiltInRelay) running() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.server != nil
}

// Stop stops the relay, which may be started again.
func (b *BuiltInRelay) Stop() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stopLocked()
}

// StopIfFolderChanged stops a relay whose folder has been deleted or replaced. The
// connection then drops and starts the relay again, and clients send what it lacks.
func (b *BuiltInRelay) StopIfFolderChanged() {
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

// Close stops the relay, and makes Listen fail from now on.
func (b *BuiltInRelay) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	b.stopLocked()
}

func (b *BuiltInRelay) stopLocked() {
	if b.server != nil {
		_ = b.server.Close() // its records are durable already
		_ = b.data.Close()
	}
	b.server, b.data = nil, nil
}
