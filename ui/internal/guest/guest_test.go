package guest_test

import (
	"cmp"
	"context"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"pgregory.net/rapid"

	"quire/collab/peer"
	"quire/collab/wire"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/server"
	"quire/ui/internal/guest"
	"quire/ui/internal/guest/units"
)

// A page holds a text as a browser's does, and knows of it only what its guest has answered.
type page struct {
	*guest.Guest
	t          rapid.TB
	text       []uint16
	selection  guest.Selection
	suggesting bool
}

func startRelay(t *testing.T) string {
	handler, err := server.NewHandler(server.Config{Data: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	web := httptest.NewServer(handler)
	t.Cleanup(func() { _ = handler.Close(); web.Close() })
	return web.URL
}

func visit(ctx context.Context, t rapid.TB, relay, name, text string) (*peer.Peer, *page) {
	link, _ := wire.NewLink(relay)
	host, err := peer.Create(ctx, link, name, piece.FromString(text), peer.Options{Review: true})
	if err != nil {
		t.Fatal(err)
	}
	g, err := guest.Join(ctx, link, peer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	context.AfterFunc(ctx, func() { host.Close(); g.Close() })
	p := &page{Guest: g, t: t}
	p.text = utf16.Encode([]rune(p.Do(guest.Request{Do: "open"}).Opened.Text))
	return host, p
}

func (p *page) ask(r guest.Request) guest.Update {
	r.Selections, r.Window, r.Suggesting = []guest.Selection{p.selection}, guest.Range{To: len(p.text)}, p.suggesting
	u := p.Do(r)
	for _, c := range u.Changes {
		before := len(p.text)
		p.text = slices.Replace(p.text, c.From, c.To, utf16.Encode([]rune(c.Insert))...)
		for _, pos := range []*int{&p.selection.Anchor, &p.selection.Head} {
			if *pos > c.From {
				*pos = max(c.From, *pos+len(p.text)-before)
			}
		}
	}
	if len(u.Selections) > 0 {
		p.selection = u.Selections[0]
	}
	return u
}

func (p *page) write(words string) {
	from, to := min(p.selection.Anchor, p.selection.Head), max(p.selection.Anchor, p.selection.Head)
	p.ask(guest.Request{Do: "type", Changes: []units.Change{{From: min(from, len(p.text)), To: min(to, len(p.text)), Insert: words}}})
}

// agree waits until the page's replica has its host's text, and demands that the page shows it as a new one would.
func (p *page) agree(ctx context.Context, host *peer.Peer) {
	for same := false; !same; {
		if err := cmp.Or(host.Sync(ctx), ctx.Err()); err != nil {
			p.t.Fatal(err)
		}
		state := p.ask(guest.Request{Do: "merge"}).Share.State
		text, _ := quirefile.Decode(p.Do(guest.Request{Do: "file"}).Data)
		same = state == "synced" && text.String() == host.Text().String()
		if !same {
			moment, cancel := context.WithTimeout(ctx, 10*time.Millisecond) // either may be the next to hear
			_ = p.Wait(moment)
			cancel()
		}
	}
	if got, want := string(utf16.Decode(p.text)), p.Do(guest.Request{Do: "open"}).Opened.Text; got != want {
		p.t.Fatalf("the page has %q, and should have %q", got, want)
	}
}

func TestManyEditsAtOnceReachThePage(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	host, p := visit(ctx, t, startRelay(t), "a.txt", strings.Repeat("é line\r\n", 1000))
	var edits []piece.Edit
	for line := 999; line >= 0; line-- {
		edits = append(edits, piece.Edit{From: 9 * line, To: 9*line + 2, Text: "😀"})
	}
	if err := host.Edit(edits...); err != nil {
		t.Fatal(err)
	}
	p.agree(ctx, host)
	p.write("\n")
	p.agree(ctx, host)
	if got := host.Text().String(); got != "\r\n"+strings.Repeat("😀 line\r\n", 1000) {
		t.Errorf("the text starts %.40q", got)
	}
}

func TestAnyRequestsKeepThePageEqualToThePreview(t *testing.T) {
	relay := startRelay(t)
	requests := []guest.Request{
		{Do: "enter"}, {Do: "line-break"}, {Do: "backspace"}, {Do: "undo"}, {Do: "redo"}, {Do: "step-cell"}, {Do: "end"}, {Do: "cut"}, {Do: "merge"},
		{Do: "paste", Value: "a\tb\nc\td\n"}, {Do: "toggle", Key: "bold", Value: "on"}, {Do: "link", Value: "example.org"}, {Do: "comment", Value: "Why?"},
		{Do: "paragraphs", Key: "list", Value: "number"}, {Do: "paragraphs", Key: "tick"}, {Do: "insert", Key: "note"}, {Do: "insert", Key: "table"},
		{Do: "insert", Key: "contents"}, {Do: "table", Key: "add-column"}, {Do: "table", Key: "delete-row"}, {Do: "accept"}, {Do: "unheard of"},
		{Do: "lines-up"}, {Do: "lines-down"}, {Do: "duplicate"}, {Do: "to-note"},
	}
	rapid.Check(t, func(t *rapid.T) {
		ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
		defer cancel()
		host, p := visit(ctx, t, relay, "a.quire", "Some first wörds.\nMore.")
		place := func() int { return rapid.IntRange(0, len(p.text)).Draw(t, "place") }
		for range 40 {
			switch r := rapid.SampledFrom(requests).Draw(t, "request"); rapid.IntRange(0, 6).Draw(t, "kind") {
			case 0:
				p.selection.Anchor = place()
				p.selection.Head = rapid.SampledFrom([]int{p.selection.Anchor, place()}).Draw(t, "head")
			case 1:
				p.write(rapid.SampledFrom([]string{"é", " ", "# ", "*"}).Draw(t, "typed"))
			case 2:
				p.suggesting = !p.suggesting
				_ = host.Edit(piece.Edit{Text: "her "})
			default:
				for _, thread := range *p.ask(guest.Request{Do: "threads"}).Threads {
					r.IDs = append(r.IDs, thread.ID)
				}
				look := p.ask(r).Look
				if look != nil && (look.To > len(p.text) || look.Lines[len(look.Lines)-1].To > len(p.text)) {
					t.Fatalf("the look reaches past %d units: %+v", len(p.text), look)
				}
			}
		}
		p.agree(ctx, host)
	})
}

func TestTypingGoesOnAfterWordsThatAreAccepted(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	host, p := visit(ctx, t, startRelay(t), "a.txt", "Hello.\n")
	p.selection, p.suggesting = guest.Selection{Anchor: 6, Head: 6}, true
	for _, words := range []string{" One", " two"} {
		p.write(words)
		for host.Merge(); len(host.Review().ThreadsIn(0, host.Text().Len())) == 0 && host.Wait(ctx) == nil; {
			host.Merge()
		}
		if _, err := host.Review().Accept(host.Review().ThreadsIn(0, host.Text().Len())[0].ID); err != nil {
			t.Fatal(err)
		}
		p.agree(ctx, host)
	}
	if got := host.Text().String(); got != "Hello. One two\n" {
		t.Errorf("the text is %q", got)
	}
}

// CodeMirror refuses an empty mark, and with it the whole answer, so its text would fall behind for good.
func TestAFormatOnPartOfACharacterMakesNoEmptyRun(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	host, p := visit(ctx, t, startRelay(t), "a.quire", "é\r\n")
	bold := piece.Edit{To: 1, Key: schema.Bold, Value: schema.On}
	if err := host.Edit(bold, piece.Edit{From: 2, To: 3, Key: bold.Key, Value: bold.Value}, piece.Edit{From: 4, To: 4, Text: "."}); err != nil {
		t.Fatal(err)
	}
	p.agree(ctx, host)
	for _, run := range p.ask(guest.Request{Do: "look"}).Look.Runs {
		if run.From == run.To {
			t.Errorf("a run is empty: %+v", run)
		}
	}
}

func TestTypingAfterADecisionIsAStepOfItsOwn(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	_, p := visit(ctx, t, startRelay(t), "a.txt", ". word\n")
	p.selection = guest.Selection{Anchor: 2, Head: 6}
	id := p.ask(guest.Request{Do: "comment", Value: "Why?"}).Value
	p.selection, p.suggesting = guest.Selection{}, true
	p.write("a")
	p.ask(guest.Request{Do: "resolve", IDs: []string{id}})
	p.write("b")
	if open := p.ask(guest.Request{Do: "undo"}).Look.Threads; len(open) != 1 || open[0].Replacement != "a" {
		t.Errorf("these are open: %+v", open)
	}
}

func TestDroppedLinesTakeTheFilesEnds(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	_, p := visit(ctx, t, startRelay(t), "a.txt", "last\r\n")
	p.ask(guest.Request{Do: "replace", Changes: []units.Change{{Insert: "one\r\ntwo\n"}}})
	if got := string(p.Do(guest.Request{Do: "bytes"}).Data); got != "one\r\ntwo\r\nlast\r\n" {
		t.Errorf("the text is %q", got)
	}
}
