//go:build !amd64 && !arm64

package prefetch

// One does nothing on this processor.
func One(Line) {}

// Four does nothing on this processor.
func Four(_, _, _, _ Line) {}

// Eight does nothing on this processor.
func Eight(*[8]Line) {}

// Block does nothing on this processor.
func Block(Line, uintptr) {}
