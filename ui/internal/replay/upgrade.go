package replay

import (
	"encoding/json"

	"quire/internal/text/ranges"
	"quire/internal/text/search"
	"quire/internal/text/syntax"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature/colours"
	"quire/ui/internal/feature/files"
	"quire/ui/internal/feature/history"
	"quire/ui/internal/feature/macro"
	"quire/ui/internal/feature/share"
)

// oldCheckpoint is the part of a checkpoint that release 1.0 kept outside Features.
type oldCheckpoint struct {
	Query   search.Query
	Macro   []macro.Step
	Buffers []struct {
		ShowLink bool
		Unsaved  []ranges.Selection
	}
	Views []struct {
		Authors   bool
		Highlight struct {
			Spans    []syntax.Span // counted from From
			From, To int
			Stale    int64
			colours.Lexing
		}
	}
}

// upgrade gives a checkpoint the features' states that its line has in the old places.
func upgrade(c *editor.Checkpoint, line []byte) {
	var stored struct{ Checkpoint oldCheckpoint }
	_ = json.Unmarshal(line, &stored) // what fits is read, as it was for the rest of the line
	old := stored.Checkpoint
	var (
		unsaved files.State
		links   share.State
		authors history.State
		lexed   = make(colours.State, len(old.Views))
	)
	for _, b := range old.Buffers {
		unsaved, links.ShowLink = append(unsaved, b.Unsaved), append(links.ShowLink, b.ShowLink)
	}
	for i, v := range old.Views {
		h, s := v.Highlight, &lexed[i]
		s.From, s.To, s.StaleSince, s.Own = h.From, h.To, h.Stale, h.Lexing
		for _, span := range h.Spans {
			s.Ranges = append(s.Ranges, ranges.Range[syntax.Kind]{From: h.From + span.From, To: h.From + span.To, Value: span.Kind})
		}
		authors = append(authors, v.Authors)
	}
	c.Features = map[string]json.RawMessage{
		"find": encoded(old.Query), "macro": encoded(old.Macro), "files": encoded(unsaved),
		"share": encoded(links), "history": encoded(authors), "colours": encoded(lexed),
	}
}

func encoded[T any](state T) json.RawMessage {
	data, _ := json.Marshal(state) // it has just been read from JSON
	return data
}
