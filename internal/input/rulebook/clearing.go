package rulebook

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/agext/levenshtein"

	"github.com/tenor/tenor/message"
)

// slipsInBilateral is how many letters may be wrong in a name that is still taken
// for an attempt at "bilateral". Two letters that change places count as two.
const slipsInBilateral = 2

// otherWordsForBilateral are in lower case, and have only their letters.
var otherWordsForBilateral = []string{"none", "noccp", "noncleared", "notcleared", "uncleared", "otc"}

// checkClearing refuses a clearing house whose name looks like an attempt to have
// none. The market would open as a cleared one, and ignore every credit limit.
func checkClearing(name message.Clearing) error {
	letters := strings.Map(lowerLetter, string(name))
	looksBilateral := strings.Contains(letters, "bilat") || slices.Contains(otherWordsForBilateral, letters) ||
		levenshtein.Distance(letters, string(message.Bilateral), nil) <= slipsInBilateral
	if looksBilateral && name != message.Bilateral {
		return fmt.Errorf(`field "clearing": %q would name a clearing house: for a market without one, write %q`, name, message.Bilateral)
	}
	return nil
}

func lowerLetter(r rune) rune {
	if !unicode.IsLetter(r) {
		return -1
	}
	return unicode.ToLower(r)
}
