package release

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/release/recorded"
)

// layout is a line for each record, field and value of a choice in the reference,
// which is generated together with the codecs.
func layout(t *testing.T) (lines []string) {
	reference, err := os.ReadFile(moduleRoot + "/docs/messages.md")
	require.NoError(t, err)
	name, place := "", 0
	for line := range strings.Lines(strings.ReplaceAll(string(reference), "`", "")) {
		cells := strings.Split(strings.Trim(line, "|# \n"), " | ")
		switch {
		case strings.HasPrefix(line, "## "):
			name = ""
		case strings.HasPrefix(line, "### "):
			name, place = cells[0], 0
			lines = append(lines, name+":")
		case !strings.HasPrefix(line, "| ") || line == "| field | value | bit | meaning |\n" || line == "| choice | values |\n":
		case name == "":
			for value := range strings.SplitSeq(cells[1], ", ") {
				lines = append(lines, cells[0]+" = "+value)
			}
		default:
			place++
			layout := line[:strings.LastIndex(line, " | ")] // less its meaning, which may be reworded
			lines = append(lines, fmt.Sprintf("%s: %02d | %s", name, place, strings.Trim(layout, "| ")))
		}
	}
	return lines
}

var counted = regexp.MustCompile(`, counted \| \d+$`)

// uncounted lists the new fields of released records that an old client could not pass over.
func uncounted(released, current []string) (found []string) {
	for _, line := range current {
		name, _, isField := strings.Cut(line, ": ")
		if isField && slices.Contains(released, name+":") && !slices.Contains(released, line) && !counted.MatchString(line) {
			found = append(found, line)
		}
	}
	return found
}

func TestTheMessagesAreAsRecorded(t *testing.T) {
	const path = "testdata/messages.txt"
	released, err := recorded.Read(path)
	require.NoError(t, err)
	require.Empty(t, uncounted(released, layout(t)), `a released field may not change, and a new one is tagged wire:"added=N"`)
	require.NoError(t, recorded.Hold(path, layout(t)))
}

func TestAFieldThatIsNotCountedIsNoticed(t *testing.T) {
	released := []string{"R:", "R: 1 | a | text | 0", "Side = bid 1"}
	grown := []string{"R:", "R: 1 | a | text | 0", "R: 2 | b | text, since 2, counted | 1", "S:", "S: 1 | c | text", "Side = bid 1", "Side = offer 2"}
	assert.Empty(t, uncounted(released, grown))
	assert.Equal(t, []string{"R: 3 | c | text | 2"}, uncounted(released, append(grown, "R: 3 | c | text | 2")))
}
