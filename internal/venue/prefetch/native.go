//go:build amd64 || arm64

package prefetch

// Four fetches lines.
//
//go:noescape
func Four(a, b, c, d Line)

// Eight fetches lines.
//
//go:noescape
func Eight(lines *[8]Line)

// beyond fetches two lines at a distance from each of two others. It adds in assembly,
// since the sums may lie outside any Go value.
//
//go:noescape
func beyond(a, b Line, afterA, afterB uintptr)
