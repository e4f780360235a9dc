package journal

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"os"
	"testing"

	"quire/internal/document/record"
)

func TestParcelIsReadAsFarAsItIsSound(t *testing.T) {
	place := Folder(t.TempDir())
	j := opened(t, place)
	name, err := j.Spool([]record.Record{recordOf(record.BaseKind, "base"), recordOf(record.ChangesKind, "change")})
	must(t, err)
	raw, err := os.ReadFile(place.file(name))
	must(t, err)
	for size := range len(raw) + 1 {
		want := ""
		if size == len(raw) {
			want = "0:1:0:base 0:2:0:change"
		} else if size >= headerSize+len("base") {
			want = "0:1:0:base"
		}
		must(t, os.WriteFile(place.file(name), raw[:size], 0o600))
		if got, err := j.SpoolFiles(); err != nil || len(got) != 1 || show(got[0].Records) != want {
			t.Fatalf("cut to %d bytes, it reads as %v", size, got)
		}
	}
	j.RemoveSpoolFile(name)
	if left, _ := os.ReadDir(string(place)); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestNewerFormsAreRefused(t *testing.T) {
	partial := frame{Record: record.Record{Kind: record.BaseKind, Partial: true}}.entry().Value
	partial[4]++
	binary.BigEndian.PutUint32(partial[40:], crc32.ChecksumIEEE(partial[:40]))
	if _, err := parseFrame(partial); !errors.Is(err, ErrNewer) {
		t.Errorf("a partial record gave %v", err)
	}
	place := Folder(t.TempDir())
	must(t, os.WriteFile(place.file(spoolPrefix+"1"), partial, 0o600))
	if _, err := opened(t, place).SpoolFiles(); !errors.Is(err, ErrNewer) {
		t.Errorf("a parcel gave %v", err)
	}
	if _, err := parseEarlier([]byte{earlierVersion + 1, 0}); !errors.Is(err, ErrNewer) {
		t.Errorf("an earlier history gave %v", err)
	}
}

func TestTrimSparesAJournalWithAParcel(t *testing.T) {
	dir := t.TempDir()
	place := FolderOf(dir, "/a.txt")
	j := Open(place)
	must(t, commit(j, recordOf(record.BaseKind, "base")))
	_, err := j.Spool([]record.Record{recordOf(record.BaseKind, "base"), recordOf(record.ChangesKind, "change")})
	must(t, errors.Join(err, j.Close(), Trim(t.Context(), dir, 0)))
	if left, _ := j.SpoolFiles(); len(left) != 1 {
		t.Error("the parcel has gone")
	}
}
