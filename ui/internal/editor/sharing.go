package editor

import (
	"errors"
	"fmt"
)

func shareCommands() []command {
	return []command{
		{name: "share", title: "Share this file, and copy its link", run: (*Editor).share},
		{name: "stop-sharing", title: "Stop sharing", run: (*Editor).stopSharing},
	}
}

func (e *Editor) share() {
	b := e.view.buffer
	if link := b.doc.Link(); link != "" {
		e.do(Copy{[]byte(link)})
	} else if err := b.doc.Share(); err != nil {
		e.fail(fmt.Errorf("not shared: %w", err))
		return
	}
	b.showLink = true
}

func (e *Editor) stopSharing() {
	doc := e.view.doc
	if doc.Link() == "" {
		e.fail(errors.New("this file is not shared"))
		return
	}
	e.overlay = &question{text: "End the link for everyone? They keep their copies.", cancel: func() {}, answer: func(yes bool) {
		if yes {
			e.fail(doc.StopSharing())
		}
	}}
}
