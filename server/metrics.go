package server

import (
	"fmt"
	"net/http"
	"runtime"
	"runtime/metrics"

	"quire/internal/protocol/relay"
)

// writeMetrics writes Prometheus's text format by hand. Without labels it is three
// lines a figure, while Prometheus's encoder links protobuf, whose set-up before
// main every start of the editor would pay for.
func (h *hub) writeMetrics(w http.ResponseWriter) {
	var s relay.Stats
	h.step(func(r logic) { s = r.Stats() })
	memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(memory)
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	write := func(kind, name, help string, value float64) {
		_, _ = fmt.Fprintf(w, "# HELP %[1]s %[2]s\n# TYPE %[1]s %[3]s\n%[1]s %[4]g\n", name, help, kind, value)
	}
	write("gauge", "quire_connections", "Open connections.", float64(s.Connections))
	write("gauge", "quire_open_documents", "Documents with a connection.", float64(s.Documents))
	write("gauge", "quire_queued_bytes", "Records waiting for a commit.", float64(s.QueuedBytes))
	write("gauge", "quire_stored_bytes", "What counts against the storage limit, as of the last write.", float64(s.StoredBytes))
	write("counter", "quire_connections_total", "Connections accepted.", float64(s.Accepted))
	write("counter", "quire_records_total", "Records acknowledged.", float64(s.Records))
	write("counter", "quire_commits_total", "Commits to the store.", float64(s.Commits))
	write("counter", "quire_store_failures_total", "Jobs in which the store failed.", float64(s.Failures))
	write("counter", "quire_sent_messages_total", "Messages sent.", float64(s.Messages))
	write("counter", "quire_sent_bytes_total", "Bytes sent.", float64(s.SentBytes))
	write("counter", "quire_shed_total", "Records and connections told to try later.", float64(s.Shed))
	write("counter", "quire_refused_total", "Connections refused.", float64(s.Refused))
	write("counter", "quire_timeouts_total", "Connections closed for silence, or for not reading.", float64(s.TimedOut))
	write("counter", "quire_expired_documents_total", "Documents dropped for lack of use.", float64(s.Expired))
	write("gauge", "go_goroutines", "Goroutines that exist.", float64(runtime.NumGoroutine()))
	write("gauge", "go_memstats_sys_bytes", "Memory obtained from the system.", float64(memory[0].Value.Uint64()))
}
