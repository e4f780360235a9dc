package pgstore

import (
	"context"
	"encoding/base64"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5/pgconn"
)

// A notification holds under 8,000 bytes of text, so a message goes in pieces.
// Those of one transaction arrive together and in order.
const pieceSize = 5400

// Notify sends a message to the other nodes. It is apart from any write, because
// a commit that notifies waits for every other that does.
func (s *Store) Notify(node uint64, message []byte) error {
	statements := []statement{sql(`SELECT set_config('synchronous_commit', 'off', true)`)}
	left := (len(message) + pieceSize - 1) / pieceSize
	for piece := range slices.Chunk(message, pieceSize) {
		left--
		payload := fmt.Appendf(nil, "%d %d %s", node, left, base64.StdEncoding.EncodeToString(piece))
		statements = append(statements, sql(`SELECT pg_notify('quire', $1)`, payload))
	}
	return s.wrapError(s.gossip.use(s.ctx, func() error {
		_, err := s.gossip.open(s.ctx, statements...)
		return err
	}))
}

// Listen calls ready once it listens, then hear with each message of another
// node. It returns when the connection fails or ctx ends.
func (s *Store) Listen(ctx context.Context, node uint64, ready func(), hear func([]byte)) error {
	var message []byte
	config := s.config.Copy()
	config.OnNotification = func(_ *pgconn.PgConn, n *pgconn.Notification) {
		var from, left uint64
		var text string
		if _, err := fmt.Sscan(n.Payload, &from, &left, &text); err != nil || from == node {
			return
		}
		message, _ = base64.StdEncoding.AppendDecode(message, []byte(text)) // the hearer checks it
		if left == 0 {
			hear(message)
			message = nil
		}
	}
	listener := newSession(config)
	defer listener.drop()
	_, err := listener.open(ctx, sql(`LISTEN quire`))
	if err == nil {
		ready()
	}
	for err == nil {
		err = listener.conn.WaitForNotification(ctx)
	}
	return s.wrapError(err)
}
