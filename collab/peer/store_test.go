package peer_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"quire/collab/peer"
	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/share/tree"
	"quire/piece"
	"quire/undo"
)

// A shelf is a Store in memory.
type shelf struct {
	mu      sync.Mutex
	records [][]byte
	own     [][]byte
	read    int // records, by the last peer to open
}

func (s *shelf) Records() [][]byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.read = len(s.records)
	return slices.Clone(s.records)
}

func (s *shelf) Add(record []byte, own bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.records = append(s.records, record)
	if own {
		s.own = append(s.own, record)
	}
}

func (s *shelf) Replace(records [][]byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.records = append(records, s.records[s.read:]...)
}

func (s *shelf) ownRecords() [][]byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.own)
}

func keeping(s *shelf, line *cable) peer.Options {
	return peer.Options{Name: "guest", Store: s, Transport: line, Review: true, Device: [32]byte{7}}
}

func typeOut(t *testing.T, p *peer.Peer, at int, words string) {
	t.Helper()
	for i := range len(words) {
		check(t, p.Edit(piece.Edit{From: at + i, To: at + i, Text: words[i : i+1]}))
	}
}

func TestUnsentWorkOutlivesItsPeer(t *testing.T) {
	for name, words := range map[string]string{"a few records": "offline ", "enough to replace": strings.Repeat("offline ", 40)} {
		t.Run(name, func(t *testing.T) {
			link, kept, line := shared(t, "end\n"), &shelf{}, &cable{}
			host, first := review(t, link, peer.Options{}), join(t, link, keeping(kept, line))
			typeOut(t, first, 0, "sent ")
			check(t, first.Review().Sync(patience(t)))
			line.set(true)
			typeOut(t, first, 5, words)
			must(first.Review().Comment(0, 4, "Was it?"))
			first.Close()

			for range 2 { // the second reads what the first has replaced
				again := join(t, link, keeping(kept, line))
				if got := again.Text().String(); got != "sent "+words+"end\n" || len(again.Review().Threads()) != 1 || again.Connection().Unsent != len(words) {
					t.Fatalf("with no relay it has %q, %d threads and %+v", got, len(again.Review().Threads()), again.Connection())
				} else if !errors.Is(again.Undo(), peer.ErrNothingToUndo) {
					t.Error("it undid an earlier peer's step")
				}
				again.Close()
			}
			if len(kept.records) > 200 {
				t.Errorf("%d records are kept", len(kept.records))
			}
			line.set(false)
			check(t, join(t, link, keeping(kept, line)).Review().Sync(patience(t)))
			await(t, host.Peer, func() bool { return host.Text().String() == "sent "+words+"end\n" && len(host.r.Threads()) == 1 })
		})
	}
}

func TestKeptWorkThatMetAnothersIsACollision(t *testing.T) {
	link, kept, line := shared(t, "It costs 48,500 in all.\n"), &shelf{}, &cable{}
	host, first := join(t, link, peer.Options{}), join(t, link, keeping(kept, line))
	line.set(true)
	check(t, first.Edit(piece.Edit{From: 9, To: 15, Text: "52,000"}), host.Edit(piece.Edit{From: 9, To: 15, Text: "45,000"}), host.Sync(patience(t)))
	first.Close()
	line.set(false)
	again := join(t, link, keeping(kept, line))
	await(t, again, func() bool { return len(again.Review().Threads()) > 0 })
	if got := again.Review().Threads()[0]; got.Kind != peer.Collision || got.Sides[0].Text != "52,000" || got.Sides[1].Text != "45,000" {
		t.Errorf("it opened %+v", got)
	}
}

func TestPeersOfOneStoreSeeEachOtherWithNoRelay(t *testing.T) {
	link, kept, line := shared(t, "\n"), &shelf{}, &cable{}
	a, b := join(t, link, keeping(kept, line)), join(t, link, keeping(kept, line))
	line.set(true)
	typeOut(t, a, 0, "one")
	must(a.Review().Comment(0, 3, "Two?"))
	for _, record := range kept.own {
		check(t, b.Receive(record))
	}
	await(t, b, func() bool { return b.Text().String() == "one\n" && len(b.Review().Threads()) == 1 })
	a.Close()
	line.set(false)
	check(t, b.Sync(patience(t)))
	if got := join(t, link, peer.Options{}).Text().String(); got != "one\n" {
		t.Errorf("the relay has %q", got)
	}
}

func TestWhatIsNewSinceAnEarlierPeer(t *testing.T) {
	link, kept := shared(t, "one two\n"), &shelf{}
	host, first := review(t, link, peer.Options{Name: "host"}), join(t, link, keeping(kept, &cable{}))
	if len(first.Unseen()) > 0 {
		t.Error("a newcomer has news")
	}
	first.MarkSeen()
	first.Close()
	check(t, host.Edit(piece.Edit{From: 4, To: 7, Text: "three"}))
	must(host.r.Comment(0, 3, "Why?"))
	host.sync()
	again := join(t, link, keeping(kept, &cable{}))
	check(t, again.Review().Sync(patience(t)))
	if got := again.Unseen(); len(got) != 1 || got[0].Range != (peer.Range{From: 4, To: 9}) || got[0].Author != "host" || got[0].Deleted != "two" || !again.Review().Threads()[0].Unseen {
		t.Errorf("the news is %+v, and the threads %+v", got, again.Review().Threads())
	}
}

