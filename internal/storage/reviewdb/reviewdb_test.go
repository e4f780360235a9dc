package reviewdb

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/internal/storage/journal"
	"quire/undo"
)

func reply(origin string, n, rev int, words string) *reviewlog.Entry {
	return reviewlog.Unsigned(&remark.Record{ID: remark.ID{First: undo.ID{Replica: 2, Counter: n}}, Kind: remark.Reply, Origin: origin, Rev: rev, Text: remark.Bytes(words)})
}

func open(t *testing.T, dir, origin string) *DB {
	db := Open(journal.OpenTable(journal.Folder(dir), 0, nil), origin)
	t.Cleanup(db.Close)
	return db
}

func write(t *testing.T, db *DB, entries ...*reviewlog.Entry) {
	t.Helper()
	if _, err := db.Write(entries, remark.Batch{}); err != nil {
		t.Fatal(err)
	}
}

func wantNews(t *testing.T, db *DB, want string) {
	t.Helper()
	entries, err := db.Read()
	var words []string
	for _, e := range entries {
		words = append(words, string(e.Text))
	}
	slices.Sort(words)
	if got := strings.Join(words, " "); err != nil || got != want {
		t.Fatalf("the news is %q, %v; want %q", got, err, want)
	}
}

func TestEachHandleReadsWhatTheOthersWrote(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "review")
	first, second, all := open(t, dir, "a"), open(t, dir, "a"), open(t, dir, "")
	wantNews(t, first, "")
	if _, err := os.Stat(dir); err == nil {
		t.Error("reading has made the folder")
	}
	write(t, first, reply("a", 1, 0, "one"), reply("a", 2, 0, "tow"))
	write(t, all, reply("b", 1, 0, "other"))
	wantNews(t, second, "one tow")
	write(t, second, reply("a", 2, 1, "two"), reply("a", 2, 0, "tow"))
	wantNews(t, first, "two")
	wantNews(t, all, "two")
	wantNews(t, second, "")
	wantNews(t, open(t, dir, ""), "one other two")
}

func TestADeletedTableIsWrittenAgain(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "review")
	db := open(t, dir, "a")
	write(t, db, reply("a", 1, 0, "one"))
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	write(t, db)
	wantNews(t, open(t, dir, "a"), "one")
}

type refusing struct {
	journal.Table
	full bool
}

func (r *refusing) Write(rows []journal.Row) error {
	if r.full {
		return errors.New("no space left")
	}
	return r.Table.Write(rows)
}

func TestWhatIsRefusedGoesWithTheNextCall(t *testing.T) {
	table := &refusing{&journal.MemoryTable{}, true}
	db := Open(table, "a")
	if _, err := db.Write([]*reviewlog.Entry{reply("a", 1, 0, "one")}, remark.Batch{}); err == nil || db.Unsent() != 1 {
		t.Fatalf("got %v, with %d unsent", err, db.Unsent())
	}
	table.full = false
	wantNews(t, db, "")
	wantNews(t, Open(table, "a"), "one")
}

func TestSampleTableOpensAndANewerOneIsLeftAsItIs(t *testing.T) {
	const name = "../../../testdata/review/table-v1.db"
	dir := t.TempDir()
	data, err := os.ReadFile(name)
	if err := errors.Join(err, os.WriteFile(filepath.Join(dir, "journal.db"), data, 0o600)); err != nil {
		t.Fatal(err)
	}
	db := open(t, dir, "a")
	wantNews(t, db, "one \xff")
	if n := db.Notes(); n.Seen.Time != 5 || n.Places.Threads[0].To != 2 || n.Apart.Spans[0].To != 3 {
		t.Errorf("the notes are %+v", n)
	}

	table := &journal.MemoryTable{}
	_ = table.Write([]journal.Row{single(metaBucket, "", []byte{version + 1})})
	if _, err := Open(table, "a").Write([]*reviewlog.Entry{reply("a", 1, 0, "one")}, remark.Batch{}); !errors.Is(err, errNewer) || len(table.Rows()) != 1 {
		t.Errorf("a newer table gives %v, and has %d rows", err, len(table.Rows()))
	}
}
