// Package format refuses, in one way, whatever a later release of Tenor has stored or sent.
// docs/upgrading.md lists the formats, and CONTRIBUTING.md says when each must rise.
package format

import (
	"errors"
	"fmt"
)

// ErrNewer is wrapped by every such refusal. It is never damage.
var ErrNewer = errors.New("written by a newer Tenor")

// Check returns an error if what has a later version of its format than the one known.
func Check(what string, found, known uint64) error {
	if found <= known {
		return nil
	}
	return Newer(what, fmt.Errorf("its format is version %d, and this release reads up to version %d", found, known))
}

// Newer returns the refusal of what, given the sign that it is newer.
func Newer(what string, sign error) error {
	return fmt.Errorf("%s was %w (%w): it is not damaged, and needs that release or a later one", what, ErrNewer, sign)
}
