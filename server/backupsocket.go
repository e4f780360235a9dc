package server

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"quire/internal/app/guard"
	"quire/server/internal/archive"
)

// A running relay holds its bbolt file locked, so a backup must ask it through a socket.
const (
	backupSocket = "backup.sock"
	backupStall  = 10 * time.Second // a reader that stops must not keep the store from growing
)

// socketIn returns an address for the socket in dir, good until done is called.
// An address holds only about 100 bytes, but Linux has a short name for any open folder.
func socketIn(dir string) (address string, done func()) {
	address = filepath.Join(dir, backupSocket)
	if len(address) > 100 && runtime.GOOS == "linux" {
		if open, err := os.Open(dir); err == nil {
			return fmt.Sprintf("/proc/self/fd/%d/%s", open.Fd(), backupSocket), func() { _ = open.Close() }
		}
	}
	return address, func() {}
}

func fetchBackup(dir string, w io.Writer) error {
	address, done := socketIn(dir)
	defer done()
	conn, err := net.Dial("unix", address)
	if err != nil {
		return fmt.Errorf("the relay that is using %s offers no backup (%w); see its log, or stop it first", dir, err)
	}
	defer conn.Close()
	_, err = io.Copy(w, conn)
	return err
}

// offerBackups sends a backup to whoever connects to a socket in the data folder,
// if there is one. The relay works without it, as it must on a full disk.
func offerBackups(dir string, from store, log *slog.Logger) (stop func()) {
	if dir == "" {
		return func() {}
	}
	address, done := socketIn(dir)
	_ = os.Remove(address) // left by a crash: this relay holds the folder's lock
	listener, err := net.Listen("unix", address)
	if err == nil {
		err = os.Chmod(address, 0o600)
		if err != nil {
			_ = listener.Close()
		}
	}
	if err != nil {
		log.Warn("no backup can be taken until this relay stops", "error", err)
		return done
	}
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(guard.Wrap(func() {
		for ctx.Err() == nil {
			if conn, err := listener.Accept(); err == nil {
				sendBackup(ctx, conn, from, log)
			} else if ctx.Err() == nil {
				time.Sleep(time.Second) // out of file descriptors, for now
			}
		}
	}))
	return func() {
		cancel()
		_ = listener.Close()
		serving.Wait()
		done()
	}
}

func sendBackup(ctx context.Context, conn net.Conn, from store, log *slog.Logger) {
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if err := archive.Write(deadlineWriter{conn}, from.Dump); err != nil {
		log.Error("a backup failed", "error", err)
	} else {
		log.Info("a backup was taken")
	}
}

type deadlineWriter struct{ conn net.Conn }

func (i deadlineWriter) Write(b []byte) (int, error) {
	_ = i.conn.SetWriteDeadline(time.Now().Add(backupStall))
	return i.conn.Write(b)
}
