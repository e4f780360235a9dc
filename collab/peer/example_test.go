package peer_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"time"

	"quire/collab/peer"
	"quire/collab/wire"
	"quire/piece"
	"quire/server"
)

func Example() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	link, done := sharedByAnn(ctx, "world\n") // a link such as quire share prints; see wire.ParseLink
	defer done()

	p, err := peer.Join(ctx, link, peer.Options{Name: "bot"})
	if err != nil {
		log.Panic(err)
	}
	defer p.Close()
	fmt.Print(p.Text())

	err = errors.Join(p.Edit(piece.Edit{Text: "hello, "}), p.Edit(piece.Edit{Text: "oops "}), p.Undo(), p.Sync(ctx))
	if err != nil {
		log.Panic(err)
	}
	fmt.Print(p.Text())
	// Output:
	// world
	// hello, world
}

func ExampleReview() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	link, done := sharedByAnn(ctx, "teh end\n")
	defer done()

	linter := must(peer.Join(ctx, link.Comment(), peer.Options{Name: "linter", Review: true}))
	defer linter.Close()
	must(linter.Review().Suggest(0, 3, "the", "A typo."))
	if err := linter.Review().Sync(ctx); err != nil {
		log.Panic(err)
	}

	editor := must(peer.Join(ctx, link, peer.Options{Name: "ben", Review: true}))
	defer editor.Close()
	if err := editor.Review().Sync(ctx); err != nil {
		log.Panic(err)
	}
	for _, t := range editor.Review().Threads() {
		fmt.Printf("%s: %q for %q. %s\n", t.Author, t.Replacement, t.Quote, t.Text)
		must(editor.Review().Accept(t.ID))
	}
	fmt.Print(editor.Text())
	// Output:
	// linter: "the" for "teh". A typo.
	// the end
}

// sharedByAnn mounts a relay in a web server, and shares a text there.
func sharedByAnn(ctx context.Context, text string) (link wire.Link, done func()) {
	data := must(os.MkdirTemp("", "relay"))
	relay := must(server.NewHandler(server.Config{Data: data}))
	routes := http.NewServeMux()
	routes.Handle("/quire/", relay)
	site := httptest.NewServer(routes)

	link = must(wire.NewLink(site.URL + "/quire"))
	must(peer.Create(ctx, link, "notes.txt", piece.FromString(text), peer.Options{Name: "ann"})).Close()
	return link, func() {
		site.Close()
		_ = errors.Join(relay.Close(), os.RemoveAll(data))
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}
