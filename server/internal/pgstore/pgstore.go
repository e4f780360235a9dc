// Package pgstore keeps a relay's store in PostgreSQL, where many relays may share it.
//
// quire_pairs holds the keys and values, and quire_meta their version. They are
// made in one transaction, so either without the other is damage. A transaction
// that writes holds an advisory lock on each document that it touches.
//
// It uses only pgx's connection layer: every value is bytes, and each of a
// relay's four connections has one job.
package pgstore

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"

	"quire/collab/wire"
	"quire/internal/protocol/relay"
	"quire/server/internal/archive"
)

// Store is a relay's store in a database.
type Store struct {
	name   string // never holds the password
	config *pgconn.Config
	ctx    context.Context
	cancel context.CancelFunc

	jobs, checks, gossip *session
}

// Open connects. If create is set, it makes the schema in a database that has none.
func Open(url string, create bool) (*Store, error) {
	config, err := pgconn.ParseConfig(url)
	if err != nil { // which may quote the password
		return nil, errors.New("cannot use the PostgreSQL URL; write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and check its options and the files they name")
	}
	s := &Store{
		name:   fmt.Sprintf("PostgreSQL at %s/%s", net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port))), config.Database),
		config: config, jobs: newSession(config), checks: newSession(config), gossip: newSession(config),
	}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	if err := s.jobs.transact(s.ctx, beginWrite, func(t *tx) error { return prepare(t, create) }); err != nil {
		_ = s.Close()
		return nil, s.wrapError(err)
	}
	return s, nil
}

func prepare(t *tx, create bool) error {
	// Nodes that start together take turns.
	found, err := t.flush(sql(`SELECT pg_advisory_xact_lock(7433, 0)`),
		sql(`SELECT count(*)::text FROM pg_class WHERE relname IN ('quire_meta', 'quire_pairs') AND pg_table_is_visible(oid)`))
	switch {
	case err != nil:
		return err
	case string(found[0][0]) != "0":
		return check(t)
	case !create:
		return errors.New("it holds no relay's store; check the URL")
	}
	_, err = t.flush(
		sql(`CREATE TABLE quire_meta (version integer NOT NULL)`),
		sql(`CREATE TABLE quire_pairs (doc bytea CHECK (length(doc) = 32), key bytea, value bytea NOT NULL, PRIMARY KEY (doc, key))`),
		sql(`ALTER TABLE quire_pairs ALTER value SET STORAGE EXTERNAL`), // ciphertext does not compress
		sql(`INSERT INTO quire_meta VALUES (`+strconv.Itoa(relay.StoreVersion)+`)`))
	return err
}

func check(t *tx) error {
	found, err := t.flush(sql(`SELECT version::text FROM quire_meta`))
	if err != nil {
		return err
	}
	if len(found) != 1 {
		return damaged("quire_meta must have one row")
	}
	if version, _ := strconv.Atoi(string(found[0][0])); version > relay.StoreVersion {
		return fmt.Errorf("it was written by a newer Quire (format %d); upgrade to use it", version)
	}
	_, err = t.flush(sql(`SELECT doc, key, length(value) FROM quire_pairs ORDER BY doc, key LIMIT 1`))
	return err
}

func damaged(how string) error {
	return fmt.Errorf("it is %w (%s); restore a backup into a new database", relay.ErrDamaged, how)
}

func (s *Store) wrapError(err error) error {
	if err == nil {
		return nil
	}
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch pg.Code {
		case "42P01", "42703", "XX001", "XX002": // no such table or column; corrupt data or index
			err = damaged(pg.Message)
		default:
			err = pg
		}
	} else if op, ok := errors.AsType[*net.OpError](err); ok {
		err = fmt.Errorf("cannot reach it (%w); check that it is running", op.Err)
	}
	return fmt.Errorf("the relay's store in %s: %w", s.name, err)
}

// Abort fails every call, running or to come.
func (s *Store) Abort() { s.cancel() }

// Close disconnects.
func (s *Store) Close() error {
	s.cancel()
	for _, each := range []*session{s.jobs, s.checks, s.gossip} {
		each.turn <- struct{}{}
		each.drop()
		<-each.turn
	}
	return nil
}

// Check asks the database whether the store is there and readable.
func (s *Store) Check(ctx context.Context) error {
	return s.wrapError(s.checks.transact(ctx, beginRead, check))
}

// For returns the store on which to run a job.
func (s *Store) For(job *relay.Job) relay.Store {
	return access{store: s, session: s.jobs, job: job}
}

// Watching returns the store for a reader of the heads of docs. It does not hold up jobs.
func (s *Store) Watching(docs []wire.ID) relay.Store {
	return access{store: s, session: s.checks, watched: docs}
}

type access struct {
	store   *Store
	session *session
	job     *relay.Job
	watched []wire.ID
}

func (a access) Update(f func(relay.Tx) error) error {
	return a.store.wrapError(a.session.transact(a.store.ctx, beginWrite, func(t *tx) error {
		t.locked, t.pending = map[wire.ID]bool{}, append(t.pending, sql(limitIdling))
		if err := t.prefetch(a.job.Written()); err != nil {
			return err
		}
		return f(t)
	}))
}

func (a access) View(f func(relay.Tx) error) error {
	return a.store.wrapError(a.session.transact(a.store.ctx, beginRead, func(t *tx) error {
		if len(a.watched) > 0 {
			if err := t.prefetch(a.watched); err != nil {
				return err
			}
		}
		return f(t)
	}))
}

// Dump visits every pair of one consistent state.
func (s *Store) Dump(visit archive.Visit) (failure error) {
	err := s.jobs.transact(s.ctx, beginRead, func(t *tx) error {
		return t.walk([]byte{}, []byte{}, pastAnyKey(), func(doc wire.ID, key, value []byte) bool {
			failure = visit(doc, key, value)
			return failure == nil
		})
	})
	return errors.Join(failure, s.wrapError(err))
}

// Load fills an empty store with all the pairs, or with none.
func (s *Store) Load(pairs archive.Source) error {
	return s.jobs.transact(s.ctx, beginWrite, func(t *tx) error {
		found, err := t.flush(sql(`LOCK TABLE quire_pairs IN EXCLUSIVE MODE`), sql(`SELECT 1 FROM quire_pairs LIMIT 1`))
		if err == nil && len(found) > 0 {
			err = errors.New("it is not empty; restore into a new database")
		}
		if err != nil {
			return s.wrapError(err)
		}
		size := 0
		return pairs(func(doc wire.ID, key, value []byte) (err error) {
			t.pending = append(t.pending, sql(putSQL, doc[:], key, value))
			size += len(value)
			if size > 1<<20 || len(t.pending) > 1000 {
				size = 0
				_, err = t.flush()
			}
			return s.wrapError(err)
		})
	})
}
