package journal

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"quire/internal/document/record"
)

const samplePath = "../../../testdata/journal/v1.db"

// sample is the stored journal: a Base, Changes 2 to 61 of which those to 11
// are packed, and one of each other kind.
func sample(t testing.TB) []byte {
	raw, err := os.ReadFile(samplePath)
	must(t, err)
	return raw
}

func holding(t testing.TB, raw []byte) (*Journal, Folder) {
	place := Folder(t.TempDir())
	must(t, os.WriteFile(place.database(), raw, 0o600))
	return opened(t, place), place
}

func everything(tx *Tx) ([]record.Record, error) {
	return tx.read(0, record.BaseKind, record.ChangesKind, record.CheckpointKind, record.SavedKind, record.LinkKind, record.PositionKind, record.NoteKind)
}

func TestOpensVersion1(t *testing.T) {
	j, _ := holding(t, sample(t))
	got, err := read(j, (*Tx).Latest)
	want := "1:1:0:base 61:2:0:" + strings.Repeat("change 61. ", 20) + " 62:3:60:checkpoint 63:4:0:saved 64:5:0:share 65:6:0:relay 66:7:0:note"
	if _, damaged := j.Salvaged(); err != nil || damaged || show(got) != want {
		t.Fatalf("got %s, %v", show(got), err)
	}
}

// checkRecovery opens raw, a spoilt copy of the journal that held want.
func checkRecovery(t *testing.T, raw []byte, want []record.Record) {
	j, _ := holding(t, raw)
	got, err := read(j, everything)
	must(t, err)
	damage, damaged := j.Salvaged()
	if !damaged && show(got) != show(want) {
		t.Fatal("records were lost in silence")
	}
	if aside, _ := os.ReadFile(damage.SetAside); damaged && !bytes.Equal(aside, raw) {
		t.Fatal("the damaged file was not kept")
	}
	for _, r := range want {
		found := slices.ContainsFunc(got, func(g record.Record) bool { return g.Seq == r.Seq && bytes.Equal(g.Data, r.Data) })
		at := bytes.Index(raw, r.Data)
		if f, _ := parseFrame(raw[max(at-headerSize, 0):]); f.Seq == r.Seq && bytes.Equal(f.Data, r.Data) && !found {
			t.Fatalf("record %d was sound, but is lost", r.Seq)
		}
	}
	must(t, commit(j, recordOf(record.ChangesKind, "next")))
	next, err := read(j, func(tx *Tx) ([]record.Record, error) { return tx.Since(want[len(want)-1].Seq) })
	if err != nil || len(next) != 1 {
		t.Fatalf("another window would read %s, %v", show(next), err)
	}
}

func TestCutAndGarbled(t *testing.T) {
	raw := sample(t)
	j, _ := holding(t, raw)
	want, err := read(j, everything)
	must(t, err)
	for size := 0; size < len(raw); size += 3001 {
		t.Run(fmt.Sprint("cut to ", size), func(t *testing.T) { checkRecovery(t, raw[:size], want) })
	}
	for seed := range uint64(60) {
		lots, spoilt := rand.New(rand.NewPCG(seed, 0)), bytes.Clone(raw)
		for range 1 + lots.IntN(4) {
			// Mostly at the start of a page, where its structure is.
			at := lots.IntN(len(raw)/pageSize)*pageSize + lots.IntN(16<<lots.IntN(9))
			for i := range min(1<<(3*lots.IntN(4)), len(raw)-at) {
				spoilt[at+i] = byte(lots.Uint32())
			}
		}
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { checkRecovery(t, spoilt, want) })
	}
}

func TestRefusesNewerVersion(t *testing.T) {
	raw := sample(t)
	for at := range raw {
		if header := raw[at:]; bytes.HasPrefix(header, []byte(magic)) {
			header[4]++
			binary.BigEndian.PutUint32(header[40:], crc32.ChecksumIEEE(header[:40]))
		}
	}
	for _, raw := range [][]byte{raw, raw[:len(raw)/3]} {
		j, place := holding(t, raw)
		err := commit(j, recordOf(record.NoteKind, ""))
		if after, _ := os.ReadFile(place.database()); !errors.Is(err, ErrNewer) || !bytes.Equal(after, raw) {
			t.Fatalf("got %v", err)
		}
	}
}

// TestKilledWriter runs itself as a second process, which prints each Seq that
// it has committed until it is killed.
func TestKilledWriter(t *testing.T) {
	if place := os.Getenv("QUIRE_TEST_JOURNAL"); place != "" {
		j := opened(t, Folder(place))
		for range 500 {
			fmt.Println(commitInTurn(t, j, "a", "b"))
		}
		return
	}
	place := Folder(t.TempDir())
	j := opened(t, place)
	for round := range 6 {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestKilledWriter$")
		child.Env = append(os.Environ(), "QUIRE_TEST_JOURNAL="+string(place))
		out, err := child.StdoutPipe()
		must(t, errors.Join(err, child.Start()))
		acknowledged, lines := 0, bufio.NewReader(out)
		for range round + 1 {
			_, err := fmt.Fscanln(lines, &acknowledged)
			must(t, err)
			commitInTurn(t, j, "c", "d")
		}
		must(t, child.Process.Kill())
		_ = child.Wait()
		history, err := read(j, (*Tx).History)
		if _, damaged := j.Salvaged(); err != nil || damaged || len(history) < acknowledged || len(history)%2 != 0 {
			t.Fatalf("%d records of %d, damaged %v, %v", len(history), acknowledged, damaged, err)
		}
	}
}

// FuzzFile overwrites a part of the sample journal.
func FuzzFile(f *testing.F) {
	raw := sample(f)
	f.Add(uint32(3*pageSize+12), []byte{0xff, 0xff, 0xff, 0x7f})
	f.Fuzz(func(t *testing.T, at uint32, patch []byte) {
		spoilt := bytes.Clone(raw)
		copy(spoilt[int(at)%len(raw):], patch)
		j, _ := holding(t, spoilt)
		_, err := read(j, everything)
		must(t, errors.Join(err, commit(j, recordOf(record.ChangesKind, "next"))))
	})
}

// FuzzRecord gives any fields a valid checksum, to reach what lies behind it.
func FuzzRecord(f *testing.F) {
	f.Add(uint8(0), uint64(1), uint64(0), make([]byte, ledgerSize))
	f.Add(uint8(record.ChangesKind), uint64(2), uint64(9), []byte(magic))
	f.Fuzz(func(t *testing.T, kind uint8, seq, prev uint64, data []byte) {
		store := &Memory{}
		j := New(store)
		must(t, commit(j, recordOf(record.BaseKind, "b"), recordOf(record.ChangesKind, "c")))
		slot := store.current().kinds[kind%3]
		slot[0].Value = frame{Record: record.Record{Seq: seq, Kind: record.Kind(kind), Data: data}, prev: prev}.entry().Value
		_, err := read(j, everything)
		must(t, err)
	})
}

// commitInTurn commits two records, however long another process keeps taking the lock.
func commitInTurn(t *testing.T, j *Journal, first, second string) (seq uint64) {
	err := ErrBusy
	for errors.Is(err, ErrBusy) {
		err = j.Locked(func(tx *Tx) (err error) {
			seq, err = tx.Commit(recordOf(record.ChangesKind, first), recordOf(record.ChangesKind, second))
			return err
		})
	}
	must(t, err)
	return seq
}