func TestAStoreThatIsDamagedOrNewer(t *testing.T) {
	link, kept := shared(t, "whole\n"), &shelf{}
	join(t, link, keeping(kept, &cable{})).Close()
	kept.records[0] = kept.records[0][:len(kept.records[0])-3]
	awaitText(t, join(t, link, keeping(kept, &cable{})), "whole\n")
	if _, err := peer.Join(patience(t), link, keeping(&shelf{records: [][]byte{{2, 'L'}}}, &cable{})); err == nil || !strings.Contains(err.Error(), "newer") {
		t.Errorf("a newer record gave %v", err)
	}
}

func TestAShareThatIsTooLarge(t *testing.T) {
	if _, err := peer.Join(patience(t), shared(t, strings.Repeat("long ", 1000)), peer.Options{MaxSize: 2000}); !errors.Is(err, peer.ErrTooLarge) {
		t.Errorf("it gave %v", err)
	}
}

func TestTheSampleOfAStoreOpens(t *testing.T) {
	kept := &shelf{}
	for line := range bytes.FieldsSeq(must(os.ReadFile("../../testdata/peer/store-v1.hex"))) {
		kept.records = append(kept.records, must(hex.DecodeString(string(line))))
	}
	p := join(t, must(wire.LinkFromSecret("http://127.0.0.1:1", [16]byte{1})), keeping(kept, &cable{cut: true}))
	threads := p.Review().Threads()
	if p.Text().String() != "sent, unsent: end\n" || p.Connection().Unsent != 1 || len(threads) != 1 || threads[0].Quote != "sent" || len(p.Unseen()) > 0 {
		t.Errorf("it has %q, %+v and %+v", p.Text(), p.Connection(), threads)
	}
}

func TestDamageDoesNotMakeEveryPeerKeepTheLogAgain(t *testing.T) {
	eachKind(t, func(t *testing.T, _ *relay, link wire.Link) {
		kept := &shelf{records: [][]byte{{1, 'O', 'L', 1}, {1, 'L'}, {1, 'S', 9}}}
		appendTo(t, link, []byte("L\x01 is no payload"))
		appendTo(t, link, (&tree.Part{File: fileA, Text: []byte("L\x01 nor is this")}).Append(tree.Start("")))
		o := peer.Options{Store: kept}
		first, text := visit(t, link, o)
		typeOut(t, text, 0, strings.Repeat("x", 200))
		check(t, text.Sync(patience(t)))
		first.Close()
		for range 2 {
			again, text := visit(t, link, o)
			check(t, text.Sync(patience(t)))
			again.Close()
			if len(kept.records) != 5 || text.Text().Len() != 200 { // those three, the log, and its own work
				t.Errorf("%d records are kept, with %d bytes of text", len(kept.records), text.Text().Len())
			}
		}
	})
}

func TestANewerPayloadStopsThePeerAndSparesItsStore(t *testing.T) {
	eachKind(t, func(t *testing.T, _ *relay, link wire.Link) {
		kept, line := &shelf{}, &cable{}
		first, text := visit(t, link, keeping(kept, line))
		line.set(true)
		typeOut(t, text, 0, "mine")
		first.Close()
		appendTo(t, link, map[bool][]byte{false: {'W', 9, 0}, true: {'F', 9, 0}}[link.IsFolder()])
		for range 2 {
			_, text = visit(t, link, keeping(kept, &cable{}))
			if err := text.Sync(patience(t)); !errors.Is(err, undo.ErrNewer) || text.Text().String() != "mine" {
				t.Errorf("it gave %v, with %q", err, text.Text())
			}
		}
	})
}

func TestOnlyWhatIsNewCountsTowardsMaxSize(t *testing.T) {
	eachKind(t, func(t *testing.T, _ *relay, link wire.Link) {
		o := peer.Options{Store: &shelf{}, MaxSize: 2000}
		for range 2 {
			s, text := visit(t, link, o)
			for range 40 {
				check(t, text.Edit(piece.Edit{Text: "x"}), text.Sync(patience(t)))
			}
			s.Close()
		}
		line := &cable{}
		o.Transport = line
		_, text := visit(t, link, o)
		_, host := visit(t, link, peer.Options{})
		line.set(true)
		check(t, text.Edit(piece.Edit{Text: "unsent"}), host.Edit(piece.Edit{Text: strings.Repeat("y", 2000)}), host.Sync(patience(t)))
		line.set(false)
		check(t, text.Sync(patience(t)), host.Edit(piece.Edit{Text: "z"}))
		awaitState(t, text, peer.Stopped)
		_, text = visit(t, link, o)
		if err := text.Sync(patience(t)); !errors.Is(err, peer.ErrTooLarge) || text.Text().Len() != 2086 {
			t.Errorf("it gave %v, with %d bytes", err, text.Text().Len())
		}
	})
}

