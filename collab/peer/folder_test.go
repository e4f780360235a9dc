package peer_test

import (
	"context"
	"testing"

	"quire/collab/peer"
	"quire/internal/share/tree"
	"quire/piece"
)

func TestAFolderSendsTextsThatAreNotOpen(t *testing.T) {
	for name, lose := range map[string]func(r *relay, backup string){
		"restored": func(r *relay, backup string) { r.restart(backup) },
		"wiped":    func(r *relay, _ string) { r.restart(r.t.TempDir()) },
	} {
		t.Run(name, func(t *testing.T) {
			r, kept := newRelay(t), &shelf{}
			link := r.folder()
			backup := r.backUp()
			first, text := visit(t, link, keeping(kept, &cable{}))
			check(t, text.Edit(piece.Edit{Text: "mine"}), text.Sync(patience(t)))
			first.Close()
			lose(r, backup)
			again := joinFolder(t, link, keeping(kept, &cable{}))
			if name == "wiped" {
				awaitState(t, again, peer.Offline)
				appendTo(t, link, firstOfFolder())
			}
			awaitState(t, again, peer.Synced)
			wantStored(t, link, "mine")
		})
	}
}

func TestAFolderSendsWhatAnotherPeerOfItsStoreLeft(t *testing.T) {
	link, kept, line := newRelay(t).folder(), &shelf{}, &cable{}
	stays := joinFolder(t, link, keeping(kept, &cable{}))
	leaves, text := visit(t, link, keeping(kept, line))
	line.set(true)
	typeOut(t, text, 0, "left")
	leaves.Close()
	for _, record := range kept.own {
		check(t, stays.Receive(record))
	}
	awaitState(t, stays, peer.Synced)
	wantStored(t, link, "left")
}

func TestAnEditThatBringsBackAFileIsNews(t *testing.T) {
	link, kept := newRelay(t).folder(), &shelf{}
	deletion := (&tree.File{Ops: []tree.Op{{Clock: 1}}}).Next(tree.Op{Kind: tree.Delete})
	appendTo(t, link, (&tree.Part{File: fileA, Ops: []tree.Op{deletion}}).Append(tree.Start("")))
	joinFolder(t, link, peer.Options{Store: kept}).Close()
	author := joinFolder(t, link, peer.Options{Store: kept, Transport: &cable{cut: true}})
	before := len(author.Files())
	check(t, must(author.Open(fileA.String())).Edit(piece.Edit{Text: "back"}))

	reader := joinFolder(t, link, peer.Options{})
	reader.Merge()
	if before != 2 || len(author.Files()) != 3 || len(reader.Files()) != 2 {
		t.Fatalf("the author had %d files, and has %v", before, author.Files())
	}
	appendTo(t, link, kept.own[0][2:]) // with no presence, which would be news by itself
	await(t, reader, func() bool { return len(reader.Files()) == 3 })
}

func TestATextLeavesTheFolderItsNews(t *testing.T) {
	link := newRelay(t).folder()
	d := joinFolder(t, link, peer.Options{})
	text := must(d.Open(fileA.String()))
	d.Merge()
	rename := (&tree.File{Ops: []tree.Op{{Clock: 1}}}).Next(tree.Op{Kind: tree.Rename, Path: "z.txt"})
	appendTo(t, link, (&tree.Part{File: fileB, Ops: []tree.Op{rename}}).Append(tree.Start("")))
	await(t, text, func() bool { return d.Files()[2].Path == "z.txt" })
	text.Merge()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if folder, own := d.Wait(ended), text.Wait(ended); folder != nil || own == nil {
		t.Errorf("the folder's wait gave %v, and the text's %v", folder, own)
	}
}
