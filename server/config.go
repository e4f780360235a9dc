package server

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"quire/internal/protocol/relay"
	"quire/server/internal/archive"
	"quire/server/internal/boltstore"
	"quire/server/internal/pgstore"
)

// DefaultListen is the address of a relay whose Config names none.
const DefaultListen = "127.0.0.1:7433"

// Config configures a relay. It names one store: Data or Postgres.
type Config struct {
	Listen   string // HOST:PORT; port 0 picks a free one
	Data     string // the folder of the store; it is created if need be
	Postgres string // the URL of a database, which any number of relays may share
	Token    string // if set, creating a document needs it
	TLSCert  string // a PEM file; with TLSKey, the relay speaks https
	TLSKey   string
	Limits   Limits
	Log      *slog.Logger // nil logs nothing
	NoWeb    bool         // a link opens a page with no script, in place of the editor for browsers
}

// Limits bound a relay's work. A zero field takes its default. Relays that share
// a store should be given the same limits.
type Limits struct {
	Record      int64         // bytes in one change
	Document    int64         // bytes kept for one document
	Storage     int64         // bytes kept for all documents
	Rate        int           // messages a second from one connection
	Connections int           // on this relay
	Idle        time.Duration // a connection that is silent for longer is closed
	Expiry      time.Duration // a document that nobody opens for so long is dropped; zero is never
}

// DefaultLimits returns the limits of a relay whose Config sets none.
func DefaultLimits() Limits {
	l := relay.Limits{}.WithDefaults()
	return Limits{l.Record, l.Document, l.Storage, l.Rate, l.Connections, l.Idle, l.Expiry}
}

// Check refuses limits under which no relay could work.
func (l Limits) Check() error {
	if min(l.Record, l.Document, l.Storage, int64(l.Rate), int64(l.Connections), int64(l.Idle), int64(l.Expiry)) < 0 {
		return errors.New("a limit cannot be negative")
	}
	if l.Idle != 0 && l.Idle < 15*time.Second {
		return errors.New("the idle time must be 15s or more, as clients ping every 8s")
	}
	return nil
}

func (c Config) logic() relay.Config {
	l := c.Limits
	return relay.Config{Token: c.Token, Limits: relay.Limits{
		Record: l.Record, Document: l.Document, Storage: l.Storage,
		Rate: l.Rate, Connections: l.Connections, Idle: l.Idle, Expiry: l.Expiry,
	}}
}

// store is what both stores offer.
type store interface {
	For(*relay.Job) relay.Store
	Check(context.Context) error
	Dump(archive.Visit) error
	Load(archive.Source) error
	Close() error
}

func (c Config) oneStore() error {
	if (c.Data == "") == (c.Postgres == "") {
		return errors.New("the relay needs either a folder for its data or a PostgreSQL URL")
	}
	return nil
}

// open opens the store, or creates it.
func (c Config) open() (store, error) {
	if err := c.oneStore(); err != nil {
		return nil, err
	}
	if c.Postgres != "" {
		return pgstore.Open(c.Postgres, true)
	}
	return boltstore.Open(c.Data)
}
