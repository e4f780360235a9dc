package workspace

import (
	"cmp"
	"fmt"
	"net"
	"path/filepath"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
)

// share makes a link, and starts the document's new history under it.
func (d *Driver) share(s document.Share) document.Event {
	d.conn.relay.stop() // of a link that has ended
	link, err := d.newLink()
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

func (d *Driver) newLink() (record.Link, error) {
	sharing, listen := d.workspace.Sharing, ""
	if sharing.Relay == "" {
		address := cmp.Or(sharing.Listen, "127.0.0.1:0")
		if sharing.LAN && sharing.Listen == "" {
			address = "0.0.0.0:0"
		}
		var err error
		listen, err = d.conn.relay.listen(address, d.store.JournalFolder())
		if err != nil {
			return record.Link{}, err
		}
		sharing.Relay = "http://" + dialAddress(listen, lanAddress())
	}
	link, err := wire.NewLink(sharing.Relay)
	return record.Link{URL: link.String(), Listen: listen}, err
}

// MoveRelay moves a shared file's built-in relay to the address that is asked for.
// The link keeps its secret. It fails if the move is to or from a relay server,
// and does nothing if the file is not shared, or is already shared as asked.
func (w *Workspace) MoveRelay(path string, asked document.Reach) error {
	s, _, err := w.openStore(document.Request{Path: path})
	if err != nil {
		return err
	}
	defer s.Close()
	old := s.Link()
	link, err := wire.ParseLink(old.URL)
	if err != nil || asked == (document.Reach{}) {
		return nil //nolint:nilerr // a file with no link has nothing to move
	}
	if there, err := link.WithRelay(asked.Relay); err == nil && there == link {
		return nil
	}
	if asked.Relay != "" || old.Listen == "" {
		return fmt.Errorf("%s is shared on %s already; end that link with quire share --stop", filepath.Base(path), link.Relay())
	}
	_, port, _ := net.SplitHostPort(old.Listen)
	if asked.Listen == "" {
		asked.Listen = net.JoinHostPort("0.0.0.0", port)
	}
	if dialAddress(asked.Listen, "") == dialAddress(old.Listen, "") {
		return nil
	}
	var r builtInRelay
	defer r.close()
	listen, err := r.listen(asked.Listen, s.JournalFolder())
	if err != nil {
		return err
	}
	link, err = link.WithRelay("http://" + dialAddress(listen, lanAddress()))
	if err != nil {
		return err
	}
	return s.Relink(record.Link{URL: link.String(), Listen: listen})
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
