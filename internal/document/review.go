package document

import (
	"errors"
	"slices"
	"strings"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document/form"
	"quire/internal/document/participant"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/document/twins"
	"quire/internal/review/collision"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
	"quire/undo"
)

// ErrCommenter refuses an edit by the holder of a comment link.
var ErrCommenter = threads.ErrCommenter

// Review is a document's threads, and what its store and its file have of them.
type Review struct {
	*threads.Threads
	d *Document
	ReviewState

	posted, stored int              // batches
	adopting       []*remark.Record // from the file, until the text has that file
	noting         bool             // the next batch is to have the notes
	looked         bool             // and what is on screen
	started        bool             // the document has been loaded, so that threads can be placed
	saving         uint64           // the digest of those in the save that is under way
	digest, ofAll  uint64           // of the threads, and their Changes when that was taken
}

// ReviewState is the part of a Review that is plain data.
type ReviewState struct {
	Device    uint64 `json:",omitempty" scrub:"id"`
	Commenter bool   `json:",omitempty"`
	OnScreen  bool   `json:",omitempty"`
	// LastSeen is what the user had on screen before this opening, or nil.
	LastSeen *remark.Seen `json:",omitempty"`
	// Unsent is how many records the relay has not had.
	Unsent int `json:",omitempty"`
	// Announced is the records in the last notice of them, and Unread is set by an editor while that is on show.
	Announced []*remark.Record `json:",omitempty"`
	Unread    bool             `json:",omitempty"`

	Watch   collision.Watch `json:",omitzero"`
	Filed   uint64          `json:",omitempty" scrub:"keep"` // the digest of the threads that the file holds
	Shown   int             `json:",omitempty"`              // the edits and the records, when what was seen was last noted
	Failure string          `json:",omitempty" scrub:"words"`
	RetryAt time.Time       `json:",omitzero" scrub:"keep"`
}

// reviewOwner is the document as its threads see it.
type reviewOwner struct{ d *Document }

func (o reviewOwner) Now() time.Time { return o.d.now }
func (o reviewOwner) Recall() bool   { return o.d.history.Ask() == nil }

func (o reviewOwner) Role() (threads.Role, error) {
	d := o.d
	switch err := d.Editable(); {
	case d.Huge():
		return threads.Reader, errors.New("a file over 32 MiB cannot have threads")
	case form.IsQuire(d.path) && !d.Rich():
		return threads.Reader, errors.New("the file is damaged; fix and save it first")
	case errors.Is(err, ErrCommenter):
		return threads.Commenter, err
	case err != nil:
		return threads.Reader, err
	}
	return threads.Editor, nil
}

func (r *Review) attach(d *Document) {
	r.d, r.Threads = d, threads.New(reviewOwner{d}, d.me, r.Device)
}

// open takes in what the store has. The threads are placed at the next event.
func (r *Review) open(o *Opening) {
	if news := o.Review; news != nil {
		r.Receive(news.Records...)
		r.Placer().Remember(news.Places)
		r.LastSeen, r.Unsent = news.Seen, news.Unsent
		if news.Apart != nil {
			r.Watch = collision.Watch{Apart: remark.Apart{Spans: slices.Clone(news.Apart.Spans), Checked: news.Apart.Checked}, Due: true}
		}
		if news.Failure != "" {
			r.d.warn("The threads cannot be read: %s", news.Failure)
		}
	}
	if !r.d.me.Merged() {
		changes, _ := record.ChangesIn(o.Journal.Records) // load has told of any damage
		r.Watch.Await(changes)
	}
	r.sawFile(&o.Disk)
}

func (r *Review) sawFile(disk *record.Disk) {
	if !form.IsQuire(r.d.path) || disk.Data == nil {
		return
	}
	records, malformed := form.Threads(r.d.path, disk.Data)
	r.adopting, r.Filed = records, threads.Digest(records)
	if malformed > 0 {
		r.d.warn("%s has %s of threads that cannot be used. Saving drops them.", r.d.Name(), remark.Count(malformed, "line"))
	}
}

// unsaved reports whether a .quire file lacks some of the threads.
func (r *Review) unsaved() bool {
	if r.Changes() == 0 || r.adopting != nil || !r.d.Rich() {
		return false
	}
	if r.ofAll != uint64(r.Changes()) {
		r.digest, r.ofAll = r.Digest(), uint64(r.Changes())
	}
	return r.digest != r.Filed
}

