package relaylink

import (
	"cmp"
	"fmt"
	"net"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// NewLink makes a link. If that needs the built-in relay, it starts it, with its data in a journal's folder.
func (b *BuiltInRelay) NewLink(reach document.Reach, dir journal.Folder, ofFolder bool) (record.Link, error) {
	listen := ""
	if reach.Relay == "" {
		address := cmp.Or(reach.Listen, "127.0.0.1:0")
		if reach.LAN && reach.Listen == "" {
			address = "0.0.0.0:0"
		}
		var err error
		listen, err = b.Listen(address, dir)
		if err != nil {
			return record.Link{}, err
		}
		reach.Relay = "http://" + dialAddress(listen, lanAddress())
	}
	link, err := wire.NewLink(reach.Relay)
	if ofFolder {
		link = link.AsFolder()
	}
	return record.Link{URL: link.String(), Listen: listen}, err
}

// Readdress returns the link of a share with a name, once its built-in relay is at the address that is asked for.
func Readdress(old record.Link, asked document.Reach, dir journal.Folder, name string) (record.Link, error) {
	link, err := wire.ParseLink(old.URL)
	if err != nil || asked == (document.Reach{}) {
		return old, nil //nolint:nilerr // with no link there is nothing to move
	}
	if there, err := link.WithRelay(asked.Relay); err == nil && there == link {
		return old, nil
	}
	if asked.Relay != "" || old.Listen == "" {
		return old, fmt.Errorf("%s is shared on %s already; end that link with quire share --stop", name, link.Relay())
	}
	_, port, _ := net.SplitHostPort(old.Listen)
	asked.Listen = cmp.Or(asked.Listen, net.JoinHostPort("0.0.0.0", port))
	if dialAddress(asked.Listen, "") == dialAddress(old.Listen, "") {
		return old, nil
	}
	var r BuiltInRelay
	defer r.Close()
	listen, err := r.Listen(asked.Listen, dir)
	if err != nil {
		return old, err
	}
	link, err = link.WithRelay("http://" + dialAddress(listen, lanAddress()))
	return record.Link{URL: link.String(), Listen: listen}, err
}

// addressOf returns a link as this machine dials it.
func addressOf(stored record.Link) (wire.Link, error) {
	link, err := wire.ParseLink(stored.URL)
	if err != nil || stored.Listen == "" {
		return link, err
	}
	return link.WithRelay("http://" + dialAddress(stored.Listen, "127.0.0.1"))
}

// dialAddress returns an address to dial, with host in place of "every interface".
func dialAddress(listen, host string) string {
	bound, port, _ := net.SplitHostPort(listen)
	if ip := net.ParseIP(bound); bound == "" || ip != nil && ip.IsUnspecified() {
		return net.JoinHostPort(host, port)
	}
	return listen
}

// lanAddress returns this machine's address on its network, or else loopback.
func lanAddress() string {
	addresses, _ := net.InterfaceAddrs() // after an error there are none
	for _, a := range addresses {
		if n, ok := a.(*net.IPNet); ok && n.IP.To4() != nil && n.IP.IsGlobalUnicast() {
			return n.IP.String()
		}
	}
	return "127.0.0.1"
}
