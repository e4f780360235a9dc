//go:build unix

package main

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"quire/collab/peer"
	"quire/collab/wire"
	"quire/internal/dev/ptytest"
	"quire/piece"
)

func TestAProgramWorksBesideTheEditor(t *testing.T) {
	t.Parallel()
	relay, u := ptytest.StartRelay(t), ptytest.NewUser(t, "first")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	link, err := wire.NewLink(relay.URL)
	if err != nil {
		t.Fatal(err)
	}
	robot, err := peer.Create(ctx, link, "a.txt", piece.FromString("one\n"), peer.Options{Name: "robot"})
	if err != nil {
		t.Fatal(err)
	}
	defer robot.Close()

	term := u.Edit("join", link.String())
	term.WaitFor(" robot ")
	term.Type("zero ")
	for robot.Merge(); robot.Text().String() != "zero one\n" && err == nil; robot.Merge() {
		err = robot.Wait(ctx)
	}
	if err := errors.Join(err, robot.Edit(piece.Edit{From: 9, To: 9, Text: "two\n"})); err != nil {
		t.Fatal(err)
	}
	u.WaitForFile("a.txt", "zero one\ntwo\n")
	term.Leave("Ctrl+Q")
	if got := blamed(t, u, "a.txt"); got != "first zero one\nrobot two\n" {
		t.Errorf("blame gave\n%s", got)
	}
}

func TestAProgramReviewsBesideTheCommandLine(t *testing.T) {
	t.Parallel()
	relay, u := ptytest.StartRelay(t), ptytest.NewUser(t, "first")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	link, err := wire.NewLink(relay.URL)
	noError(t, err)
	host, err := peer.Create(ctx, link, "a.txt", piece.FromString("teh end\n"), peer.Options{Name: "host"})
	noError(t, err)
	defer host.Close()
	robot, err := peer.Join(ctx, link.Comment(), peer.Options{Name: "robot", Review: true, Device: [32]byte{1}})
	noError(t, err)
	defer robot.Close()
	id, err := robot.Review().Suggest(0, 3, "the", "")
	noError(t, errors.Join(err, robot.Review().Sync(ctx)))

	u.Succeed("join", link.String(), "--detach")
	u.Succeed("review", "a.txt", "--accept", id, "--comment", "thanks")
	for robot.Merge(); robot.Text().String() != "the end\n" || len(robot.Review().Threads()[0].Replies) == 0 || robot.Review().Threads()[0].Status != peer.Accepted; robot.Merge() {
		noError(t, robot.Wait(ctx))
	}
	if got := blamed(t, u, "a.txt"); got != "robot the end\n" {
		t.Errorf("blame gave\n%s", got)
	}
	if status := u.Succeed("status"); !strings.Contains(status, "robot") || strings.Contains(status, "host") {
		t.Errorf("only the program with a device should be listed:\n%s", status)
	}
}

func TestAProgramWorksInAFolderThatMoves(t *testing.T) {
	t.Parallel()
	relay, u := ptytest.StartRelay(t), ptytest.NewUser(t, "first")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	noError(t, os.MkdirAll(u.Path("p/sub"), 0o755))
	u.WriteFile("p/a.txt", "one\n")
	u.WriteFile("p/sub/b.bin", "\x00\x01\x02")
	link, err := wire.ParseLink(u.Succeed("share", "p", "--relay", relay.URL, "--detach"))
	noError(t, err)
	folder, err := peer.JoinFolder(ctx, link, peer.Options{Name: "robot", Review: true, Device: [32]byte{1}})
	noError(t, err)
	defer folder.Close()
	removed, err := peer.JoinFolder(ctx, link, peer.Options{Name: "other", Review: true, Device: [32]byte{2}})
	noError(t, err)
	defer removed.Close()
	await := func(f *peer.Folder, done func() bool) {
		t.Helper()
		for f.Merge(); !done(); f.Merge() {
			noError(t, f.Wait(ctx))
		}
	}
	files := folder.Files()
	if data, err := folder.Read(files[1].ID); len(files) != 2 || files[1].Path != "sub/b.bin" || string(data) != "\x00\x01\x02" {
		t.Fatalf("the files are %+v, with %q: %v", files, data, err)
	}
	text, err := folder.Open(files[0].ID)
	noError(t, errors.Join(err, text.Edit(piece.Edit{Text: "zero "}), text.Review().Sync(ctx)))
	await(removed, func() bool {
		others := removed.Others()
		return len(others) == 1 && others[0].File == files[0].ID && removed.Connection().State == peer.Synced
	})

	u.Succeed("share", "p", "--remove", "other")
	await(folder, func() bool { return folder.Link().ID() != link.ID() })
	_, err = text.Review().Comment(0, 4, "Still here.")
	noError(t, errors.Join(err, text.Edit(piece.Edit{From: 9, To: 9, Text: "two\n"}), text.Review().Sync(ctx)))
	u.Succeed("sync", "p")
	u.WaitForFile("p/a.txt", "zero one\ntwo\n")
	if got := u.Succeed("review", "p"); !strings.Contains(got, "Still here.") {
		t.Errorf("the threads are %q", got)
	}
	for err = removed.Wait(ctx); err == nil; err = removed.Wait(ctx) {
		removed.Merge()
	}
	if !errors.Is(err, peer.ErrEnded) {
		t.Errorf("the one who was removed got %v", err)
	}
}
