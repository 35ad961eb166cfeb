//go:build amd64 || arm64

package prefetch

// Four fetches lines.
//
//go:noescape
func Four(a, b, c, d Line)

// Sixteen fetches lines.
//
//go:noescape
func Sixteen(lines *[16]Line)
