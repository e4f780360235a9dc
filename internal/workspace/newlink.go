package workspace

import (
	"cmp"
	"net"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
)

// share makes a link, and starts the document's new history under it.
func (h *Driver) share(s document.Share) document.Event {
	h.stopBuiltIn() // of a link that has ended
	link, err := h.newLink()
	var e document.Event
	if err == nil {
		e, err = h.keeper.Share(s, link)
	}
	if err != nil {
		h.stopBuiltIn()
		e.NotShared = err.Error()
	}
	return e
}

func (h *Driver) newLink() (record.Link, error) {
	sharing, listen := h.env.Sharing, ""
	if sharing.Relay == "" {
		address := cmp.Or(sharing.Listen, "127.0.0.1:0")
		if sharing.LAN && sharing.Listen == "" {
			address = "0.0.0.0:0"
		}
		var err error
		if listen, err = h.listen(address, h.keeper.JournalFolder()); err != nil {
			return record.Link{}, err
		}
		sharing.Relay = "http://" + reachable(listen, lanAddress())
	}
	link, err := wire.NewLink(sharing.Relay)
	return record.Link{URL: link.String(), Listen: listen}, err
}

// reachable returns an address to dial, with host in place of "every interface".
func reachable(listen, host string) string {
	bound, port, _ := net.SplitHostPort(listen)
	if ip := net.ParseIP(bound); bound == "" || ip != nil && ip.IsUnspecified() {
		return net.JoinHostPort(host, port)
	}
	return listen
}

// lanAddress returns this machine's address on its network, or else loopback.
func lanAddress() string {
	addresses, _ := net.InterfaceAddrs() // none is an answer too
	for _, a := range addresses {
		if n, ok := a.(*net.IPNet); ok && n.IP.To4() != nil && n.IP.IsGlobalUnicast() {
			return n.IP.String()
		}
	}
	return "127.0.0.1"
}