func (r *Review) hear(news *remark.News) {
	d := r.d
	r.stored, r.Unsent = min(r.posted, r.stored+news.Stored), news.Unsent
	if news.Failure != "" && news.Failure != r.Failure {
		d.warn("The threads are not stored yet: %s", news.Failure)
	}
	r.Failure = news.Failure
	if r.Failure != "" {
		r.RetryAt = d.now.Add(retryAfter)
	}
	fresh := r.Receive(news.Records...)
	r.Settle()
	if len(news.Records) > 0 {
		r.changed()
	}
	others := slices.DeleteFunc(slices.Clone(fresh), func(rec *remark.Record) bool { return rec.Author.ID == d.me.Author().ID })
	if remark.Summary(others) != "" {
		r.announce(others)
	}
	r.tellOf(len(slices.DeleteFunc(fresh, func(rec *remark.Record) bool { return !rec.Involves(d.me.Author()) || !r.Get(rec.ID).IsOpen() })))
}

// announce tells of other people's records. The notice takes the place of one that is unread, and so counts its records too.
func (r *Review) announce(records []*remark.Record) {
	d, waiting := r.d, len(r.d.notices)
	d.notices = slices.DeleteFunc(d.notices, func(n record.Notice) bool { return n.Topic == record.Reviewed })
	if !r.Unread && len(d.notices) == waiting {
		r.Announced = nil
	}
	r.Announced = slices.Concat(r.Announced, records)
	d.notices = append(d.notices, record.Notice{Text: remark.Summary(r.Announced), Topic: record.Reviewed})
}

func (r *Review) changed() {
	r.d.journal.touched, r.d.restAt = true, r.d.now.Add(restAfter) // an open thread is worth keeping the journal for
	r.d.file.Saver().PlanAutosave()
}

func (r *Review) tellOf(collisions int) {
	if collisions > 0 {
		r.d.notices = append(r.d.notices, record.Notice{Text: r.d.Name() + ": " + remark.Collisions(collisions) + ".", Topic: record.Met})
	}
}

// collided opens the collisions of a merge with the file. The versions are the document's and the file's.
func (r *Review) collided(found []reconcile.Collision, in piece.Text, versions [2]piece.Text) {
	me, opened := r.d.me, 0
	recent := recentChanges(me)
	var places [2][]reconcile.Collision
	if r.d.Rich() {
		places = [2][]reconcile.Collision{reconcile.MovedTo(versions[0], in, found), reconcile.MovedTo(versions[1], in, found)}
	}
	for n, c := range reconcile.MovedTo(me.Text(), in, found) {
		sides := [2]remark.Side{{Author: writerOf(c, recent, me.Author()), Text: remark.Bytes(c.Present)}, {Author: me.Author(), Text: remark.Bytes(c.File), OnDisk: true}}
		for i, there := range places {
			if there != nil {
				sides[i].FormatFrom(versions[i], nearest(versions[i], string(sides[i].Text), there[n].From))
			}
		}
		if r.Collide(collision.Found{From: c.From, To: c.To, Sides: sides, Base: c.Base}) {
			opened++
		}
	}
	r.tellOf(opened)
}

// nearest returns where some words start in a text, as close to an offset as may be and no farther than they are long. It is -1 if they do not.
func nearest(text piece.Text, words string, at int) int {
	from := max(0, min(at, text.Len())-len(words))
	around := text.Slice(from, min(text.Len(), at+2*len(words))).String()
	for distance := range len(words) + 1 {
		for _, start := range [...]int{at - distance, at + distance} {
			if start >= from && start-from <= len(around) && strings.HasPrefix(around[start-from:], words) {
				return start
			}
		}
	}
	return -1
}

// recentChanges returns the end of the log, without those that the file made.
func recentChanges(me *participant.Participant) []undo.Change {
	log := me.Replica().Since(nil)
	return slices.DeleteFunc(log[max(0, len(log)-1000):], func(c undo.Change) bool {
		return c.Author == me.Author() && c.ID.Counter == 0 && c.ID == twins.OutsideID(c)
	})
}

