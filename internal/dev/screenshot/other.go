//go:build !unix

package main

import "log"

func main() { log.Fatal("picture needs pseudo-terminals; run it on Linux or macOS") }
