package peer_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"quire/collab/client"
	"quire/collab/peer"
	"quire/collab/wire"
	"quire/piece"
)

// A reviewer is a peer with its threads, and a copy of the preview that is kept only by following it.
type reviewer struct {
	*peer.Peer
	t      *testing.T
	r      *peer.Review
	mirror *piece.Table
}

func review(t *testing.T, link wire.Link, o peer.Options) *reviewer {
	t.Helper()
	v := &reviewer{t: t}
	o.Review = true
	v.Peer = join(t, link, o)
	v.r = v.Review()
	v.mirror = piece.NewTable(v.r.Preview())
	v.r.Follow(func(e piece.Edit) { check(t, v.mirror.Apply(e)) })
	v.sync()
	return v
}

func (v *reviewer) sync() {
	v.t.Helper()
	check(v.t, v.r.Sync(patience(v.t)))
}

// outline has a line for each thread: its status, the words at its place, and what was said.
func (v *reviewer) outline() string {
	var lines []string
	for _, t := range v.r.Threads() {
		line := fmt.Sprintf("%s %s [%s] %s", t.Status, t.Kind, v.Text().Slice(t.At.From, t.At.To), t.Text)
		for _, r := range t.Replies {
			line += " / " + r.Author + ": " + r.Text
		}
		lines = append(lines, strings.TrimSpace(line+" "+t.Trouble))
	}
	return strings.Join(lines, "\n")
}

