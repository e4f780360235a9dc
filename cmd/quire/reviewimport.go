package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"quire/internal/document"
	"quire/internal/review/remark"
	"quire/internal/richtext/convert"
	"quire/internal/workspace"
)

// bringBack makes threads of what a colleague did in a Word file, and reports whether there were any.
func bringBack(env workspace.Threads, path, word string) (changed bool, err error) {
	edited, err := convert.ReadEdited(word)
	if err != nil {
		return false, err
	}
	earlier, _ := workspace.Histories(env).Earlier(path) // without them, the export may not be found, which is said
	var news []*remark.Record
	var source convert.Source
	_, err = env.Change(path, func(d *document.Document) error {
		timeline, read := d.History().Timeline()
		if !read {
			return fmt.Errorf("the history of %s cannot be read", path)
		}
		source = edited.Source(append(earlier, timeline))
		records, err := edited.Records(path, source, d.Review().Export(), time.Now())
		if err == nil {
			news, err = d.Review().Bring(records, source.Heads)
		}
		return err
	})
	if err != nil {
		return len(news) > 0, err
	}
	if lost := edited.Lost(); lost != "" {
		complain(errors.New(lost))
	}
	if !source.Known {
		tellAside(fmt.Sprintf("The history of %s has no export that %s was made from. Its comments and tracked changes are brought, and no other edit.", path, word))
	}
	tellAside(cmp.Or(remark.Summary(news), word+" has nothing new."))
	return len(news) > 0, nil
}