// writerOf returns who most likely wrote the document's side of a collision with the file: the
// last to insert some of its words, or if it has none, to delete any.
func writerOf(c reconcile.Collision, recent []undo.Change, otherwise undo.Author) undo.Author {
	score, author := 0, otherwise
	for _, change := range slices.Backward(recent) {
		for _, op := range change.Ops {
			n := 0
			if op.Kind == undo.Insert && strings.Contains(c.Present, op.Text) && !strings.Contains(c.File, op.Text) {
				n = 1 + op.Len
			} else if op.Growth() < 0 && change.Author != twins.Author() {
				n = 1
			}
			if n > score {
				score, author = n, change.Author
			}
		}
	}
	return author
}

// advance does what waited for the text.
func (r *Review) advance() {
	d := r.d
	r.started = true
	r.Settle()
	if r.adopting != nil && !d.file.Unmerged() {
		if d.Rich() {
			r.Adopt(r.adopting)
		}
		r.adopting = nil
		d.file.Saver().PlanAutosave()
	}
}

// collect finds collisions, and has the journal made if there will be something to store beside it.
func (r *Review) collect() {
	d := r.d
	r.tellOf(r.Watch.Open(d.me, d.now, r.Collide))
	if r.Posting() {
		r.changed()
		r.startJournal()
	}
	r.noting = r.noting || d.journal.next.Checkpoint != nil // opening starts there, and must find the places
}

func (r *Review) startJournal() {
	if d := r.d; !d.journal.exists {
		d.journal.add(d.file.Last().Record())
	}
}

// post gives the store what it lacks. Threads that were only read from the file wait until there is a journal.
func (r *Review) post() {
	d, noting := r.d, r.noting
	r.noting = false
	if !d.journal.exists || d.journal.closed {
		return
	}
	batch := remark.Batch{Records: r.Take()}
	if noting {
		batch.Places = r.Placer().Places()
	}
	if r.Watch.Unnoted || noting && len(r.Watch.Spans) > 0 {
		batch.Apart = r.Watch.Take()
	}
	batch.Seen = r.takeSeen()
	if deadline.Due(d.now, &r.RetryAt) || !batch.Empty() {
		r.posted++
		d.do(Post{d.me.Origin().ID, batch})
	}
}

// Show says whether the document is on screen. What it holds meanwhile counts as seen.
func (r *Review) Show(onScreen bool) {
	if r.OnScreen != onScreen {
		r.OnScreen, r.looked = onScreen, r.d.Share() != nil
	}
}

// rest has the notes written, if they are out of date.
func (r *Review) rest(closing bool) {
	r.Watch.Follow(r.d.me, r.d.now, closing)
	r.Watch.Forget(r.d.me, r.d.now)
	r.noting = r.Placer().Unnoted() || closing && len(r.Watch.Spans) > 0
	r.looked = r.OnScreen && r.d.Share() != nil
}

func (r *Review) takeSeen() *remark.Seen {
	d, looked := r.d, r.looked
	r.looked = false
	if !looked || r.Shown == d.edits+r.Changes() {
		return nil
	}
	r.Shown = d.edits + r.Changes()
	seen := &remark.Seen{Heads: d.me.Replica().Heads(), Text: d.me.Replica().Vector(), Records: remark.Vector(r.Records()), Time: d.now.Unix()}
	return seen
}

// Unseen reports whether someone else has added a record since the user last had the document on screen.
func (r *Review) Unseen(rec *remark.Record) bool {
	return r.LastSeen.Lacks(rec, r.d.me.Author())
}

// Stored reports whether the store has answered for every record.
func (r *Review) Stored() bool { return r.stored == r.posted && !r.Posting() }

// carryOver gives the document, as it has been opened again, the threads that it had before.
func (r *Review) carryOver(old *Review, exported []*remark.Record, sameHistory bool) {
	r.Preview().Clear() // its follower knows only the text
	r.OnScreen, r.Preview().Follow = old.OnScreen, old.Preview().Follow
	if !sameHistory {
		r.Adopt(exported)
		if len(exported) > 0 && !r.d.Rich() { // nothing else holds them
			r.startJournal()
		}
		return
	}
	r.LastSeen = old.LastSeen
	r.Receive(old.Records()...)
	r.Placer().Remember(old.Placer().Places())
	r.Settle()
}
