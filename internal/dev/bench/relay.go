package main

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"errors"
	mathrand "math/rand/v2"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

// changeSize stands for the change that one key makes. The relay cannot tell what is in it.
const changeSize = 32

type load struct {
	Docs    int     `json:"docs"`
	Clients int     `json:"clients"`
	Rate    float64 `json:"rate"`
	Seconds float64 `json:"seconds"`
	warmup  float64
}

// relayResult has the fields of peers/relay/relay.mjs. A delivery is one key
// reaching one client other than its author.
type relayResult struct {
	Peer    string `json:"peer"`
	Persist bool   `json:"persist"`
	load
	Keystrokes           int     `json:"keystrokes"`
	Undelivered          int     `json:"undelivered"`
	DeliveredPerSec      int     `json:"deliveredPerSec"`
	P50Ms                float64 `json:"p50Ms"`
	P99Ms                float64 `json:"p99Ms"`
	CPUUsPerDelivery     float64 `json:"cpuUsPerDelivery"`
	RelayCPUPct          float64 `json:"relayCpuPct"`
	RSSIdleMB            float64 `json:"rssIdleMB"`
	RSSMB                float64 `json:"rssMB"`
	BytesUpPerKeystroke  float64 `json:"bytesUpPerKeystroke"`
	BytesDownPerDelivery float64 `json:"bytesDownPerDelivery"`
	GeneratorCPUPct      float64 `json:"generatorCpuPct"`
	GeneratorLagP99Ms    float64 `json:"generatorLagP99Ms"`
	Loadavg              float64 `json:"loadavg"`
}

func relayCommand() *cobra.Command {
	var l load
	cmd := &cobra.Command{Use: "relay", Short: "Measure a relay under typing"}
	cmd.Flags().IntVar(&l.Docs, "docs", 1, "documents")
	cmd.Flags().IntVar(&l.Clients, "clients", 2, "typists in each document")
	cmd.Flags().Float64Var(&l.Rate, "rate", 5, "keys a second from each typist")
	cmd.Flags().Float64Var(&l.Seconds, "seconds", 6, "seconds to measure")
	cmd.Flags().Float64Var(&l.warmup, "warmup", 2, "seconds of typing before that")
	return withSite(cmd, func(s site) error {
		result, err := l.run(s)
		if err != nil {
			return err
		}
		return printJSON(result)
	})
}

type loadClient struct {
	doc       wire.ID
	socket    *socket
	latencies []time.Duration // of what it was delivered
}

type keystroke struct {
	author  *loadClient
	message []byte
	due     time.Duration
	sentAt  atomic.Int64 // since the start; zero during the warm-up
}

// typing is one run. It is an open loop: no typist waits for the relay.
type typing struct {
	typists   []*loadClient
	schedule  []*keystroke
	keys      map[uint64]*keystroke // by mark
	start     time.Time
	traffic   traffic
	delivered atomic.Int64
}

// mark tells records apart by some bytes of their signatures.
func mark(sealed []byte) uint64 { return binary.LittleEndian.Uint64(sealed[len(sealed)-16:]) }

