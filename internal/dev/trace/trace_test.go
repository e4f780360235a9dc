package trace

import (
	"cmp"
	"compress/gzip"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"quire/collab"
	"quire/internal/dev/ptytest/race"
	"quire/piece"
)

func check(t *testing.T, path string) {
	t.Helper()
	trace, err := Read(path)
	if err != nil {
		t.Fatal(err)
	}
	played, err := trace.Play()
	if err != nil || played.Text().String() != trace.End {
		t.Fatalf("playing ends at %.80q, %v", played.Text(), err)
	}
	history, _ := played.Export(nil)
	reader := collab.New(0, piece.Text{})
	if err := reader.Import(history); err != nil || reader.Text().String() != trace.End {
		t.Fatalf("importing ends at %.80q, %v", reader.Text(), err)
	}
}

func TestEveryTraceEndsAtItsText(t *testing.T) {
	data := os.Getenv("QUIRE_DATA")
	if data == "" {
		t.Skip("QUIRE_DATA does not name the folder of the editing traces")
	}
	paths, _ := filepath.Glob(filepath.Join(data, "traces", "*.json.gz"))
	if len(paths) == 0 {
		t.Fatal("QUIRE_DATA has no traces")
	}
	size := func(path string) int64 {
		info, err := os.Stat(path)
		if err != nil {
			t.Fatal(err)
		}
		return info.Size()
	}
	slices.SortFunc(paths, func(a, b string) int { return cmp.Compare(size(a), size(b)) })
	for _, path := range paths[:race.Size(len(paths), 1)] {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			check(t, path)
		})
	}
}

func TestWideCharactersAndEmptyMerges(t *testing.T) {
	for _, text := range []string{
		`{"endContent": "é😀z", "txns": [{"patches": [[0,0,"é漢z"], [1,1,"😀"]]}]}`,
		`{"endContent": "→é😀z!?", "txns": [
			{"agent": 0, "parents": [], "patches": [[0,0,"é漢z"]]},
			{"agent": 1, "parents": [0], "patches": [[1,1,"😀"]]},
			{"agent": 2, "parents": [0], "patches": [[3,0,"!"]]},
			{"agent": 0, "parents": [0], "patches": [[0,0,"→"]]},
			{"agent": 1, "parents": [1,2,3], "patches": []},
			{"agent": 2, "parents": [4], "patches": [[5,0,"?"]]}]}`,
	} {
		path := filepath.Join(t.TempDir(), "trace.json.gz")
		file, err := os.Create(path)
		if err != nil {
			t.Fatal(err)
		}
		zipped := gzip.NewWriter(file)
		if _, err := zipped.Write([]byte(text)); err != nil || zipped.Close() != nil || file.Close() != nil {
			t.Fatal("cannot write the trace")
		}
		check(t, path)
	}
}
