package foldersync_test

import (
	"fmt"
	"os"
	"testing"
)

// An editor hears only of the paths that change, so nothing else would make it look again.
func TestFilesThatWereRefusedAreSharedOnceThereIsRoom(t *testing.T) {
	ann, ben := newShare(t, true).pair(files{"a.txt": "one\n"})
	for i := range 17 {
		ann.sparse(fmt.Sprint("video/", i), 30<<20)
	}
	ann.write(files{"b.txt": "new\n"})
	ann.sync()
	wantLine(t, ann.Problems(), "New files are not shared")

	must(t, os.RemoveAll(ann.path("video")))
	ann.Changed(ann.path("video"))
	ann.run()
	ben.sync()
	ben.want(files{"a.txt": "one\n", "b.txt": "new\n"})
	ann.wantNoProblems()
}
