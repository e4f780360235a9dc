//go:build unix

package compat

import (
	"os"
	"strings"
	"testing"
)

// A folder needs nothing new of its relay, so this one is 1.0's.
func TestTheReleaseRefusesAFoldersLinkUntilItIsUpgraded(t *testing.T) {
	t.Parallel()
	relay, host, guest := release.user(t, "relay").StartRelay(), today.user(t, "hanna"), release.user(t, "gustav")
	if err := os.Mkdir(host.Path("harbour"), 0o700); err != nil {
		t.Fatal(err)
	}
	host.WriteFile("harbour/"+notes, "one\n")
	edit := strings.TrimSpace(host.Succeed("share", "harbour", "--relay", relay.URL, "--detach"))
	view := strings.TrimSpace(host.Succeed("link", "harbour", "--view"))
	for _, link := range []string{edit, view} {
		wantRefused(t, guest, "made by a newer Quire; upgrade", "join", link, "--detach")
		wantRefused(t, guest, "made by a newer Quire; upgrade", "cat", link)
	}
	if left, err := os.ReadDir(guest.Dir); err != nil || len(left) > 0 {
		t.Errorf("the refusals left %v, %v", left, err)
	}
	upgrade(guest)
	guest.Succeed("join", edit, "--detach")
	guest.WaitForFile("harbour/"+notes, "one\n")
}
