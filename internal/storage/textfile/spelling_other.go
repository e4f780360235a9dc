//go:build !darwin

package textfile

// storedSpelling has nothing to do: on Windows, EvalSymlinks has already done it.
func storedSpelling(path string) string { return path }
