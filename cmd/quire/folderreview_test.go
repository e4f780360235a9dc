//go:build unix

package main

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/png"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

// fileWithPicture returns a .quire file that has one, and no thread.
func fileWithPicture(t *testing.T) string {
	t.Helper()
	var picture bytes.Buffer
	noError(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 4, 4))))
	u := ptytest.NewUser(t, "maker")
	u.WriteFile("a.html", `<p>See <img alt="quay" src="data:image/png;base64,`+base64.StdEncoding.EncodeToString(picture.Bytes())+`"></p>`)
	succeed(t, u, "convert", "a.html", "a.quire")
	return u.ReadFile("a.quire")
}

func wantPicture(t *testing.T, u *ptytest.User, name string) {
	t.Helper()
	if file := u.ReadFile(name); !strings.Contains(file, `"Kind":"picture"`) {
		t.Errorf("%s has no picture:\n%s", name, file)
	}
}

func TestSharingAFolderSendsItsPictures(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"x.quire": fileWithPicture(t)})
	wantPicture(t, first, "text/x.quire")
	wantPicture(t, second, "text/x.quire")
}

func TestAFileCopiedIntoASharedFolderBringsItsPicturesAndThreads(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"a.txt": proposal})
	first.WriteFile("y.quire", "quire 1\n"+proposal)
	openThread(t, first, "y.quire", "March", "--comment", "why March?")
	first.WriteFile("text/y.quire", first.ReadFile("y.quire"))
	first.WriteFile("text/x.quire", fileWithPicture(t))
	succeed(t, first, "sync", "text")
	succeed(t, second, "sync", "text")
	wantPicture(t, first, "text/x.quire")
	wantPicture(t, second, "text/x.quire")
	wantThreads(t, second, "text", "text/y.quire:2 comment first March: why March?")
}

func TestANewFileArrivesWithItsPicturesAndThreads(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"a.txt": proposal})
	// A pause keeps the file off the disk, so that its records are sure to come first.
	git(t, second, "-C", "text", "init", "-q", "-b", "main")
	succeed(t, second, "sync", "text")
	watch := second.Start("sync", "--watch", "text")
	git(t, second, "-C", "text", "symbolic-ref", "HEAD", "refs/heads/side")
	watch.WaitFor("paused")
	first.WriteFile("text/x.quire", fileWithPicture(t))
	succeed(t, first, "sync", "text")
	openThread(t, first, "text/x.quire", "See", "--comment", "see what?")
	openThread(t, first, "text/a.txt", "March", "--comment", "the last record")
	succeed(t, first, "sync", "text")
	watch.WaitFor("a.txt: first added")
	git(t, second, "-C", "text", "symbolic-ref", "HEAD", "refs/heads/main")
	awaitTrees(t, "x.quire", "see what?", first, second)
	wantPicture(t, second, "text/x.quire")
}
