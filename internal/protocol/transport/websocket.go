//go:build !js

package transport

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"time"

	"github.com/gorilla/websocket"

	"quire/internal/protocol/frame"
)

// handshakeLimit frees the goroutine of an attempt that the logic has given up.
const handshakeLimit = 15 * time.Second

// A notARelay is the HTTP status of a server that will not open a websocket.
type notARelay int

func (status notARelay) Error() string { return fmt.Sprintf("HTTP status %d", int(status)) }

type webSocket struct{ *websocket.Conn }

func connectWebsocket(ctx context.Context, url string) (Socket, error) {
	dialer, err := dialerFor("http" + strings.TrimPrefix(url, "ws"))
	if err != nil {
		return nil, err
	}
	conn, response, err := dialer.DialContext(ctx, url, nil)
	if response != nil {
		_ = response.Body.Close()
	}
	if errors.Is(err, websocket.ErrBadHandshake) && response != nil {
		return nil, notARelay(response.StatusCode)
	}
	if err != nil {
		return nil, err
	}
	conn.SetReadLimit(frame.MaxReply)
	return webSocket{conn}, nil
}

func (s webSocket) Read() ([]byte, error) {
	_, message, err := s.ReadMessage()
	return message, err
}

func (s webSocket) Write(message []byte) error {
	return s.WriteMessage(websocket.BinaryMessage, message)
}

// failure says why an attempt to connect has failed.
func failure(relay string, err error) string {
	if status, answered := errors.AsType[notARelay](err); answered {
		return fmt.Sprintf("no relay answers at %s (%v)", relay, status)
	}
	if errors.Is(err, errBadProxy) {
		return err.Error()
	}
	return fmt.Sprintf("cannot reach the relay at %s: %v", relay, cause(err))
}

// cause strips the operation and address that package net puts before an error.
// What is left is the same at every attempt, so that an owner can tell news.
func cause(err error) error {
	if e, ok := errors.AsType[x509.CertificateInvalidError](err); ok && e.Reason == x509.Expired {
		return errors.New("its certificate has expired, or this machine's clock is wrong")
	}
	if _, ok := errors.AsType[x509.UnknownAuthorityError](err); ok {
		return errors.New("its certificate is not trusted here; name its authority in SSL_CERT_FILE")
	}
	if e, ok := errors.AsType[*net.DNSError](err); ok {
		return fmt.Errorf("cannot look up %s", e.Name)
	}
	if e, ok := errors.AsType[*os.SyscallError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*net.OpError](err); ok {
		return e.Err
	}
	return err
}
