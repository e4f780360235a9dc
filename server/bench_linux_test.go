package server

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/gorilla/websocket"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

func residentKiB(b *testing.B, pid int) (n float64) {
	_, rest, _ := strings.Cut(string(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", pid)))), "VmRSS:")
	_, err := fmt.Sscan(rest, &n)
	check(b, err)
	return n
}

// BenchmarkIdleConnection opens b.N connections, five to a document, and reports
// how much each adds to the relay's process. Run it with -benchtime 10000x.
func BenchmarkIdleConnection(b *testing.B) {
	address, relay := startProcess(b, anyPort, b.TempDir())
	before := residentKiB(b, relay.Process.Pid)
	var link wire.Link
	for i := 0; b.Loop(); i++ {
		if i%5 == 0 {
			link = must(wire.NewLink(address))
		}
		awaitFrame(b, rawSocket(b, address, hello(link, frame.Version)), frame.CaughtUp)
	}
	b.ReportMetric((residentKiB(b, relay.Process.Pid)-before)/float64(b.N), "KiB/conn")
}

// BenchmarkDelivery has 50 clients of one document each append a record, b.N
// times over, and reports the relay's processor time for each delivery.
func BenchmarkDelivery(b *testing.B) {
	const clients = 50
	address, relay := startProcess(b, anyPort, b.TempDir())
	link := must(wire.NewLink(address))
	var sockets []*websocket.Conn
	for range clients {
		sockets = append(sockets, rawSocket(b, address, hello(link, frame.Version)))
	}
	for b.Loop() {
		for _, socket := range sockets {
			check(b, socket.WriteMessage(websocket.BinaryMessage, sealed(link)))
		}
		for _, socket := range sockets {
			awaitFrame(b, socket, frame.Ack)
		}
	}
	check(b, relay.Process.Kill())
	_ = relay.Wait()
	used := relay.ProcessState.UserTime() + relay.ProcessState.SystemTime()
	b.ReportMetric(float64(used.Microseconds())/float64(b.N*clients*(clients-1)), "cpu-µs/delivery")
}
