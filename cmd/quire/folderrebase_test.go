//go:build unix

package main

import "testing"

func TestAPauseNamesARebase(t *testing.T) {
	t.Parallel()
	u, _, _ := folderSharers(t, map[string]string{"a.txt": proposal})
	git(t, u, "-C", "text", "init", "-q", "-b", "main")
	git(t, u, "-C", "text", "add", ".")
	git(t, u, "-C", "text", "commit", "-q", "-m", "first")
	succeed(t, u, "sync", "text")
	git(t, u, "-C", "text", "-c", "sequence.editor=sed -i.old s/^pick/edit/", "rebase", "-q", "-i", "--root")
	refuse(t, u, 1, "git is in the middle of a rebase. Finish it", "sync", "text")
	start(u, "text/a.txt").WaitFor("rebase")
	git(t, u, "-C", "text", "rebase", "--continue")
	succeed(t, u, "sync", "text")
}
