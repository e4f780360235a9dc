package boltstore

import (
	"fmt"

	"go.etcd.io/bbolt"

	"quire/collab/wire"
	"quire/server/internal/archive"
)

const loadAtOnce = 8 << 20 // bytes of a restore that one transaction holds in memory

// Dump visits every pair of one consistent state. Until it returns, the file cannot grow.
func (s *Store) Dump(visit archive.Visit) error {
	return s.guard(func() error {
		return s.db.View(func(t *bbolt.Tx) error {
			return t.Bucket([]byte(docsBucket)).ForEach(func(k, v []byte) error {
				return visit(wire.ID(k), k[len(wire.ID{}):], v)
			})
		})
	})
}

// Load fills an empty store with all the pairs, or with none. Only Close may follow it.
func (s *Store) Load(pairs archive.Source) error {
	err := s.Dump(func(wire.ID, []byte, []byte) error {
		return fmt.Errorf("the relay's store %s is not empty; move it away, or restore into another folder", s.path)
	})
	if err == nil {
		err = s.db.Close()
	}
	if err != nil {
		return err
	}
	return create(s.path, pairs)
}

func fill(db *bbolt.DB, pairs archive.Source) error {
	open, err := db.Begin(true)
	if err != nil {
		return err
	}
	defer func() { _ = open.Rollback() }() // harmless after Commit
	size := 0
	err = pairs(func(doc wire.ID, key, value []byte) error {
		size += len(doc) + len(key) + len(value)
		if size > loadAtOnce {
			if err := open.Commit(); err != nil {
				return err
			}
			next, err := db.Begin(true)
			if err != nil {
				return err
			}
			open, size = next, 0
		}
		return tx{open.Bucket([]byte(docsBucket))}.Put(doc, key, value)
	})
	if err != nil {
		return err
	}
	return open.Commit()
}
