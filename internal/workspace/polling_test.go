package workspace

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/share/report"
	"quire/internal/workspace/syncer"
)

func TestAFolderWithNoWatchesIsPolled(t *testing.T) {
	t.Parallel()
	ctx, d := testContext(t), newFixture(t, "")
	root := filepath.Join(filepath.Dir(d.path), "shared")
	must(t, os.MkdirAll(filepath.Join(root, "sub"), 0o700))
	must(t, os.WriteFile(filepath.Join(root, "sub", "a.txt"), []byte("one\n"), 0o600))
	shared, err := d.workspace.ShareFolder(ctx, root, document.Reach{}, syncer.Options{Tell: func(string) {}})
	must(t, err)
	shared.Close()

	var told []string
	sent := map[string]bool{}
	opened, err := d.workspace.OpenShare(root, true, FolderHooks{
		Tell:     func(n record.Notice) { told = append(told, n.Text) },
		Transfer: func(transfer report.Transfer) { sent[transfer.String()] = true },
	})
	must(t, err)
	defer opened.Close()
	folder := opened.(*FolderDriver)
	folder.watch.Close() // it now refuses every folder; to use up the real watches would harm other programs
	must(t, folder.Until(ctx, func() (bool, error) { return folder.Synced(), folder.Failure() }))

	must(t, os.WriteFile(filepath.Join(root, "sub", "a.txt"), []byte("one\ntwo\n"), 0o600))
	must(t, os.WriteFile(filepath.Join(root, "sub", "b.txt"), []byte("new\n"), 0o600))
	must(t, folder.Until(ctx, func() (bool, error) { return sent["changed sub/a.txt"] && sent["added sub/b.txt"], folder.Failure() }))
	if len(told) != 1 || !strings.Contains(told[0], "no watches left") || !strings.Contains(told[0], "checked every few seconds") {
		t.Errorf("the user was told %q", told)
	}
}
