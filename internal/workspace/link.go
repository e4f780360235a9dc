package workspace

import (
	"cmp"
	"fmt"
	"net"
	"path/filepath"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// share makes a link, and starts the document's new history under it.
func (d *Driver) share(s document.Share) document.Event {
	d.conn.relay.stop() // of a link that has ended
	link, err := newLink(cmp.Or(s.Reach, d.workspace.Sharing), &d.conn.relay, d.store.JournalFolder(), false)
	var e document.Event
	if err == nil {
		e, err = d.store.Share(s, link)
	}
	if err != nil {
		d.conn.relay.stop()
		e.NotShared = err.Error()
	}
	return e
}

// newLink makes a link. If that needs the built-in relay, it starts it, with its data in a journal's folder.
func newLink(reach document.Reach, relay *builtInRelay, dir journal.Folder, ofFolder bool) (record.Link, error) {
	listen := ""
	if reach.Relay == "" {
		address := cmp.Or(reach.Listen, "127.0.0.1:0")
		if reach.LAN && reach.Listen == "" {
			address = "0.0.0.0:0"
		}
		var err error
		listen, err = relay.listen(address, dir)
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

// MoveRelay moves a share's built-in relay to the address that is asked for.
// The link keeps its secret. It fails if the move is to or from a relay server,
// and does nothing if the path is not shared, or is already shared as asked.
func (w *Workspace) MoveRelay(path string, asked document.Reach) error {
	return w.relink(path, func(old record.Link, dir journal.Folder) (record.Link, error) {
		link, err := wire.ParseLink(old.URL)
		if err != nil || asked == (document.Reach{}) {
			return old, nil //nolint:nilerr // with no link there is nothing to move
		}
		if there, err := link.WithRelay(asked.Relay); err == nil && there == link {
			return old, nil
		}
		if asked.Relay != "" || old.Listen == "" {
			return old, fmt.Errorf("%s is shared on %s already; end that link with quire share --stop", filepath.Base(path), link.Relay())
		}
		_, port, _ := net.SplitHostPort(old.Listen)
		asked.Listen = cmp.Or(asked.Listen, net.JoinHostPort("0.0.0.0", port))
		if dialAddress(asked.Listen, "") == dialAddress(old.Listen, "") {
			return old, nil
		}
		var r builtInRelay
		defer r.close()
		listen, err := r.listen(asked.Listen, dir)
		if err != nil {
			return old, err
		}
		link, err = link.WithRelay("http://" + dialAddress(listen, lanAddress()))
		return record.Link{URL: link.String(), Listen: listen}, err
	})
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
