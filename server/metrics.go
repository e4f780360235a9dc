package server

import (
	"net/http"
	"runtime"
	"runtime/metrics"

	dto "github.com/prometheus/client_model/go"
	"github.com/prometheus/common/expfmt"

	"quire/internal/relay"
)

// writeMetrics uses the Prometheus client's model and encoder without its
// registry, which every start of the editor would pay to set up.
func (h *hub) writeMetrics(w http.ResponseWriter) {
	var s relay.Stats
	h.step(func(r logic) { s = r.Stats() })
	memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(memory)
	w.Header().Set("Content-Type", string(expfmt.NewFormat(expfmt.TypeTextPlain)))
	for _, family := range []*dto.MetricFamily{
		gauge("quire_connections", "Open connections.", int64(s.Connections)),
		gauge("quire_open_documents", "Documents with a connection.", int64(s.Documents)),
		gauge("quire_queued_bytes", "Records waiting for a commit.", int64(s.QueuedBytes)),
		gauge("quire_stored_bytes", "What counts against the storage limit, as of the last write.", s.StoredBytes),
		counter("quire_connections_total", "Connections accepted.", s.Accepted),
		counter("quire_records_total", "Records acknowledged.", s.Records),
		counter("quire_commits_total", "Commits to the store.", s.Commits),
		counter("quire_store_failures_total", "Jobs in which the store failed.", s.Failures),
		counter("quire_sent_messages_total", "Messages sent.", s.Messages),
		counter("quire_sent_bytes_total", "Bytes sent.", s.SentBytes),
		counter("quire_shed_total", "Records and connections told to try later.", s.Shed),
		counter("quire_refused_total", "Connections refused.", s.Refused),
		counter("quire_timeouts_total", "Connections closed for silence, or for not reading.", s.TimedOut),
		counter("quire_expired_documents_total", "Documents dropped for lack of use.", s.Expired),
		gauge("go_goroutines", "Goroutines that exist.", int64(runtime.NumGoroutine())),
		gauge("go_memstats_sys_bytes", "Memory obtained from the system.", int64(memory[0].Value.Uint64())),
	} {
		if _, err := expfmt.MetricFamilyToText(w, family); err != nil {
			return // the reader has gone
		}
	}
}

func gauge(name, help string, n int64) *dto.MetricFamily {
	value := &dto.Metric{Gauge: &dto.Gauge{Value: new(float64(n))}}
	return &dto.MetricFamily{Name: &name, Help: &help, Type: dto.MetricType_GAUGE.Enum(), Metric: []*dto.Metric{value}}
}

func counter(name, help string, n uint64) *dto.MetricFamily {
	value := &dto.Metric{Counter: &dto.Counter{Value: new(float64(n))}}
	return &dto.MetricFamily{Name: &name, Help: &help, Type: dto.MetricType_COUNTER.Enum(), Metric: []*dto.Metric{value}}
}
