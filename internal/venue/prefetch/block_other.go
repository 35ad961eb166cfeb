//go:build !amd64 && !arm64

package prefetch

// Block does nothing on this processor.
func Block(Line, uintptr) {}