// prepare seals every record, and gives each typist a random phase.
func (l load) prepare() (*typing, error) {
	t := &typing{keys: map[uint64]*keystroke{}}
	for range l.Docs {
		link, err := wire.NewLink("http://127.0.0.1")
		if err != nil {
			return nil, err
		}
		keys, err := seal.KeysOf(link, rand.Reader)
		if err != nil {
			return nil, err
		}
		for range l.Clients {
			author := &loadClient{doc: link.ID()}
			t.typists = append(t.typists, author)
			for n := mathrand.Float64(); n/l.Rate < l.warmup+l.Seconds; n++ {
				sealed, err := keys.Seal(seal.Header{Purpose: seal.Change}, make([]byte, changeSize))
				if err != nil {
					return nil, err
				}
				k := &keystroke{author: author, due: seconds(n / l.Rate)}
				k.message = frame.Frame{Kind: frame.Record, N: uint64(n) + 1, Data: sealed}.Append(nil)
				t.schedule, t.keys[mark(sealed)] = append(t.schedule, k), k
			}
		}
	}
	slices.SortFunc(t.schedule, func(a, b *keystroke) int { return cmp.Compare(a.due, b.due) })
	return t, nil
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

func (l load) run(s site) (relayResult, error) {
	r := relayResult{Peer: "quire", Persist: true, load: l}
	if l.Docs < 1 || l.Clients < 2 || l.Rate <= 0 || l.Rate*l.Seconds < 1 || l.warmup < 0 {
		return r, errors.New("the load needs a document, two clients, and time for a key from each")
	}
	t, err := l.prepare()
	if err != nil {
		return r, err
	}
	relay, err := s.serve("")
	if err != nil {
		return r, err
	}
	defer relay.kill()
	idle, err := usageOf(relay.cmd.Process.Pid)
	if err != nil {
		return r, err
	}
	for _, me := range t.typists {
		me.socket, err = join(relay.address, me.doc, &t.traffic)
		if err != nil {
			return r, err
		}
	}
	var readers sync.WaitGroup
	t.start = time.Now().Add(300 * time.Millisecond)
	for _, me := range t.typists {
		readers.Go(func() { t.listen(me) })
	}
	err = t.measure(&r, relay)
	relay.kill()
	readers.Wait()
	var latencies []time.Duration
	for _, me := range t.typists {
		latencies = append(latencies, me.latencies...)
	}
	r.RSSIdleMB, r.P50Ms, r.P99Ms = idle.rssMB, quantile(latencies, 0.5), quantile(latencies, 0.99)
	return r, err
}

func (t *typing) listen(me *loadClient) {
	for err := error(nil); err == nil; {
		before, now := len(me.latencies), time.Duration(0)
		err = me.socket.receive(func(f frame.Frame) {
			if f.Kind != frame.Record {
				return
			}
			if now == 0 {
				now = time.Since(t.start)
			}
			if k := t.keys[mark(f.Data)]; k.author != me && k.sentAt.Load() != 0 {
				me.latencies = append(me.latencies, now-time.Duration(k.sentAt.Load()))
			}
		})
		t.delivered.Add(int64(len(me.latencies) - before))
	}
	_ = me.socket.Close()
}

// play sends keys when they are due, and returns how late each was.
func (t *typing) play(keys []*keystroke, measured bool) (lags []time.Duration, err error) {
	for _, k := range keys {
		time.Sleep(k.due - time.Since(t.start))
		if now := time.Since(t.start); measured {
			k.sentAt.Store(int64(now))
			lags = append(lags, now-k.due)
		}
		if err := k.author.socket.send(k.message); err != nil {
			return nil, err
		}
	}
	return lags, nil
}

type counters struct {
	at         time.Time
	relay, own usage
	up, down   float64
}

func (t *typing) count(relay *child) (counters, error) {
	theirs, err := usageOf(relay.cmd.Process.Pid)
	own, ownErr := usageOf(os.Getpid())
	return counters{time.Now(), theirs, own, float64(t.traffic.up.Load()), float64(t.traffic.down.Load())}, cmp.Or(err, ownErr)
}

func (t *typing) measure(r *relayResult, relay *child) error {
	warm := slices.IndexFunc(t.schedule, func(k *keystroke) bool { return k.due >= seconds(r.warmup) })
	_, warmErr := t.play(t.schedule[:warm], false)
	before, beforeErr := t.count(relay)
	lags, playErr := t.play(t.schedule[warm:], true)
	expected := len(lags) * (r.Clients - 1)
	await(30*time.Second, func() bool { return int(t.delivered.Load()) >= expected })
	after, afterErr := t.count(relay)
	delivered := float64(t.delivered.Load())
	if err := cmp.Or(warmErr, beforeErr, playErr, afterErr); err != nil {
		return err
	} else if delivered == 0 {
		return errors.New("the relay delivered nothing")
	}
	elapsed, cpu := max(r.Seconds, after.at.Sub(before.at).Seconds()), after.relay.cpuUs-before.relay.cpuUs
	r.Keystrokes, r.Undelivered, r.DeliveredPerSec = len(lags), expected-int(delivered), int(delivered/elapsed)
	r.CPUUsPerDelivery, r.RelayCPUPct, r.RSSMB = round(cpu/delivered), round(cpu/elapsed/1e4), after.relay.rssMB
	r.BytesUpPerKeystroke = round((after.up - before.up) / float64(len(lags)))
	r.BytesDownPerDelivery = round((after.down - before.down) / delivered)
	r.GeneratorCPUPct = round((after.own.cpuUs - before.own.cpuUs) / elapsed / 1e4)
	r.GeneratorLagP99Ms, r.Loadavg = quantile(lags, 0.99), firstNumber("/proc/loadavg")
	return nil
}

// await reports whether done came true in time.
func await(limit time.Duration, done func() bool) bool {
	for deadline := time.Now().Add(limit); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

func quantile(times []time.Duration, q float64) float64 {
	if len(times) == 0 {
		return 0
	}
	slices.Sort(times)
	return milliseconds(times[int(q*float64(len(times)-1))])
}
