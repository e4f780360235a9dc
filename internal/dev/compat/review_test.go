//go:build unix

package compat

import (
	"strings"
	"testing"
)

// Review needs nothing new of its relay, so this one is 1.0's.
func TestTheReleaseGoesOnEditingBesideAReview(t *testing.T) {
	t.Parallel()
	relay, host, guest, reviewer := release.user(t, "relay").StartRelay(), today.user(t, "hanna"), release.user(t, "gustav"), today.user(t, "rita")
	host.WriteFile(notes, "one colr\n")
	guest.Succeed("join", strings.TrimSpace(host.Succeed("share", notes, "--relay", relay.URL, "--detach")), "--detach")
	comment := strings.TrimSpace(host.Succeed("link", notes, "--comment"))
	wantRefused(t, guest, "made by a newer Quire; upgrade", "join", comment, "other.txt", "--detach")
	reviewer.Succeed("join", comment, "--detach")
	id := strings.TrimSpace(reviewer.Succeed("review", notes, "--on", "colr", "--suggest", "colour"))

	guest.WriteFile(notes, "zero\none colr\n")
	guest.Succeed("sync", notes)
	host.Succeed("review", notes, "--accept", id)
	guest.Succeed("sync", notes)
	guest.WaitForFile(notes, "zero\none colour\n")
}