func TestAFolderHoldsNothingOfWhatWasTooLarge(t *testing.T) {
	link := newRelay(t).folder()
	d := joinFolder(t, link, peer.Options{MaxSize: 2000})
	add := new(tree.File).Next(tree.Op{Kind: tree.Add, Path: "d.txt"})
	payload := (&tree.Part{File: tree.ID{4}, Ops: []tree.Op{add}, Text: whole("d.txt", "")}).Append(tree.Start(""))
	appendTo(t, link, (&tree.Part{File: fileA, Text: undo.Encode(letters(7, 2000))}).Append(payload))
	awaitState(t, d, peer.Stopped)
	if text, files := must(d.Open(fileA.String())).Text(), d.Files(); text.Len() != 0 || len(files) != 3 {
		t.Errorf("it has a text of %d bytes, and the files %v", text.Len(), files)
	}
	wantStored(t, link, strings.Repeat("y", 2000))
}

// letters returns a replica's first change, which inserts so many.
func letters(replica uint64, n int) []undo.Change {
	return []undo.Change{{ID: undo.ID{Replica: replica}, Ops: []undo.Op{{Kind: undo.Insert, Len: n, Text: strings.Repeat("y", n)}}}}
}

func TestWhatOnePayloadHasTwiceCountsOnce(t *testing.T) {
	link, part := newRelay(t).folder(), tree.Part{File: fileA, Text: undo.Encode(letters(7, 1200))}
	appendTo(t, link, part.Append(part.Append(tree.Start(""))))
	if _, text := visit(t, link, peer.Options{MaxSize: 2000}); text.Text().Len() != 1200 {
		t.Errorf("it has %d bytes", text.Text().Len())
	}
}

func TestALogThatStartsAfreshGivesNoMoreRoom(t *testing.T) {
	r, line := newRelay(t), &cable{}
	link := r.text("")
	appendTo(t, link, undo.Encode(letters(7, 1)))
	p := join(t, link, peer.Options{MaxSize: 2000, Transport: line})
	line.set(true)
	awaitState(t, p, peer.Offline)
	r.restart(t.TempDir())
	snapshot := must(participant.ReadPayload(whole("a.txt", "")))
	snapshot.Changes = append(letters(7, 1), letters(8, 3000)...)
	appendTo(t, link, snapshot.Encode())
	line.set(false)
	if err := p.Sync(patience(t)); !errors.Is(err, peer.ErrTooLarge) || p.Text().Len() != 1 {
		t.Errorf("it gave %v, with %d bytes", err, p.Text().Len())
	}
}

func TestWorkThatAnotherPeerOfTheStoreLeftCanCollide(t *testing.T) {
	link, kept, line := newRelay(t).text("It costs 48,500 in all.\n"), &shelf{}, &cable{}
	host, leaves, stays := join(t, link, peer.Options{}), join(t, link, keeping(kept, line)), join(t, link, keeping(kept, line))
	line.set(true)
	awaitState(t, stays, peer.Offline)
	check(t, leaves.Edit(piece.Edit{From: 9, To: 15}), host.Edit(piece.Edit{From: 9, To: 15, Text: "45,000"}), host.Sync(patience(t)))
	typeOut(t, leaves, 9, "52,000")
	leaves.Close()
	for _, record := range kept.own {
		check(t, stays.Receive(record))
	}
	stays.Merge()
	line.set(false)
	await(t, stays, func() bool { return len(stays.Review().Threads()) > 0 })
	if got := stays.Review().Threads(); len(got) != 1 || got[0].Sides[0].Text != "52,000" || got[0].Sides[1].Text != "45,000" {
		t.Errorf("it opened %+v", got)
	}
}

func TestOnlyOwnWorkIsReceived(t *testing.T) {
	kept := &shelf{}
	p := join(t, newRelay(t).text(""), peer.Options{Store: kept})
	if err := p.Receive(kept.Records()[0]); err == nil {
		t.Error("it took a record of the log, which would change what it takes the relay to hold")
	}
}

func TestRecordsThatCannotBeFewerAreNotReplaced(t *testing.T) {
	link, kept, line := newRelay(t).text("a"), &shelf{}, &cable{}
	p := join(t, link, keeping(kept, line))
	line.set(true)
	for range 250 {
		must(p.Review().Comment(0, 1, "Why?"))
	}
	p.Close()
	before := kept.Records()
	join(t, link, keeping(kept, line))
	if !slices.EqualFunc(before, kept.Records(), bytes.Equal) {
		t.Error("opening wrote the whole share again")
	}
}
