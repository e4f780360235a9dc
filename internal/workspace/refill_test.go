package workspace

import (
	"strings"
	"testing"

	"quire/internal/storage/journal"
	"quire/internal/workspace/relaylink"
)

func TestCommenterWhoIsFirstAtAnEmptyRelaySendsOnceItIsRefilled(t *testing.T) {
	d := newFixture(t, "old\n")
	editor := d.open()
	link := editor.share()
	theirs := joined(t, link.Comment())
	editor.close()

	var empty relaylink.BuiltInRelay
	_, err := empty.Listen(strings.TrimPrefix(link.Relay(), "http://"), journal.Folder(t.TempDir()))
	must(t, err)
	defer empty.Close()
	commenter := theirs.open()
	commenter.await(commenter.Share().Stranded)
	_, err = commenter.Review().Comment(0, 3, "why?")
	must(t, err)
	commenter.await(commenter.Review().Stored)
	editor = d.open()
	editor.await(editor.synced)
	commenter.await(func() bool { return commenter.Review().Unsent == 0 })
	editor.await(func() bool { return editor.Review().Open() == 1 })
}
