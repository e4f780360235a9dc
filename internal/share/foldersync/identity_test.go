package foldersync_test

import (
	"os"
	"testing"
	"time"

	"quire/internal/storage/textfile"
)

const (
	fruit = "apples\npears\nplums\ncherries\nquinces\n"
	tools = "hammer\nchisel\npliers\nspanner\nmallet\n"
)

func TestANewFileIsNoRenameOfOneThatAPeerMadeLikeIt(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		ann, ben := s.pair(files{"a.txt": fruit, "keep": "keep\n"})
		ben.close()
		ann.write(files{"a.txt": tools})
		ann.sync()
		ben.write(files{"b.txt": "saw\n" + tools})
		must(t, os.Remove(ben.path("a.txt")))
		ben.sync()
		ben.want(files{"a.txt": tools, "b.txt": "saw\n" + tools, "keep": "keep\n"})
	})
}

func TestARenameIsFoundThoughAPeerRewroteTheFile(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		ann, ben := s.pair(files{"a.txt": "first\n\n" + fruit})
		ben.close()
		ann.write(files{"a.txt": "first\n\n" + tools})
		ann.sync()
		must(t, os.Rename(ben.path("a.txt"), ben.path("b.txt")))
		ben.write(files{"b.txt": "new\nfirst\n\n" + fruit})
		ben.sync()
		ben.want(files{"b.txt": "new\nfirst\n\n" + tools})
	})
}

func TestARenameInTheMiddleOfASyncIsARename(t *testing.T) {
	s := newShare(t, false)
	ann, ben := s.pair(files{"a.txt": fruit, "keep": "keep\n"})
	ann.write(files{"a.txt": fruit + "figs\n"})
	ann.sync()
	must(t, os.Rename(ben.path("a.txt"), ben.path("b.txt")))
	ben.run() // the same command, which has listed the folder already
	ben.sync()
	ben.want(files{"b.txt": fruit + "figs\n", "keep": "keep\n"})
}

func TestAFileThatACrashCutShortIsFinishedThoughItHasChangedSince(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		ann, ben := s.pair(files{"keep": "keep\n"})
		ben.close()
		ann.write(files{"a.txt": fruit, "a.bin": "\x00first"})
		ann.sync()
		ben.write(files{"a.txt": fruit[:15], "a.bin": "\x00fir"})
		ann.write(files{"a.txt": "figs\n" + fruit, "a.bin": "\x00second"})
		ann.sync()
		ben.sync()
		ben.want(ann.files())
	})
}

func TestAFileThatACrashLeftUnderALocalNameIsNotSharedAgain(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		ann, ben, disk := s.machine("ann", files{"a.txt": fruit}), s.machine("ben", nil), &textfile.Memory{IgnoreCase: true}
		ann.sync()
		if _, err := os.Stat(ann.path("A.txt")); err == nil {
			t.Skip("this disk ignores case")
		}
		s.now = s.now.Add(time.Minute)
		ann.write(files{"A.txt": tools})
		ann.sync()
		ben.env.Disk = func(string) textfile.TreeFS { return disk }
		disk.WriteFile(ben.path("a.txt"), []byte(fruit))
		disk.WriteFile(ben.path("A (ann).txt"), []byte(tools))
		ben.sync()
		ann.sync()
		ann.want(files{"a.txt": fruit, "A.txt": tools})
	})
}

func TestARenameIsFoundThoughACrashHidTheLastSave(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		ann, ben := s.pair(files{"a.txt": fruit, "keep": "keep\n"})
		ben.close()
		ann.write(files{"a.txt": fruit + tools})
		ann.sync()
		ben.write(files{"b.txt": fruit + tools})
		must(t, os.Remove(ben.path("a.txt")))
		ben.sync()
		ben.want(files{"b.txt": fruit + tools, "keep": "keep\n"})
	})
}

func TestAFileIsKnownByItsUsersOwnChangeThatNoSaveRecords(t *testing.T) {
	s := newShare(t, false)
	ann, ben := s.pair(files{"a.txt": fruit, "b.txt": tools})
	ben.close()
	window := s.machine("ann", nil) // stands for one of ben's, which reaches the relay but not his journal
	window.env.Author, window.env.Random = ben.env.Author, ann.env.Random
	window.sync()
	window.write(files{"a.txt": tools + "saw\n"})
	window.sync()
	must(t, os.Rename(ben.path("a.txt"), ben.path("aside")))
	must(t, os.Rename(ben.path("b.txt"), ben.path("a.txt")))
	must(t, os.Rename(ben.path("aside"), ben.path("b.txt")))
	ben.write(files{"a.txt": tools + "saw\n"})
	ben.sync()
	ben.want(files{"a.txt": tools + "saw\n", "b.txt": fruit})
}
