package textfile

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"sync"
	"syscall"
	"testing"

	"pgregory.net/rapid"
)

// smallHuge opens a file as huge whatever its size.
func smallHuge(t *testing.T, fsys FS, path string) *Huge {
	v, err := openVersion(fsys, path)
	must(t, err)
	return newHuge(fsys, path, v)
}

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func TestHugeAgainstModel(t *testing.T) {
	m, data := &Memory{}, noise(MaxWhole+1)
	m.WriteFile("/a", data)
	c, err := Read(m, "/a")
	must(t, err)
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			offset := rapid.Int64Range(0, 513).Draw(t, "block")*blockSize + rapid.Int64Range(0, blockSize).Draw(t, "within")
			got := make([]byte, rapid.IntRange(1, 2*blockSize).Draw(t, "size"))
			want := make([]byte, len(got))
			n, err := c.Huge.ReadAt(got, offset)
			wantN, wantErr := bytes.NewReader(data).ReadAt(want, offset)
			if n != wantN || !errors.Is(err, wantErr) || !bytes.Equal(got, want) || len(c.Huge.blocks) > cacheBlocks {
				t.Fatalf("read %d, %v; want %d, %v", n, err, wantN, wantErr)
			}
		}
	})
}

func TestHugeRefusesMixture(t *testing.T) {
	for _, size := range []int{10, 3 * blockSize} {
		m := &Memory{}
		m.WriteFile("/a", noise(3*blockSize))
		h := smallHuge(t, m, "/a")
		m.WriteFile("/a", make([]byte, size))
		_, err := h.ReadAt(make([]byte, 5), blockSize)
		if copyErr := h.CopyTo("/state/base"); !errors.Is(err, ErrChanged) || !errors.Is(copyErr, ErrChanged) || len(m.Paths()) != 1 {
			t.Errorf("read %v, copy %v, left %v", err, copyErr, m.Paths())
		}
	}
}

func TestCopyToFaultAtEachCall(t *testing.T) {
	data := noise(blockSize + 1)
	for at, calls := 0, 1; calls >= at; at++ {
		m := &Memory{}
		m.WriteFile("/a", data)
		h := smallHuge(t, m, "/a")
		calls, m.Fail = 0, func(call, _ string) error {
			if calls++; calls == at && call != "Close" {
				return syscall.EIO
			}
			return nil
		}
		copyErr := h.CopyTo("/state/base")
		if m.Fail = nil; copyErr == nil {
			m.WriteFile("/a", nil)
		}
		got, err := io.ReadAll(io.NewSectionReader(h, 0, h.Size()))
		m.Crash(rand.New(rand.NewPCG(uint64(at), 0)))
		base, exists := m.ReadFile("/state/base")
		if err != nil || !bytes.Equal(got, data) || (exists || copyErr == nil) && !bytes.Equal(base, data) {
			t.Fatalf("call %d: copy %v, read %v", at, copyErr, err)
		}
	}
}

func TestHugeReadsWhileCopied(t *testing.T) {
	dir, data := t.TempDir(), noise(40*blockSize)
	_, err := save(OS{}, dir+"/a", string(data), Options{})
	must(t, err)
	h := smallHuge(t, OS{}, dir+"/a")
	var readers sync.WaitGroup
	for range 3 {
		readers.Go(func() {
			if got, err := io.ReadAll(io.NewSectionReader(h, 0, h.Size())); err != nil || !bytes.Equal(got, data) {
				t.Errorf("read wrong bytes, %v", err)
			}
		})
	}
	err = h.CopyTo(dir + "/state/base")
	readers.Wait()
	must(t, errors.Join(err, h.Close()))
}
