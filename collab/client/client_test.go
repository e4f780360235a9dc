package client_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"quire/collab/client"
	"quire/collab/wire"
	"quire/server"
)

// Package server tests the line further, against a real relay.

func Example() {
	data, err := os.MkdirTemp("", "relay")
	if err != nil {
		log.Panic(err)
	}
	defer func() { _ = os.RemoveAll(data) }()
	relay, err := server.Listen(server.Config{Listen: "127.0.0.1:0", Data: data})
	if err != nil {
		log.Panic(err)
	}
	defer func() { _ = relay.Close() }()
	link, err := wire.NewLink(relay.URL())
	if err != nil {
		log.Panic(err)
	}

	line := client.Dial(link, client.Options{})
	for e := range line.Events() {
		switch {
		case e.Kind == client.CaughtUp && e.At.Seq == 0:
			line.Append([]byte("hello"))
		case e.Kind == client.Message:
			fmt.Println(e.At.Seq, string(e.Payload))
			line.Close()
		}
	}
	// Output: 1 hello
}

func TestOfflineSaysWhyAndKeepsTheSecret(t *testing.T) {
	other := httptest.NewServer(http.NotFoundHandler())
	link, err := wire.NewLink(other.URL)
	if err != nil {
		t.Fatal(err)
	}
	_, secret, _ := strings.Cut(link.String(), "#")
	for _, want := range []string{"no relay answers at " + other.URL, "cannot reach the relay at " + other.URL} {
		line := client.Dial(link, client.Options{})
		if e := <-line.Events(); e.Kind != client.Offline || !strings.HasPrefix(e.Reason, want) || strings.Contains(e.Reason, secret) {
			t.Errorf("got %+v, want %q", e, want)
		}
		line.Close()
		for range line.Events() { // it must close
			line.Append(nil)
		}
		other.Close()
	}
}
