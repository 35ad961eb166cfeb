package message

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// layout is a line for each record, field and value of a choice in the reference,
// which is generated together with the codecs.
func layout(t *testing.T) (lines []string) {
	reference, err := os.ReadFile("../docs/messages.md")
	require.NoError(t, err)
	record, place := "", 0
	for line := range strings.Lines(strings.ReplaceAll(string(reference), "`", "")) {
		cells := strings.Split(strings.Trim(line, "|# \n"), " | ")
		switch {
		case strings.HasPrefix(line, "## "):
			record = ""
		case strings.HasPrefix(line, "### "):
			record, place = cells[0], 0
			lines = append(lines, record+":")
		case !strings.HasPrefix(line, "| ") || line == "| field | value | bit |\n" || line == "| choice | values |\n":
		case record == "":
			for value := range strings.SplitSeq(cells[1], ", ") {
				lines = append(lines, cells[0]+" = "+value)
			}
		default:
			place++
			lines = append(lines, fmt.Sprintf("%s: %d | %s", record, place, strings.Join(cells, " | ")))
		}
	}
	return lines
}

func setOf(lines []string) map[string]bool {
	set := map[string]bool{}
	for _, line := range lines {
		set[line] = true
	}
	return set
}

// breaches lists what would make old bytes read wrongly, or new ones unreadable to an old client.
func breaches(released, current []string) (found []string) {
	was, is := setOf(released), setOf(current)
	for _, line := range released {
		if !is[line] {
			found = append(found, "changed or gone: "+line)
		}
	}
	counted := regexp.MustCompile(`, counted \| \d+$`)
	for _, line := range current {
		if record, _, isField := strings.Cut(line, ": "); isField && was[record+":"] && !was[line] && !counted.MatchString(line) {
			found = append(found, `not tagged wire:"added=N": `+line)
		}
	}
	return found
}

func TestReleasedMessagesOnlyGrow(t *testing.T) {
	released, err := os.ReadFile("testdata/released.txt")
	require.NoError(t, err)
	assert.Empty(t, breaches(strings.Split(strings.TrimSpace(string(released)), "\n"), layout(t)))
}

func TestBreachesAreFound(t *testing.T) {
	released := []string{"R:", "R: 1 | a | text | 0", "Side = bid 1"}
	grown := []string{"R:", "R: 1 | a | text | 0", "R: 2 | b | text, counted | 1", "S:", "S: 1 | c | text", "Side = bid 1", "Side = offer 2"}
	assert.Empty(t, breaches(released, grown))
	assert.Len(t, breaches(released, append(grown, "R: 3 | c | text | 2")), 1)
	assert.Len(t, breaches(released, []string{"R:", "R: 1 | a | text | 0", "Side = bid 2"}), 1)
}
