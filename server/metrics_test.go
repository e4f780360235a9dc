package server

import (
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"quire/internal/protocol/relay"
)

// fixedStats is a relay with nothing to do, and figures that all differ.
type fixedStats struct{ logic }

func (fixedStats) Take() relay.Output { return relay.Output{} }

func (fixedStats) Stats() relay.Stats {
	return relay.Stats{
		Connections: 1, Documents: 2, QueuedBytes: 0, StoredBytes: 64 << 30, Accepted: 5, Records: 6, Commits: 7,
		Failures: 8, Messages: 999_999, SentBytes: 1_000_000, Shed: 11, Refused: 12, TimedOut: 13, Expired: 14,
	}
}

func TestMetricsText(t *testing.T) {
	const want = `# HELP quire_connections Open connections.
# TYPE quire_connections gauge
quire_connections 1
# HELP quire_open_documents Documents with a connection.
# TYPE quire_open_documents gauge
quire_open_documents 2
# HELP quire_queued_bytes Records waiting for a commit.
# TYPE quire_queued_bytes gauge
quire_queued_bytes 0
# HELP quire_stored_bytes What counts against the storage limit, as of the last write.
# TYPE quire_stored_bytes gauge
quire_stored_bytes 6.8719476736e+10
# HELP quire_connections_total Connections accepted.
# TYPE quire_connections_total counter
quire_connections_total 5
# HELP quire_records_total Records acknowledged.
# TYPE quire_records_total counter
quire_records_total 6
# HELP quire_commits_total Commits to the store.
# TYPE quire_commits_total counter
quire_commits_total 7
# HELP quire_store_failures_total Jobs in which the store failed.
# TYPE quire_store_failures_total counter
quire_store_failures_total 8
# HELP quire_sent_messages_total Messages sent.
# TYPE quire_sent_messages_total counter
quire_sent_messages_total 999999
# HELP quire_sent_bytes_total Bytes sent.
# TYPE quire_sent_bytes_total counter
quire_sent_bytes_total 1e+06
# HELP quire_shed_total Records and connections told to try later.
# TYPE quire_shed_total counter
quire_shed_total 11
# HELP quire_refused_total Connections refused.
# TYPE quire_refused_total counter
quire_refused_total 12
# HELP quire_timeouts_total Connections closed for silence, or for not reading.
# TYPE quire_timeouts_total counter
quire_timeouts_total 13
# HELP quire_expired_documents_total Documents dropped for lack of use.
# TYPE quire_expired_documents_total counter
quire_expired_documents_total 14
# HELP go_goroutines Goroutines that exist.
# TYPE go_goroutines gauge
go_goroutines NUMBER
# HELP go_memstats_sys_bytes Memory obtained from the system.
# TYPE go_memstats_sys_bytes gauge
go_memstats_sys_bytes NUMBER
`
	w := httptest.NewRecorder()
	(&hub{logic: fixedStats{}}).writeMetrics(w)
	pattern := strings.ReplaceAll(regexp.QuoteMeta(want), "NUMBER", `[1-9]\d*(\.\d+)?(e\+\d\d)?`)
	if !regexp.MustCompile("^" + pattern + "$").Match(w.Body.Bytes()) {
		t.Errorf("got:\n%s", w.Body)
	}
	if got := w.Header().Get("Content-Type"); got != "text/plain; version=0.0.4; charset=utf-8" {
		t.Errorf("the type is %q", got)
	}
}
