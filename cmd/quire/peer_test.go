//go:build unix

package main

import (
	"context"
	"errors"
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
