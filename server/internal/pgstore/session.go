package pgstore

import (
	"context"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	exchangeTimeout = 15 * time.Second // for one exchange; a lost host answers nothing

	// A database may be set to acknowledge before it syncs. A relay must not.
	alwaysSync = `SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`
	// A listener is always idle, and to lose it drops every client. The setting is new in PostgreSQL 14.
	neverIdleOut = `SELECT set_config(name, '0', false) FROM pg_settings WHERE name = 'idle_session_timeout'`
)

// session is a connection that is made when needed, for one user at a time.
type session struct {
	config   *pgconn.Config
	turn     chan struct{} // a lock that one can give up waiting for
	conn     *pgconn.PgConn
	prepared map[string]string
}

type statement struct {
	sql  string
	args [][]byte // in binary format
}

func sql(text string, args ...[]byte) statement { return statement{text, args} }

type rows = [][][]byte

func newSession(config *pgconn.Config) *session {
	return &session{config: config, turn: make(chan struct{}, 1)}
}

func (s *session) use(ctx context.Context, f func() error) error {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
		return f()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// open sends statements that start afresh and are safe to repeat. It tries again
// on a new connection if the old one died unnoticed, as it does in a restart.
func (s *session) open(ctx context.Context, statements ...statement) (rows, error) {
	if s.conn != nil {
		if result, err := s.send(ctx, statements...); err == nil || !s.conn.IsClosed() {
			return result, err
		}
		s.drop()
	}
	dialing, cancel := context.WithTimeout(ctx, exchangeTimeout)
	defer cancel()
	conn, err := pgconn.ConnectConfig(dialing, s.config)
	if err != nil {
		return nil, err
	}
	s.conn, s.prepared = conn, map[string]string{}
	if _, err := s.send(ctx, sql(alwaysSync), sql(neverIdleOut)); err != nil {
		s.drop()
		return nil, err
	}
	return s.send(ctx, statements...)
}

// send runs statements in one round trip, and returns the rows of the last.
func (s *session) send(ctx context.Context, statements ...statement) (rows, error) {
	ctx, cancel := context.WithTimeout(ctx, exchangeTimeout)
	defer cancel()
	var batch pgconn.Batch
	binary := []int16{1}
	for _, st := range statements {
		if st.args == nil {
			batch.ExecParams(st.sql, nil, nil, nil, binary)
			continue
		}
		name, ok := s.prepared[st.sql]
		if !ok {
			name = "s" + strconv.Itoa(len(s.prepared))
			if _, err := s.conn.Prepare(ctx, name, st.sql, nil); err != nil {
				return nil, err
			}
			s.prepared[st.sql] = name
		}
		batch.ExecPrepared(name, st.args, binary, binary)
	}
	results, err := s.conn.ExecBatch(ctx, &batch).ReadAll()
	if err != nil || len(results) == 0 {
		return nil, err
	}
	return results[len(results)-1].Rows, nil
}

// drop closes the connection, which rolls back its transaction.
func (s *session) drop() {
	if s.conn != nil {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = s.conn.Close(ctx)
		s.conn = nil
	}
}
