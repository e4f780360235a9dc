// Package compat tests today's quire against the real binary of release 1.0:
// what 1.0 stored must open whole, and the clients and relays of the two must
// work together. It has nothing but tests.
package compat
