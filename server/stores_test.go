package server

import (
	"bytes"
	"context"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"quire/collab/client"
	"quire/collab/wire"
	"quire/internal/dev/pgtest"
	"quire/internal/protocol/frame"
)

type storeCase struct {
	name string
	run  func(t *testing.T, fresh func() string)
}

func everyStoreCases() []storeCase {
	return []storeCase{
		{"share, snapshot and end", shareSnapshotAndEnd},
		{"a kill loses nothing seen", killLosesNothingSeen},
		{"a restored backup is read afresh", restoredBackupIsReadAfresh},
		{"a reader that never reads delays nobody", readerThatNeverReadsDelaysNobody},
		{"a restore is all or nothing", restoreIsAllOrNothing},
		{"a full disk acknowledges nothing", fullDiskAcknowledgesNothing},
		{"a lost store is unhealthy", lostStoreIsUnhealthy},
	}
}

func TestBolt(t *testing.T) {
	t.Parallel()
	for _, c := range everyStoreCases() {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			c.run(t, t.TempDir)
		})
	}
}

func TestPostgres(t *testing.T) {
	t.Parallel()
	cluster := pgtest.Start(t)
	for _, c := range append(everyStoreCases(),
		storeCase{"two nodes", twoNodes},
		storeCase{"a lost notification", lostNotification},
		storeCase{"moving between stores", movingBetweenStores},
		storeCase{"a bad database is named", badDatabaseIsNamed},
		storeCase{"idle sessions are kept", idleSessionsAreKept},
		storeCase{"many documents at once", manyDocumentsAtOnce},
	) {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			c.run(t, func() string { return must(cluster.NewDatabase()) })
		})
	}
}

func backUp(t *testing.T, store string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "backup")
	check(t, Backup(at("", store), path))
	return must(os.ReadFile(path))
}

func execute(t *testing.T, database, sql string) {
	t.Helper()
	conn := must(pgconn.Connect(t.Context(), database))
	defer conn.Close(context.Background())
	check(t, conn.Exec(t.Context(), sql).Close())
}

func fails(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want %q", err, words)
	}
}

func get(t *testing.T, c *http.Client, url string, status int, words string) {
	t.Helper()
	response, err := c.Get(url)
	check(t, err)
	defer response.Body.Close()
	if body := string(must(io.ReadAll(response.Body))); response.StatusCode != status || !strings.Contains(body, words) {
		t.Errorf("%s: got %d %q, want %d %q", url, response.StatusCode, body, status, words)
	}
}

func sampleLink(relay string) wire.Link {
	link := must(wire.ParseLink(strings.Fields(string(must(os.ReadFile("../testdata/relay/links-v1.txt"))))[0]))
	return must(link.WithRelay(relay))
}

func restoreIsAllOrNothing(t *testing.T, fresh func() string) {
	store, sample := fresh(), must(os.ReadFile("../testdata/relay/backup-v1.bin"))
	restore := func(b []byte) error { return Restore(at("", store), bytes.NewReader(b)) }
	changed := func(i int) []byte {
		b := bytes.Clone(sample)
		b[i]++
		return b
	}
	fails(t, Backup(at("", store), filepath.Join(t.TempDir(), "b")), "no relay's store")
	fails(t, restore(nil), "not a relay's backup")
	fails(t, restore(changed(13)), "newer Quire")
	fails(t, restore(changed(15)), "damaged")
	fails(t, restore(changed(len(sample)-50)), "damaged")
	fails(t, restore(sample[:len(sample)-40]), "cut short")
	fails(t, restore(append(bytes.Clone(sample), 0)), "damaged")
	check(t, restore(sample))
	fails(t, restore(sample), "not empty")
	join(t, sampleLink(start(t, anyPort, store).URL())).expect("snapshot of one", "two")
}

func fullDiskAcknowledgesNothing(t *testing.T, fresh func() string) {
	store := fresh()
	address, relay := startProcess(t, anyPort, store)
	link := must(wire.NewLink(address))
	a := join(t, link)
	a.store("kept")
	var free func()
	if at("", store).Postgres == "" {
		free = forbidWrites(t, relay.Process.Pid)
	} else {
		execute(t, store, `CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
			CREATE TRIGGER no_room BEFORE INSERT ON quire_pairs EXECUTE FUNCTION no_room()`)
		free = func() { execute(t, store, `DROP TRIGGER no_room ON quire_pairs`) }
	}
	awaitLater(t, address, link)
	get(t, http.DefaultClient, address+"/healthz", http.StatusServiceUnavailable, "failing")
	join(t, link).expect("kept")
	free()
	a.store("after")
	a.expect("kept", "after")
}

func lostStoreIsUnhealthy(t *testing.T, fresh func() string) {
	store := fresh()
	s := start(t, anyPort, store)
	join(t, must(wire.NewLink(s.URL()))).store("one")
	get(t, http.DefaultClient, s.URL()+"/healthz", http.StatusOK, "ok")
	get(t, http.DefaultClient, s.URL()+"/metrics", http.StatusOK, "\nquire_records_total 1\n")
	if at("", store).Postgres != "" {
		execute(t, store, `DROP TABLE quire_pairs`)
	} else if err := os.Remove(filepath.Join(store, "relay.db")); err != nil {
		t.Skip("this system cannot remove an open file")
	}
	get(t, http.DefaultClient, s.URL()+"/healthz", http.StatusServiceUnavailable, "failing")
}

