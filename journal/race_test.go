//go:build race

package journal

import "flag"

// The race detector also turns on Pebble's own checks, so the sweeps take only every seventh step.
func init() {
	sweepStride = 7
	_ = flag.Set("rapid.checks", "15")
}
