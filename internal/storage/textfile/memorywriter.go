package textfile

import "bytes"

// A MemoryWriter is another program that has a file of a Memory open, and
// appends to it. It keeps that file, whatever becomes of its name.
type MemoryWriter struct {
	disk *Memory
	node *inode
}

// Append opens a file as a shell's >> does.
func (m *Memory) Append(path string) *MemoryWriter {
	if m.names[m.name(path)] == nil {
		m.WriteFile(path, nil)
	}
	w := &MemoryWriter{m, m.names[m.name(path)]}
	w.node.writers++
	return w
}

// Rewrite opens a file as a shell's > does.
func (m *Memory) Rewrite(path string) *MemoryWriter {
	m.WriteFile(path, nil)
	return m.Append(path)
}

// Add writes at the end of the file, durably.
func (w *MemoryWriter) Add(text string) {
	n := w.node
	n.data, n.modTime = append(n.data, text...), w.disk.tick()
	n.synced = bytes.Clone(n.data)
}

// Close ends the writing.
func (w *MemoryWriter) Close() { w.node.writers-- }
