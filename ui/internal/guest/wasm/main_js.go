// Command wasm is the page's editor, as WebAssembly. It gives the page the global object quireEngine, which engine.ts describes.
package main

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"runtime/debug"
	"strings"
	"syscall/js"

	"quire/collab/peer"
	"quire/collab/wire"
	"quire/ui/internal/guest"
	"quire/ui/internal/guest/browser"
)

func main() {
	debug.SetGCPercent(400) // a collection stops the page's only thread
	browser.Export("quireEngine", map[string]browser.Func{"identify": identify, "join": join})
}

// identify returns the name under which a link's share is kept. That gives nothing away of its secret.
func identify(args []js.Value) js.Value {
	link, err := wire.ParseLink(args[0].String())
	if err != nil {
		return browser.Object(browser.Fields{"problem": js.ValueOf(guest.Explain(err))})
	}
	_, secret, _ := strings.Cut(link.String(), "#")
	sum := sha256.Sum256([]byte("quire page " + secret))
	return browser.Object(browser.Fields{"key": js.ValueOf(hex.EncodeToString(sum[:16]))})
}

// A page is the object that join is given: its settings, its store, and the functions that it wants called.
type page struct{ js.Value }

func (p page) Records() (records [][]byte) {
	kept := p.Get("records")
	for i := range kept.Length() {
		records = append(records, browser.Bytes(kept.Index(i)))
	}
	return records
}

func (p page) Add(record []byte, own bool) { p.Call("add", browser.Array(record), own) }

func (p page) Replace(records [][]byte) {
	all := js.Global().Get("Array").New()
	for _, record := range records {
		all.Call("push", browser.Array(record))
	}
	p.Call("replace", all)
}

func join(args []js.Value) js.Value {
	p := page{args[0]}
	go func() {
		o := peer.Options{Name: p.Get("name").String(), Store: p, Waiting: func(string) { p.Call("waiting") }}
		copy(o.Device[:], browser.Bytes(p.Get("device")))
		link, err := wire.ParseLink(p.Get("link").String())
		var g *guest.Guest
		if err == nil {
			g, err = guest.Join(context.Background(), link, o)
		}
		if err == nil {
			err = serve(g, p)
		}
		p.Call("stopped", guest.Explain(err))
	}()
	return js.Undefined()
}

// serve hands the page its session, and then tells it of news, once for each merge.
func serve(g *guest.Guest, p page) error {
	merged := make(chan struct{}, 1)
	do := func(args []js.Value) js.Value {
		var r guest.Request
		_ = json.Unmarshal([]byte(args[0].String()), &r) // Do refuses what is left of a bad one
		r.Data = browser.Bytes(args[1])
		u := g.Do(r)
		if r.Do == "merge" && len(merged) == 0 {
			merged <- struct{}{}
		}
		update, _ := json.Marshal(u) // it cannot fail
		return browser.Object(browser.Fields{"update": js.ValueOf(string(update)), "data": browser.Array(u.Data)})
	}
	receive := func(args []js.Value) js.Value {
		_ = g.Receive(browser.Bytes(args[0])) // the relay will bring it too
		return js.Undefined()
	}
	leave := func([]js.Value) js.Value {
		g.Close()
		return js.Undefined()
	}
	p.Call("joined", browser.Methods(map[string]browser.Func{"do": do, "receive": receive, "leave": leave}))
	for range merged {
		if err := g.Wait(context.Background()); err != nil {
			return err
		}
		p.Call("news")
	}
	return nil
}
