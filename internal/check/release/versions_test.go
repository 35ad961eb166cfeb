package release

import (
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/release/recorded"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// releasedRules is the highest rule version that a release has pinned.
func releasedRules(t *testing.T) (last message.RuleVersion) {
	eachPin(t, ".cases", func(t *testing.T, data []byte) {
		cases, err := UnpackCases(data)
		require.NoError(t, err)
		for _, c := range cases {
			v, err := venue.Restore(c.Stops[len(c.Stops)-1].Snapshot)
			require.NoError(t, err)
			last = max(last, v.Rules())
		}
	})
	return last
}

// releasedLayout is the layout as make pin froze it for each release. The record of
// messages would not do, since it grows between releases.
func releasedLayout(t *testing.T) (lines []string) {
	for name := range pins {
		if release, kind, _ := strings.Cut(name, "."); kind == "cases" {
			frozen, err := recorded.Read(filepath.Join("testdata/released", release+".txt"))
			require.NoError(t, err)
			require.NotEmpty(t, frozen, "release %s has no frozen layout", release)
			lines = append(lines, frozen...)
		}
	}
	return lines
}

var (
	sinceNote      = regexp.MustCompile(`\bsince (\d+)`)
	messageHeading = regexp.MustCompile(`^(\w+) \((command|event) [^)]+\):$`)
)

// versionIn returns the rule version that a line of the layout names.
func versionIn(line string) message.RuleVersion {
	note := sinceNote.FindStringSubmatch(line)
	if note == nil {
		return rules.First
	}
	number, _ := strconv.ParseUint(note[1], 10, 16) // the generator has checked it
	return message.RuleVersion(number)
}

// ownerOf returns how the lines of a line's record or choice begin.
func ownerOf(line string) string { return line[:strings.IndexAny(line, ":=")+1] }

// misversioned lists the lines that no release has, and whose version is not above
// last and at most newest. The parts of a wholly new record or choice need none: they
// can be reached only through a message or a field that has one.
func misversioned(released, current []string, last, newest message.RuleVersion) (found []string) {
	for _, line := range current {
		if slices.Contains(released, line) {
			continue
		}
		joinsReleased := slices.ContainsFunc(released, func(old string) bool { return ownerOf(old) == ownerOf(line) })
		needsOne := joinsReleased || messageHeading.MatchString(line)
		if version := versionIn(line); version > newest || needsOne && version <= last {
			found = append(found, line)
		}
	}
	return found
}

func TestWhatNoReleaseHasNamesAnUnreleasedRuleVersion(t *testing.T) {
	last := releasedRules(t)
	assert.Empty(t, misversioned(releasedLayout(t), layout(t), last, rules.Newest),
		`these need since=N or wire:"added=N", with N above %d and at most rules.Newest, which is %d`, last, rules.Newest)
}

func TestAMissingOrWrongVersionIsNoticed(t *testing.T) {
	released := []string{"a (command 1):", "a (command 1): 01 | x | text", "R:", "R: 01 | y | text, since 2, counted | 0", "Side = bid 1"}
	right := []string{
		"a (command 1): 02 | z | S, since 3, counted | 0", "S:", "S: 01 | k | Kind", "Kind = one 1", "Side = offer 2 (since 3)",
		"b (command 2, since 3):", "b (command 2, since 3): 01 | x | text", "b (command 2, since 3): 02 | y | text, since 2, counted | 0",
	}
	wrong := []string{
		"c (command 3):", "c (event 3, since 2):", "d (event 4, since 4):", "Side = both 3", "Side = none 4 (since 2)", "Kind = two 2 (since 4)",
		"R: 02 | z | text, since 2, counted | 1", "a (command 1): 03 | w | text, since 4, counted | 1",
	}
	assert.Equal(t, wrong, misversioned(released, slices.Concat(released, right, wrong), 2, 3))
}

func TestEachCommandHasTheVersionThatTheReferenceGives(t *testing.T) {
	versions := messageVersions(t, "command")
	require.Len(t, versions, len(message.Commands()))
	for _, command := range message.Commands() {
		assert.Equal(t, versions[command.Type()], message.VersionOf(command), command.Type())
	}
}

// messageVersions gives the version of each command or each event, by its name.
func messageVersions(t *testing.T, kind string) map[string]message.RuleVersion {
	versions := map[string]message.RuleVersion{}
	for _, line := range layout(t) {
		if heading := messageHeading.FindStringSubmatch(line); heading != nil && heading[2] == kind {
			versions[heading[1]] = versionIn(line)
		}
	}
	require.NotEmpty(t, versions)
	return versions
}
