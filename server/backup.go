package server

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"quire/collab/wire"
	"quire/internal/protocol/relay"
	"quire/server/internal/archive"
	"quire/server/internal/boltstore"
	"quire/server/internal/pgstore"
)

// Backup writes all of the store that c names to a file, whether or not relays
// are using it. The file appears only once it is whole and has been read back,
// and replaces nothing but another backup.
//
// If the store holds damaged values the backup is kept, for the sake of the other
// documents, and the error names the first.
func Backup(c Config, path string) error {
	if err := cmp.Or(c.oneStore(), replaceable(path)); err != nil {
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
	} else if _, absent := os.Stat(boltstore.Path(c.Data)); absent != nil {
		err = fmt.Errorf("found no relay's store in %s (%w); check --data", c.Data, errors.Unwrap(absent))
	} else {
		from, err = c.open()
	}
	if errors.Is(err, boltstore.ErrInUse) {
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
