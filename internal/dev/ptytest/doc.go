// Package ptytest runs the real quire binary for tests, as people would: each
// User has folders of their own, each Term is a process on a pseudo-terminal
// with an emulator behind it, and a Relay is a running `quire serve`.
//
// Every wait is on a condition, and fails the test with the screen after a
// generous deadline. Every process is ended when its test ends.
//
// The package is empty but on Unix, so a test that uses it needs that build
// constraint. It belongs in cmd/quire, where Go's test cache sees every source
// of the binary. Elsewhere it must show the cache those sources itself, as
// internal/dev/compat does.
package ptytest
