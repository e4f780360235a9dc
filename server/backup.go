package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"quire/collab/wire"
	"quire/internal/relay"
	"quire/server/internal/archive"
	"quire/server/internal/boltstore"
	"quire/server/internal/pgstore"
)

const (
	backupSocket = "backup.sock"
	backupStall  = 10 * time.Second // a reader that stops must not keep the store from growing
)

// Backup writes all of the store that c names to a file, whether or not relays
// are using it. The file appears only once it is whole and has been read back,
// and replaces nothing but another backup.
//
// If the store holds damaged values the backup is kept, for the sake of the other
// documents, and the error names the first.
func Backup(c Config, path string) error {
	if err := replaceable(path); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.part")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(draft.Name())
	defer draft.Close()
	if err := c.dump(draft); err != nil {
		return err
	}
	var damage error
	err = archive.Read(io.NewSectionReader(draft, 0, 1<<62))(func(doc wire.ID, key, value []byte) error {
		damage = cmp.Or(damage, relay.Verify(doc, key, value))
		return nil
	})
	if err != nil {
		return errors.New("the backup did not arrive whole, so none was written; see the relay's log, and try again")
	}
	if err := errors.Join(draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), path); err != nil {
		return err
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync() // not every system can
		_ = dir.Close()
	}
	if damage != nil {
		return fmt.Errorf("%s was written, but %w; keep your older backups", path, damage)
	}
	return nil
}

func replaceable(path string) error {
	info, err := os.Lstat(path)
	if err != nil {
		return nil // if it matters, writing will say
	}
	start := make([]byte, len(archive.Magic))
	if info.Mode().IsRegular() {
		if old, err := os.Open(path); err == nil {
			_, _ = io.ReadFull(old, start)
			_ = old.Close()
		}
		if info.Size() == 0 || string(start) == archive.Magic {
			return nil
		}
	}
	return fmt.Errorf("%s exists and is not a backup; choose another name", path)
}

// dump creates no store: a mistyped name must not give an empty backup.
func (c Config) dump(w io.Writer) error {
	var from store
	var err error
	if c.Postgres != "" {
		from, err = pgstore.Open(c.Postgres, false)
	} else if _, err = os.Stat(boltstore.Path(c.Data)); err != nil {
		err = fmt.Errorf("found no relay's store in %s (%w); check --data", c.Data, errors.Unwrap(err))
	} else if from, err = c.open(); errors.Is(err, boltstore.ErrInUse) {
		return fetchBackup(c.Data, w)
	}
	if err != nil {
		return err
	}
	return errors.Join(archive.Write(w, from.Dump), from.Close())
}

// Restore fills the store that c names from a backup. The store must be absent or
// empty, and stays empty unless the whole backup is sound.
func Restore(c Config, backup io.Reader) error {
	to, err := c.open()
	if err != nil {
		return err
	}
	return errors.Join(to.Load(archive.Read(backup)), to.Close())
}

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
		if err = os.Chmod(address, 0o600); err != nil {
			_ = listener.Close()
		}
	}
	if err != nil {
		log.Warn("no backup can be taken until this relay stops", "error", err)
		return done
	}
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() {
		for ctx.Err() == nil {
			if conn, err := listener.Accept(); err == nil {
				sendBackup(ctx, conn, from, log)
			} else if ctx.Err() == nil {
				time.Sleep(time.Second) // out of file descriptors, for now
			}
		}
	})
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
	if err := archive.Write(impatient{conn}, from.Dump); err != nil {
		log.Error("a backup failed", "error", err)
	} else {
		log.Info("a backup was taken")
	}
}

type impatient struct{ conn net.Conn }

func (i impatient) Write(b []byte) (int, error) {
	_ = i.conn.SetWriteDeadline(time.Now().Add(backupStall))
	return i.conn.Write(b)
}
