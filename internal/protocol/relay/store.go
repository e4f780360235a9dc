package relay

import (
	"quire/collab/wire"
)

// StoreVersion is the version of the keys and values that a Job writes. A store
// on disk records it, and refuses a higher one.
const StoreVersion = 1

// Store holds an ordered map of bytes for each document, and knows nothing of
// their meaning. All that lasts is in the store, and a Job decides each write
// from what it reads in the same transaction. So several relays may share a
// store that lets one Update at a time touch a document.
type Store interface {
	// Update applies all of f's writes or none, and returns nil only once they are durable.
	Update(f func(Tx) error) error
	// View reads one consistent state.
	View(f func(Tx) error) error
}

// Tx is a transaction. Bytes that it returns are valid until it ends, and bytes
// given to it must not change.
type Tx interface {
	// Get returns nil for a key that is absent.
	Get(doc wire.ID, key []byte) ([]byte, error)
	// Scan visits the keys from the given one up, until visit returns false.
	Scan(doc wire.ID, from []byte, visit func(key, value []byte) bool) error
	Put(doc wire.ID, key, value []byte) error
	// Delete removes every key that starts with prefix.
	Delete(doc wire.ID, prefix []byte) error
}
