//go:build unix

package main

import (
	"context"
	"errors"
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
