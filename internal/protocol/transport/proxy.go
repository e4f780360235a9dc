//go:build !js

package transport

import (
	"bufio"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"

	"github.com/gorilla/websocket"
)

var errBadProxy = errors.New("cannot use the proxy in HTTP_PROXY or HTTPS_PROXY; check its address")

// dialerFor returns a dialer that obeys HTTP_PROXY, HTTPS_PROXY and NO_PROXY.
func dialerFor(relay string) (*websocket.Dialer, error) {
	address, err := url.Parse(relay)
	if err != nil {
		return nil, err
	}
	proxy, err := http.ProxyFromEnvironment(&http.Request{URL: address})
	if err != nil { // it may quote a password
		return nil, errBadProxy
	}
	return dialerThrough(proxy), nil
}

// dialerThrough returns a dialer that uses a proxy, unless that is nil.
func dialerThrough(proxy *url.URL) *websocket.Dialer {
	dialer := &websocket.Dialer{HandshakeTimeout: handshakeLimit}
	switch {
	case proxy == nil:
	case proxy.Scheme == "http" || proxy.Scheme == "https":
		// The library's own tunnel lacks TLS, and panics at a refusal that has no reason phrase.
		dialer.NetDialContext = func(ctx context.Context, _, target string) (net.Conn, error) {
			conn, err := tunnel(ctx, proxy, target)
			if err != nil {
				return nil, errors.New("the proxy at " + proxy.Host + ": " + cause(err).Error())
			}
			return conn, nil
		}
	case proxy.Scheme == "socks5" || proxy.Scheme == "socks5h":
		// To net/http they are one. The library knows only the first, and not its port.
		dialer.Proxy = http.ProxyURL(&url.URL{Scheme: "socks5", User: proxy.User, Host: net.JoinHostPort(proxy.Hostname(), cmp.Or(proxy.Port(), "1080"))})
	default:
		dialer.Proxy = http.ProxyURL(proxy)
	}
	return dialer
}

// tunnel has a proxy connect to target.
func tunnel(ctx context.Context, proxy *url.URL, target string) (net.Conn, error) {
	connect, port := new(net.Dialer).DialContext, "80"
	if proxy.Scheme == "https" {
		connect, port = new(tls.Dialer).DialContext, "443"
	}
	conn, err := connect(ctx, "tcp", net.JoinHostPort(proxy.Hostname(), cmp.Or(proxy.Port(), port)))
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if err := askForTunnel(conn, proxy.User, target); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

func askForTunnel(conn net.Conn, user *url.Userinfo, target string) error {
	request := &http.Request{Method: http.MethodConnect, URL: &url.URL{Opaque: target}, Host: target, Header: http.Header{}}
	if user != nil {
		password, _ := user.Password()
		request.Header.Set("Proxy-Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password)))
	}
	if err := request.Write(conn); err != nil {
		return err
	}
	// The relay never speaks first, so the buffer takes none of its bytes.
	response, err := http.ReadResponse(bufio.NewReader(conn), request) //nolint:bodyclose // the body is the tunnel
	if err == nil && response.StatusCode/100 != 2 {
		err = fmt.Errorf("it answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	return err
}
