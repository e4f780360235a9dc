package store

import (
	"quire/internal/document"
	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/internal/storage/journal"
	"quire/internal/storage/reviewdb"
)

// reviewSide is the handle on the threads of the document's history.
type reviewSide struct {
	db     *reviewdb.DB // nil if the journal is only in memory
	folder journal.Folder
	origin string
	unsent int // as the document was last told
}

func (r *reviewSide) close() {
	if r.db != nil {
		r.db.Close()
	}
	*r = reviewSide{}
}

// reviewDB returns the handle, wherever the journal now is, or nil.
func (s *Store) reviewDB() *reviewdb.DB {
	r, j := &s.review, &s.journal
	if r.folder != j.folder || r.origin != j.origin.ID {
		r.close()
		r.folder, r.origin = j.folder, j.origin.ID
		if j.folder != "" && s.env.Table != nil {
			r.db = reviewdb.Open(s.env.Table(j.folder.Review()), j.origin.ID)
		}
	}
	return r.db
}

// Origin returns the id of the document's history.
func (s *Store) Origin() string { return s.journal.origin.ID }

func (s *Store) openReview(o *document.Opening) {
	s.review.close()
	if o.Link != "" && s.env.Device != nil {
		o.Device = s.env.Device()
	}
	if db := s.reviewDB(); db != nil {
		news, notes := s.review.news(db.Read()), db.Notes()
		news.Places, news.Apart, news.Seen = notes.Places, notes.Apart, notes.Seen
		if !news.Empty() || news.Failure != "" {
			o.Review = news
		}
	}
}

func (r *reviewSide) news(entries []*reviewlog.Entry, err error) *remark.News {
	r.unsent = r.db.Unsent()
	news := &remark.News{Unsent: r.unsent}
	for _, e := range entries {
		news.Records = append(news.Records, e.Record)
	}
	if err != nil {
		news.Failure = err.Error()
	}
	return news
}

// PollReview reads the records that others have stored. It returns nil if there is no news.
func (s *Store) PollReview() *remark.News {
	db, told := s.reviewDB(), s.review.unsent
	if db == nil {
		return nil
	}
	if news := s.review.news(db.Read()); len(news.Records) > 0 || news.Unsent != told {
		return news
	}
	return nil
}

// post stores a batch. One of an earlier history is dropped: the document has carried its threads over.
func (s *Store) post(p document.Post) document.Event {
	news := &remark.News{}
	if db := s.reviewDB(); db != nil && p.Origin == s.review.origin {
		entries := make([]*reviewlog.Entry, len(p.Records))
		for i, r := range p.Records {
			entries[i] = reviewlog.Unsigned(r)
		}
		news = s.review.news(db.Write(entries, p.Batch))
	}
	news.Stored = 1
	return document.Event{Review: news}
}
