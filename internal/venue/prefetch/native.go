//go:build amd64 || arm64

package prefetch

// One fetches a line.
//
//go:noescape
func One(a Line)

// Four fetches lines.
//
//go:noescape
func Four(a, b, c, d Line)

// Eight fetches lines.
//
//go:noescape
func Eight(lines *[8]Line)

// Block fetches four lines in a row, at a distance from another. It adds in assembly,
// since the sums may lie outside any Go value.
//
//go:noescape
func Block(from Line, distance uintptr)
