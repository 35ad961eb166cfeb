//go:build !amd64 && !arm64

package prefetch

// Four does nothing on this processor.
func Four(_, _, _, _ Line) {}

// Sixteen does nothing on this processor.
func Sixteen(*[16]Line) {}

func beyond(_, _ Line, _, _ uintptr) {}