func twoNodes(t *testing.T, fresh func() string) {
	store := fresh()
	link := must(wire.NewLink(start(t, anyPort, store).URL()))
	far := must(link.WithRelay(start(t, anyPort, store).URL()))
	a, name := join(t, link), strings.Repeat("longer than a notification ", 500)
	a.Announce([]byte(name))
	a.store("first")
	b := join(t, far)
	if e := b.await(client.Presence); string(e.Payload) != name {
		t.Fatalf("got %.40q", e.Payload)
	}
	for i := range 20 {
		a.Append(fmt.Append(nil, "a", i))
		b.Append(fmt.Append(nil, "b", i, strings.Repeat("x", i/19*600_000)))
		a.await(client.Stored)
		b.await(client.Stored)
	}
	for _, p := range []*peer{a, b} {
		for len(p.log) < 41 {
			p.await(client.Message)
		}
	}
	a.expect(b.log...)
	a.Close()
	b.await(client.Left)
	last := join(t, link)
	last.expect(b.log...)
	last.End()
	b.await(client.Ended)
}

// A restore notifies nobody.
func lostNotification(t *testing.T, fresh func() string) {
	store := fresh()
	reader := join(t, sampleLink(start(t, anyPort, store).URL()))
	check(t, Restore(at("", store), bytes.NewReader(must(os.ReadFile("../testdata/relay/backup-v1.bin")))))
	for len(reader.log) == 0 || reader.log[len(reader.log)-1] != "two" {
		reader.await(client.Message)
	}
}

func movingBetweenStores(t *testing.T, fresh func() string) {
	from, database, to := filepath.Join(t.TempDir(), strings.Repeat("deep", deepFolder)), fresh(), t.TempDir()
	link, long := must(wire.NewLink(start(t, anyPort, from).URL())), strings.Repeat("x", 9<<20)
	join(t, link).store(long)
	first := backUp(t, from)
	check(t, Restore(at("", database), bytes.NewReader(first)))
	second := backUp(t, database)
	if !bytes.Equal(first, second) {
		t.Error("the two stores give different backups")
	}
	check(t, Restore(at("", to), bytes.NewReader(second)))
	join(t, must(link.WithRelay(start(t, anyPort, to).URL()))).expect(long)
	fails(t, Backup(at("", database), filepath.Join(to, "relay.db")), "is not a backup")

	execute(t, database, `UPDATE quire_pairs SET value = value || 'x'::bytea WHERE length(key) = 1`)
	fails(t, Backup(at("", database), filepath.Join(to, "b")), "damaged: document")
}

func badDatabaseIsNamed(t *testing.T, fresh func() string) {
	store := fresh()
	check(t, start(t, anyPort, store).Close())
	password, _ := must(url.Parse(store)).User.Password()
	refused := func(url, words string) {
		t.Helper()
		_, err := Listen(at(anyPort, url))
		fails(t, err, words)
		if strings.Contains(fmt.Sprint(err), password) {
			t.Errorf("the password is in %q", err)
		}
	}
	refused(strings.Replace(store, password, password+"x", 1), "authentication failed")
	refused(strings.Replace(store, password, password+"/%@", 1), "cannot use the PostgreSQL URL")
	execute(t, store, `UPDATE quire_meta SET version = 99`)
	refused(store, "newer Quire")
	execute(t, store, `DROP TABLE quire_meta`)
	refused(store, "damaged")
}

func TestPostgresRestarts(t *testing.T) {
	t.Parallel()
	cluster := pgtest.Start(t)
	var log bytes.Buffer
	s := must(Listen(Config{Listen: anyPort, Postgres: cluster.URL, Log: slog.New(slog.NewTextHandler(&log, nil))}))
	defer s.Close()
	link := must(wire.NewLink(s.URL()))
	a, b := join(t, link), join(t, must(link.WithRelay(start(t, anyPort, cluster.URL).URL())))
	a.store("before")
	cluster.Stop()
	get(t, http.DefaultClient, s.URL()+"/healthz", http.StatusServiceUnavailable, "failing")
	check(t, cluster.Resume())
	for _, p := range []*peer{a, b} {
		p.await(client.Offline)
		p.await(client.CaughtUp)
	}
	a.store("after")
	b.await(client.Message)
	b.expect("before", "after")
	check(t, s.Close())
	if password, _ := must(url.Parse(cluster.URL)).User.Password(); strings.Contains(log.String(), password) || !strings.Contains(log.String(), "is back") {
		t.Errorf("the log must tell of the outage, and not the password:\n%s", &log)
	}
}

func TestTLS(t *testing.T) {
	lender := httptest.NewTLSServer(nil) // of a certificate, and a client that trusts it
	defer lender.Close()
	pair, path := lender.TLS.Certificates[0], filepath.Join(t.TempDir(), "pem")
	config := Config{Listen: anyPort, Data: t.TempDir(), TLSCert: path, TLSKey: path}
	_, err := Listen(config)
	fails(t, err, "cannot use the certificate")
	check(t, os.WriteFile(path, append(
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(pair.PrivateKey))})...), 0o600))
	s := must(Listen(config))
	defer s.Close()
	if !strings.HasPrefix(s.URL(), "https://") {
		t.Errorf("got %s", s.URL())
	}
	get(t, lender.Client(), s.URL()+"/", http.StatusOK, "quire join")
}

// awaitLater sends a record, and demands that it is put off.
func awaitLater(t *testing.T, address string, link wire.Link) {
	awaitFrame(t, rawSocket(t, address, hello(link, frame.Version), sealed(link)), frame.Later)
}

func TestEveryEntryPointNeedsExactlyOneStore(t *testing.T) {
	for _, c := range []Config{{Listen: anyPort}, {Listen: anyPort, Data: t.TempDir(), Postgres: "postgres://:%"}} {
		_, err := Listen(c)
		fails(t, err, "either a folder")
		fails(t, Backup(c, filepath.Join(t.TempDir(), "b")), "either a folder")
		fails(t, Restore(c, strings.NewReader("")), "either a folder")
	}
}
