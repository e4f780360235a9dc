package fromhtml

import (
	"bytes"
	"io"
	"runtime/metrics"
)

// A meter gives the parser a page in small pieces, and fails once it has taken too much memory. HTML's rules copy
// each format that is not closed into every later paragraph, so the count of tags does not bound the tree. The parser
// shows nothing of that until it ends, so the measure is all that the process allocates, and the limit must be generous.
type meter struct {
	page   io.Reader
	sample [1]metrics.Sample
	start  uint64
	limit  int
}

func newMeter(page []byte, limit int) *meter {
	m := &meter{page: bytes.NewReader(page), sample: [1]metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}, limit: limit}
	m.start = m.allocated()
	return m
}

func (m *meter) allocated() uint64 {
	metrics.Read(m.sample[:])
	return m.sample[0].Value.Uint64()
}

func (m *meter) Read(p []byte) (int, error) {
	const piece = 256
	if m.allocated()-m.start > uint64(m.limit) {
		return 0, pastLimit(m.limit>>20, "MiB of elements, once its open tags are closed")
	}
	return m.page.Read(p[:min(len(p), piece)])
}
