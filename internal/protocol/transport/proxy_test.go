//go:build !js

package transport

import (
	"bytes"
	"io"
	"net"
	"net/url"
	"testing"
)

func TestASocksProxyIsGivenTheRelaysName(t *testing.T) {
	for _, scheme := range []string{"socks5", "socks5h"} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		want, asked := []byte("\x05\x01\x00\x03\x0drelay.invalid\x00\x50"), make(chan []byte, 1)
		go func() {
			request := make([]byte, len(want))
			if conn, err := listener.Accept(); err == nil {
				_, _ = io.ReadFull(conn, make([]byte, 3)) // the greeting
				_, _ = conn.Write([]byte{5, 0})
				_, _ = io.ReadFull(conn, request)
				_ = conn.Close()
			}
			asked <- request
		}()
		_, _, err = dialerThrough(&url.URL{Scheme: scheme, Host: listener.Addr().String()}).Dial("ws://relay.invalid/socket", nil) //nolint:bodyclose // the proxy hangs up
		_ = listener.Close()
		if got := <-asked; !bytes.Equal(got, want) {
			t.Errorf("%s: the proxy was asked %q, and the dialer said %v", scheme, got, err)
		}
	}
}

func TestASocksProxyHasItsUsualPort(t *testing.T) {
	if got, _ := dialerThrough(&url.URL{Scheme: "socks5h", Host: "[::1]"}).Proxy(nil); got.Host != "[::1]:1080" {
		t.Errorf("got %s", got)
	}
}
