package pgstore

import (
	"bytes"
	"context"
	"maps"
	"slices"

	"quire/collab/wire"
	"quire/internal/protocol/relay"
)

const (
	// Each statement then sees all that was committed before its locks were granted.
	beginWrite = `BEGIN ISOLATION LEVEL READ COMMITTED`
	beginRead  = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY`
	// A node that freezes must not hold its documents for ever.
	limitIdling = `SET LOCAL idle_in_transaction_session_timeout = '10s'`

	lockSQL   = `SELECT pg_advisory_xact_lock($1::bigint)`
	getSQL    = `SELECT value FROM quire_pairs WHERE doc = $1 AND key = $2`
	putSQL    = `INSERT INTO quire_pairs VALUES ($1, $2, $3) ON CONFLICT (doc, key) DO UPDATE SET value = excluded.value`
	deleteSQL = `DELETE FROM quire_pairs WHERE doc = $1 AND key BETWEEN $2 AND $3`
	headsSQL  = `SELECT doc, value FROM quire_pairs WHERE key = $2 AND doc = ANY (ARRAY(
		SELECT substr($1::bytea, i, 32) FROM generate_series(1, length($1::bytea), 32) i))`
	// A page ends at 512 pairs or 256 KiB.
	pageSQL = `SELECT doc, key, value FROM (
		SELECT *, sum(length(value)) OVER (ORDER BY doc, key) - length(value) AS before FROM (
			SELECT * FROM quire_pairs WHERE (doc, key) >= ($1, $2) AND doc <= $3 ORDER BY doc, key LIMIT 512) p
		) q WHERE before < 262144 ORDER BY doc, key`
)

// tx holds its writes back until it must read or commit, to save round trips.
type tx struct {
	ctx     context.Context
	session *session
	begun   bool
	err     error // the first; nothing is sent after it
	pending []statement
	locked  map[wire.ID]bool // nil in a transaction that takes no locks
	known   map[wire.ID]map[string][]byte
}

// transact runs f. The statements up to its first flush must be safe to repeat.
func (s *session) transact(ctx context.Context, begin string, f func(*tx) error) error {
	return s.use(ctx, func() error {
		t := &tx{ctx: ctx, session: s, pending: []statement{sql(begin)}, known: map[wire.ID]map[string][]byte{}}
		defer func() {
			if s.conn != nil && s.conn.TxStatus() != 'I' {
				s.drop()
			}
		}()
		if err := f(t); err != nil {
			return err
		}
		_, err := t.flush(sql("COMMIT"))
		return err
	})
}

func (t *tx) flush(more ...statement) (result rows, err error) {
	all := append(t.pending, more...)
	t.pending = nil
	switch {
	case t.err != nil:
	case t.begun:
		result, t.err = t.session.send(t.ctx, all...)
	default:
		result, t.err = t.session.open(t.ctx, all...)
	}
	t.begun = true
	return result, t.err
}

func (t *tx) lock(doc wire.ID) {
	if t.locked != nil && !t.locked[doc] {
		t.locked[doc] = true
		t.pending = append(t.pending, sql(lockSQL, doc[:8]))
	}
}

// prefetch locks documents, in the order that every node uses, and reads their heads.
func (t *tx) prefetch(docs []wire.ID) error {
	docs = slices.Compact(slices.SortedFunc(slices.Values(docs), func(a, b wire.ID) int { return bytes.Compare(a[:], b[:]) }))
	ids, head := []byte{}, relay.HeadKey()
	for _, doc := range docs {
		t.lock(doc)
		t.remember(doc, head, nil)
		ids = append(ids, doc[:]...)
	}
	found, err := t.flush(sql(headsSQL, ids, head))
	for _, row := range found {
		t.remember(wire.ID(row[0]), head, row[1])
	}
	return err
}

func (t *tx) remember(doc wire.ID, key, value []byte) {
	if t.known[doc] == nil {
		t.known[doc] = map[string][]byte{}
	}
	t.known[doc][string(key)] = value
}

func (t *tx) Get(doc wire.ID, key []byte) ([]byte, error) {
	if value, ok := t.known[doc][string(key)]; ok {
		return value, nil
	}
	t.lock(doc)
	found, err := t.flush(sql(getSQL, doc[:], key))
	if len(found) == 0 {
		return nil, err
	}
	return found[0][0], nil
}

func (t *tx) Put(doc wire.ID, key, value []byte) error {
	t.lock(doc)
	t.remember(doc, key, value)
	t.pending = append(t.pending, sql(putSQL, doc[:], key, value))
	return nil
}

func (t *tx) Delete(doc wire.ID, prefix []byte) error {
	t.lock(doc)
	maps.DeleteFunc(t.known[doc], func(key string, _ []byte) bool { return bytes.HasPrefix([]byte(key), prefix) })
	t.pending = append(t.pending, sql(deleteSQL, doc[:], notNull(prefix), slices.Concat(prefix, pastAnyKey())))
	return nil
}

func (t *tx) Scan(doc wire.ID, from []byte, visit func(key, value []byte) bool) error {
	t.lock(doc)
	return t.walk(doc[:], notNull(from), doc[:], func(_ wire.ID, key, value []byte) bool { return visit(key, value) })
}

// walk visits the pairs from (doc, key) to the end of the last document.
func (t *tx) walk(doc, key, last []byte, visit func(doc wire.ID, key, value []byte) bool) error {
	for {
		page, err := t.flush(sql(pageSQL, doc, key, last))
		if len(page) == 0 {
			return err
		}
		for _, row := range page {
			if !visit(wire.ID(row[0]), row[1], row[2]) {
				return nil
			}
		}
		end := page[len(page)-1]
		doc, key = end[0], slices.Concat(end[1], []byte{0})
	}
}

func notNull(b []byte) []byte { return append([]byte{}, b...) }

func pastAnyKey() []byte { return bytes.Repeat([]byte{0xff}, 64) }
