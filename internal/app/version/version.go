// Package version says which Quire this is.
package version

// Number is the version of this release.
const Number = "1.1.0"
