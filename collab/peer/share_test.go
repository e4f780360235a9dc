package peer_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quire/collab/peer"
	"quire/collab/wire"
	"quire/piece"
)

func TestUnsentWorkFollowsTwoMoves(t *testing.T) {
	eachKind(t, func(t *testing.T, _ *relay, link wire.Link) {
		for _, roleOf := range []func(wire.Link) wire.Link{wire.Link.Comment, func(l wire.Link) wire.Link { return l }} {
			line, role := &cable{}, roleOf(link)
			s, text := visit(t, role, keeping(&shelf{}, line))
			line.set(true)
			if role.CanEdit() {
				typeOut(t, text, 0, "mine")
			}
			must(text.Review().Suggest(0, 0, "ours", ""))
			link = move(t, move(t, link, role), role)
			line.set(false)
			await(t, s, func() bool { return text.Link().ID() == link.ID() && s.Connection().State == peer.Synced })
			_, host := visit(t, link, peer.Options{Review: true})
			check(t, host.Review().Sync(patience(t)))
			if got, want := host.Review().Preview().String(), text.Review().Preview().String(); got != want || text.Link().CanEdit() != role.CanEdit() {
				t.Errorf("the new link has %q, not %q", got, want)
			}
			await(t, host, func() bool { return len(host.Others()) == 1 })
			s.Close()
			host.Close()
		}
	})
}

func TestThreadsThatCannotBeSentAreNotSynced(t *testing.T) {
	link, line := newRelay(t).text("a"), &cable{}
	p := join(t, link.Comment(), keeping(&shelf{}, line))
	line.set(true)
	must(p.Review().Suggest(0, 1, "b", ""))
	threads, _ := link.Review()
	end(t, threads, nil)
	line.set(false)
	if err := p.Review().Sync(patience(t)); err == nil || p.Connection().State != peer.Offline || p.Connection().Reason != err.Error() {
		t.Errorf("it gave %v, and is %+v", err, p.Connection())
	}
}

func TestWaitingIsToldOnlyOfTrouble(t *testing.T) {
	line := &cable{cut: true}
	join(t, newRelay(t).text(""), peer.Options{Transport: line, Waiting: func(reason string) {
		if line.set(false); reason == "" {
			t.Error("it was told no reason")
		}
	}})
}

func TestAPeerThatWasAwayReadsASnapshot(t *testing.T) {
	link, kept, line := newRelay(t).text(""), &shelf{}, &cable{}
	host, first := join(t, link, peer.Options{}), join(t, link, keeping(kept, line))
	line.set(true)
	typeOut(t, first, 0, "mine")
	first.Close()
	noise := make([]byte, 300<<10)
	for i := range 9 { // enough for two snapshots, after which the log's start is dropped
		_, _ = rand.NewChaCha8([32]byte{byte(i)}).Read(noise)
		check(t, host.Edit(piece.Edit{To: host.Text().Len(), Text: string(noise)}), host.Sync(patience(t)))
	}
	check(t, host.Edit(piece.Edit{To: host.Text().Len()}), host.Sync(patience(t)))
	again := join(t, link, keeping(kept, &cable{}))
	check(t, again.Sync(patience(t)))
	again.Close()
	awaitText(t, host, "mine")
	if p := join(t, link, keeping(kept, &cable{cut: true})); p.Text().String() != "mine" || p.Connection().Unsent > 0 {
		t.Errorf("the store has %d bytes, and %+v", p.Text().Len(), p.Connection())
	}
}

// A tab is one of several peers on one store.
type tab struct {
	source
	line  cable
	heard int // of the store's own records
}

func openTab(t *testing.T, link wire.Link, kept *shelf, cut bool) *tab {
	b := &tab{line: cable{cut: cut}, heard: len(kept.ownRecords())}
	if link.IsFolder() {
		b.source = joinFolder(t, link, keeping(kept, &b.line))
	} else {
		b.source = join(t, link, keeping(kept, &b.line))
	}
	return b
}

func (b *tab) text(n int) *peer.Peer {
	if d, is := b.source.(*peer.Folder); is {
		return must(d.Open(d.Files()[n].ID))
	}
	return b.source.(*peer.Peer)
}

func (b *tab) hear(t *testing.T, kept *shelf) {
	for _, record := range kept.ownRecords()[b.heard:] {
		check(t, b.Receive(record))
		b.heard++
	}
}

// written returns the lines of its texts, and its comments.
func (b *tab) written(t *testing.T) (all []string) {
	for _, p := range slices.Compact([]*peer.Peer{b.text(0), b.text(1)}) {
		check(t, p.Review().Sync(patience(t)))
		all = slices.AppendSeq(all, strings.Lines(p.Text().String()))
		for _, thread := range p.Review().Threads() {
			if thread.Kind == peer.Comment {
				all = append(all, thread.Text)
			}
		}
	}
	return slices.Sorted(slices.Values(all))
}

func TestNothingIsLostOrDoubled(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			eachKind(t, func(t *testing.T, r *relay, link wire.Link) { tabsAtRandom(t, r, link, rand.New(rand.NewPCG(seed, 0))) })
		})
	}
}

var seeds = flag.Int("seeds", 3, "how many random runs to make")

func tabsAtRandom(t *testing.T, r *relay, link wire.Link, random *rand.Rand) {
	kept, backup := &shelf{}, r.backUp()
	tabs := []*tab{openTab(t, link, kept, false), openTab(t, link, kept, false), openTab(t, link, kept, false)}
	var want []string
	for range 400 {
		i, words := random.IntN(len(tabs)), fmt.Sprintf("%x\n", random.Uint64())
		switch b, n := tabs[i], random.IntN(100); {
		case n < 55:
			check(t, b.text(n%2).Edit(piece.Edit{Text: words}))
			want = append(want, words)
		case n < 60:
			must(b.text(n%2).Review().Comment(0, 0, strings.TrimSpace(words)))
			want = append(want, strings.TrimSpace(words))
		case n < 70:
			b.Merge()
		case n < 80:
			b.hear(t, kept)
		case n < 85:
			b.line.set(n%2 == 0)
		case n < 93:
			b.Close()
			tabs[i] = openTab(t, link, kept, n%4 == 0)
		case n < 97:
			b.Close()
			tabs[i] = openTab(t, link, kept, false)
			awaitState(t, tabs[i], peer.Synced)
		case n < 98:
			backup = r.backUp()
		case n < 99 || link.IsFolder():
			r.restart(backup)
		default:
			r.restart(t.TempDir())
		}
	}
	tabs[1].Close()
	tabs[2].Close()
	last := tabs[0]
	if random.IntN(2) == 0 {
		last.Close()
		last = openTab(t, link, kept, true)
	}
	last.hear(t, kept)
	last.line.set(true) // or it might not know yet that the relay has restarted
	awaitState(t, last, peer.Offline)
	last.line.set(false)
	awaitState(t, last, peer.Synced)
	slices.Sort(want)
	newcomer := openTab(t, link, &shelf{}, false)
	if got := newcomer.written(t); !slices.Equal(got, want) {
		t.Errorf("of %d lines and comments, a newcomer reads %d", len(want), len(got))
	}
	if d, is := last.source.(*peer.Folder); is && string(must(d.Read(fileC.String()))) != "\x00" {
		t.Error("the store has lost the binary file")
	}
}