// sees waits for a preview, and for some threads.
func (v *reviewer) sees(preview string, threads ...string) {
	v.t.Helper()
	for v.Merge(); v.r.Preview().String() != preview || v.outline() != strings.Join(threads, "\n"); v.Merge() {
		if err := v.Wait(patience(v.t)); err != nil {
			v.t.Fatalf("%v, with the preview %q and the threads\n%s", err, v.r.Preview(), v.outline())
		}
	}
	if followed := v.mirror.Snapshot().String(); followed != preview {
		v.t.Fatalf("the follower has %q, and the preview is %q", followed, preview)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestCommentsReachEveryLinkWithThreads(t *testing.T) {
	link := shared(t, "one two\n")
	ann, cy := review(t, link, peer.Options{Name: "ann"}), review(t, link.Comment(), peer.Options{Name: "cy"})
	id := must(cy.r.Comment(4, 7, "why?"))
	check(t, ann.Edit(piece.Edit{Text: "zero "}))
	ann.sees("zero one two\n", "open comment [two] why?")
	check(t, ann.r.Reply(id, "because"), cy.r.Reword(id, "why two?"))
	for _, v := range []*reviewer{ann, cy, review(t, link.ViewThreads(), peer.Options{})} {
		v.sees("zero one two\n", "open comment [two] why two? / ann: because")
		if thread := v.r.Threads()[0]; thread.Mine != (v == cy) || thread.Replies[0].Mine != (v == ann) {
			t.Errorf("the wrong remarks are mine in %+v", thread)
		}
	}
	check(t, cy.r.Resolve(id), ann.r.Withdraw(ann.r.Threads()[0].Replies[0].ID))
	ann.sees("zero one two\n", "resolved comment [two] why two?")
	check(t, ann.r.Reopen(id), ann.Edit(piece.Edit{From: 8, To: 12}))
	cy.sees("zero one\n", "open comment [] why two? its words are gone")
	review(t, link.View(), peer.Options{}).sees("zero one\n")
}

func TestSuggestionsAreAcceptedRejectedAndUndone(t *testing.T) {
	link := shared(t, "one two\n")
	ann, ben, cy := review(t, link, peer.Options{}), review(t, link, peer.Options{}), review(t, link.Comment(), peer.Options{})
	first, second := must(cy.r.Suggest(0, 3, "1", "shorter")), must(cy.r.Suggest(4, 7, "2", ""))
	for _, v := range []*reviewer{ann, ben} {
		v.sees("one1 two2\n", "open suggestion [one] shorter", "open suggestion [two]")
	}
	got := ann.r.Threads()[1]
	if places := []peer.Range{got.At, got.Shown, got.Added, {ann.r.ToPreview(4), ann.r.ToText(9)}}; !slices.Equal(places, []peer.Range{{4, 7}, {5, 8}, {8, 9}, {5, 7}}) {
		t.Errorf("its places are %v", places)
	}
	check(t, errorOf(ann.r.Accept(first)), errorOf(ben.r.Accept(first)), ben.r.Resolve(second))
	cy.sees("1 two\n", "accepted suggestion [1] shorter", "rejected suggestion [two]")
	check(t, ben.Undo(), ben.Undo())
	cy.sees("one1 two2\n", "open suggestion [one] shorter", "open suggestion [two]")
	check(t, ben.Redo())
	ann.sees("1 two2\n", "accepted suggestion [1] shorter", "open suggestion [two]")
}

func TestKeysBecomeOneSuggestionWhileChangesWait(t *testing.T) {
	link := shared(t, "one two\n")
	ann, cy := review(t, link, peer.Options{}), review(t, link.Comment(), peer.Options{})
	check(t, ann.Edit(piece.Edit{Text: "zero "}), ann.Sync(patience(t)), cy.Wait(patience(t)))
	at := must(cy.r.EditPreview(peer.Draft{Edits: []piece.Edit{{From: 4, To: 7}}, Positions: []int{4}}))[0]
	for _, key := range "six" {
		at = must(cy.r.EditPreview(peer.Draft{Edits: []piece.Edit{{From: at, To: at, Text: string(key)}}, Positions: []int{at + 1}, Join: true}))[0]
	}
	check(t, errorOf(cy.r.EditPreview(peer.Draft{Edits: []piece.Edit{{To: 3, Key: "bold", Value: "1"}}})))
	if cy.Text().String() != "one two\n" || cy.r.Preview().String() != "one twosix\n" || at != 10 {
		t.Fatalf("the text is %q, and the preview %q, with the cursor at %d", cy.Text(), cy.r.Preview(), at)
	}
	ann.sees("zero one twosix\n", "open suggestion [one]", "open suggestion [two]")
	if formats := ann.r.Threads()[0].Formats; formats["bold"] != "1" || ann.r.Preview().PropsAt(5).Get("bold") != "1" {
		t.Errorf("the formats are %v", formats)
	}
	check(t, cy.Undo(), cy.Undo())
	ann.sees("zero one two\n")
	if err := cy.Undo(); !errors.Is(err, peer.ErrNothingToUndo) {
		t.Errorf("a third undo gave %v", err)
	}
}

func TestOfflineWorkCollidesAndIsSettled(t *testing.T) {
	link, line := shared(t, "pay 48500 now\n"), &cable{}
	ann, ben := review(t, link, peer.Options{Name: "ann"}), review(t, link, peer.Options{Name: "ben", Transport: line})
	line.set(true)
	check(t, ann.Edit(piece.Edit{From: 4, To: 9, Text: "52000"}), ann.Sync(patience(t)))
	check(t, ben.Edit(piece.Edit{From: 4, To: 9, Text: "45000"}), errorOf(ben.r.Comment(0, 3, "offline")))
	line.set(false)
	for _, v := range []*reviewer{ben, ann} {
		await(t, v.Peer, func() bool { return len(v.r.Threads()) == 2 && v.Text().Len() == 19 })
	}
	collision := ann.r.Threads()[1]
	if want := []peer.Side{{"ann", "52000"}, {"ben", "45000"}}; collision.Kind != peer.Collision || !reflect.DeepEqual(collision.Sides, want) {
		t.Fatalf("the thread is %+v", collision)
	}
	check(t, ann.r.Settle(collision.ID, peer.KeepSecond))
	ben.sees("pay 45000 now\n", "open comment [pay] offline", "resolved collision [45000]")
}

func TestADeviceCanReviseItsEarlierRemarks(t *testing.T) {
	link, own := shared(t, "one\n").Comment(), peer.Options{Device: [32]byte{1}}
	before := review(t, link, own)
	id := must(before.r.Comment(0, 3, "first"))
	before.sync()
	before.Close()
	stranger := review(t, link, peer.Options{})
	if stranger.r.Reword(id, "forged") == nil {
		t.Error("a stranger has changed it")
	}
	check(t, review(t, link, own).r.Reword(id, "second"))
	stranger.sees("one\n", "open comment [one] second")
}

func TestReviewRefusals(t *testing.T) {
	link := shared(t, "one\n")
	ann, cy, viewer := review(t, link, peer.Options{}), review(t, link.Comment(), peer.Options{}), review(t, link.ViewThreads(), peer.Options{})
	id := must(cy.r.Suggest(0, 3, "1", ""))
	ann.sees("one1\n", "open suggestion [one]")
	viewer.sees("one1\n", "open suggestion [one]")
	for name, err := range map[string]error{
		"a commenter's edit": cy.Edit(piece.Edit{Text: "x"}), "a commenter's accepting": errorOf(cy.r.Accept(id)),
		"a viewer's reply": viewer.r.Reply(id, "x"), "a viewer's draft": errorOf(viewer.r.EditPreview(peer.Draft{Edits: []piece.Edit{{Text: "x"}}})),
		"a range past the end": errorOf(ann.r.Comment(2, 9, "x")), "a range that runs backwards": errorOf(ann.r.Suggest(3, -1, "x", "")),
		"a draft past the end": errorOf(ann.r.EditPreview(peer.Draft{Edits: []piece.Edit{{From: 9, To: 9, Text: "x"}}})),
		"no words":             errorOf(ann.r.Comment(0, 3, " ")), "too many words": errorOf(ann.r.Comment(0, 3, strings.Repeat("x", 1<<20))),
		"an unknown id": ann.r.Reply("nothing", "x"), "one unknown id of two": errorOf(ann.r.Accept(id, "nothing")),
		"an unknown choice": ann.r.Settle(id, 7), "settling a suggestion": ann.r.Settle(id, peer.KeepBoth),
	} {
		if err == nil {
			t.Errorf("%s was allowed", name)
		}
	}
	ann.sees("one1\n", "open suggestion [one]")
	ann.Close()
	if err := ann.r.Reply(id, "x"); !errors.Is(err, peer.ErrClosed) || len(ann.r.Threads()) != 1 {
		t.Errorf("a reply after Close gave %v", err)
	}
}

// A oneSocket is a Transport that lets only the first connection through.
type oneSocket struct {
	cable
	first sync.Once
	asked chan struct{} // told of the others
}

func (o *oneSocket) Connect(ctx context.Context, url string) (socket peer.Socket, err error) {
	err = errors.New("only one socket")
	o.first.Do(func() { socket, err = o.cable.Connect(ctx, url) })
	if err != nil {
		select {
		case o.asked <- struct{}{}:
		default:
		}
	}
	return socket, err
}

func TestTheTextNeedsNoReviewLog(t *testing.T) {
	link := shared(t, "one\n")
	plain, unreachable := &oneSocket{asked: make(chan struct{}, 1)}, &oneSocket{asked: make(chan struct{}, 1)}
	old := join(t, link, peer.Options{Transport: plain, Device: [32]byte{1}})
	cutOff, ended := join(t, link, peer.Options{Transport: unreachable, Review: true}), review(t, link, peer.Options{})
	<-unreachable.asked

	log, _ := link.Review()
	line := client.Dial(log, client.Options{})
	defer line.Close()
	line.End()
	for range line.Events() { // until it has ended
	}
	late := join(t, link, peer.Options{Review: true})
	if err := late.Review().Sync(patience(t)); err == nil || errorOf(late.Review().Comment(0, 3, "lost")) == nil {
		t.Errorf("with an ended review log, a sync gave %v", err)
	}
	for _, p := range []*peer.Peer{old, cutOff, ended.Peer, late} {
		check(t, p.Edit(piece.Edit{Text: "x"}), p.Sync(patience(t)))
	}
	awaitText(t, old, "xxxxone\n")
	if old.Review() != nil || len(plain.asked) > 0 {
		t.Error("a peer that did not ask for threads has them, or a second socket")
	}
}
