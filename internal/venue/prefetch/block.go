//go:build amd64 || arm64

package prefetch

// Block fetches four lines in a row, at a distance from another. It adds in assembly,
// since the sums may lie outside any Go value.
//
//go:noescape
func Block(from Line, distance uintptr)
