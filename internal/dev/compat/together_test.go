//go:build unix

package compat

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"quire/collab/client"
	"quire/collab/wire"
	"quire/internal/dev/ptytest"
)

// A meeting is two people of different versions, who have the notes under one link.
type meeting struct {
	relay       *ptytest.Relay
	host, guest *ptytest.User
	guests      version // what the guest runs
	link        string
}

// meet runs a test with each version as the one that shares, on each version's relay.
func meet(t *testing.T, text string, test func(*testing.T, meeting)) {
	t.Parallel()
	for _, relay := range []version{release, today} {
		for _, host := range []version{release, today} {
			t.Run(fmt.Sprintf("relay=%s,host=%s", relay, host), func(t *testing.T) {
				t.Parallel()
				m := meeting{relay: relay.user(t, "relay").StartRelay(), guests: host.other()}
				m.host, m.guest = host.user(t, "hanna"), m.guests.user(t, "gustav")
				m.link = share(m.host, m.relay, text)
				m.guest.Succeed("join", m.link, "--detach")
				m.guest.WaitForFile(notes, text)
				test(t, m)
			})
		}
	}
}

func TestSyncViewAndStop(t *testing.T) {
	meet(t, "one\ntwo\n", func(t *testing.T, m meeting) {
		viewer := m.guests.user(t, "viewer")
		viewer.Succeed("join", strings.TrimSpace(m.host.Succeed("link", notes, "--view")), "--detach")
		replace(m.host, "one", "one héllo")
		syncsTo(t, "one héllo\ntwo\n", m.guest)
		replace(m.guest, "two", "世界")
		const text = "one héllo\n世界\n"
		syncsTo(t, text, m.host, viewer)
		wantAuthors(t, m.host, notes, "hanna gustav")
		wantAuthors(t, m.guest, notes, "hanna gustav")

		viewer.WriteFile(notes, "mine\n")
		wantRefused(t, viewer, "view-only", "sync", notes)
		syncsTo(t, text, m.host)

		m.host.Succeed("share", notes, "--stop")
		wantRefused(t, m.guest, "has been ended", "sync", notes)
		wantRefused(t, m.guest, "has been ended", "cat", m.link)
		wantPrinted(t, m.guest, text, "cat", notes)
	})
}

func TestLiveEditors(t *testing.T) {
	meet(t, "middle\n", func(t *testing.T, m meeting) {
		a, b := m.host.Edit(notes), m.guest.Edit(notes)
		a.WaitFor("gustav")
		b.WaitFor("hanna")
		a.Type("left ")
		b.WaitFor("left middle")
		b.Press("End")
		b.Type(" right")
		for _, pair := range [][2]*ptytest.Term{{a, b}, {b, a}} {
			own, peer := pair[0], pair[1]
			own.WaitFor("left middle right")
			peer.WaitUntil(func() bool {
				x, y, _ := own.Cursor()
				return peer.Cell(x, y).Bg != nil && peer.Cell(x+1, y).Bg == nil
			})
		}
		m.host.WaitForFile(notes, "left middle right\n")
		m.guest.WaitForFile(notes, "left middle right\n")
		m.host.Succeed("share", notes, "--stop")
		b.WaitFor("Sharing has ended")
	})
}

// Both insert at one place, where the versions agree only if they break the tie
// alike, and one inserts in what the other deletes.
func TestOfflineEditsMerge(t *testing.T) {
	meet(t, "|\ndoomed\nend\n", func(t *testing.T, m meeting) {
		m.relay.Kill()
		a, b := m.host.Edit(notes), m.guest.Edit(notes)
		a.Press("Ctrl+Home")
		a.Type("apple")
		a.Press("Down", "Home", "Shift+End", "Backspace")
		b.Press("Ctrl+Home")
		b.Type("birch")
		b.Press("Down", "End", "Left", "Left")
		b.Type("KEPT")
		m.host.WaitForFile(notes, "apple|\n\nend\n")
		m.guest.WaitForFile(notes, "birch|\ndoomKEPTed\nend\n")
		a.Leave("Ctrl+Q")
		b.Leave("Ctrl+Q")

		m.relay.Restart()
		m.host.Succeed("sync", notes)
		m.guest.Succeed("sync", notes)
		merged := m.guest.ReadFile(notes)
		if merged != "applebirch|\nKEPT\nend\n" && merged != "birchapple|\nKEPT\nend\n" {
			t.Fatalf("the merge is %q", merged)
		}
		syncsTo(t, merged, m.host)
	})
}

// outgrowLog writes before "end" until the relay asks for a snapshot, which only this user can give.
func outgrowLog(t *testing.T, u *ptytest.User, link string) {
	t.Helper()
	noise := make([]byte, 300<<10) // over the relay's 256 KiB, however it is compressed
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	replace(u, "end\n", hex.EncodeToString(noise)+"\nend\n")
	parsed, err := wire.ParseLink(link)
	if err != nil {
		t.Fatal(err)
	}
	line := client.Dial(parsed, client.Options{})
	defer line.Close()
	var first client.Event
	ptytest.Poll(func() bool {
		select {
		case first = <-line.Events():
			return true
		default:
			return false
		}
	})
	if first.Kind != client.Message || first.At.Seq < 2 {
		t.Fatalf("a newcomer starts with %q at %d, want a snapshot", first.Kind, first.At.Seq)
	}
}

func TestJoinFromSnapshot(t *testing.T) {
	meet(t, "top\n\nend\n", func(t *testing.T, m meeting) {
		outgrowLog(t, m.host, m.link)
		text := m.host.ReadFile(notes)
		newcomer := m.guests.user(t, "newcomer")
		newcomer.Succeed("join", m.link, "--detach")
		newcomer.WaitForFile(notes, text)
		wantPrinted(t, newcomer, "top\n\nend\n", "cat", notes, "--at", "0")
		replace(newcomer, "top", "new top")
		syncsTo(t, "new "+text, m.host, m.guest)
	})
}
