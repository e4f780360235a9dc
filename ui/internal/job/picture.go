package job

// ReadPicture reads a file, and cuts it into the parts that a document keeps.
type ReadPicture struct{ Path string }

func (ReadPicture) task() {}
