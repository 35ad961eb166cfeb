package venue

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/storedtest"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/negotiation"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
)

// These tests fail, and say what to do, when a step in adding a command, a piece
// of state or a file has been left out.

func TestEveryCommandHasARoute(t *testing.T) {
	routes := New().routes.byType
	for _, command := range message.Commands() {
		if routes[command.Type()] == nil {
			t.Errorf("%s has no handler: give it a row in routes.go", command.Type())
		}
	}
}

func TestTheManualTellsOfEveryCommand(t *testing.T) {
	var manual string
	for _, page := range filesLike(t, "../../docs/*.md") {
		if filepath.Base(page) != "messages.md" {
			manual += read(t, page)
		}
	}
	for _, r := range New().everyRoute() {
		name := r.commandType
		if r.needs > members.ToLogIn && !strings.Contains(manual, "`"+name+"`") && !strings.Contains(manual, `"type":"`+name+`"`) {
			t.Errorf("only the generated reference has %s: say what it is for on the page in docs/ for its topic", name)
		}
	}
}

func TestEveryFieldOfAPartIsStoredOrAccountedFor(t *testing.T) {
	const shared = " View k ref members trades orders negotiation "
	for part, accountedFor := range map[reflect.Type][3]string{ // stored, rebuilt, scratch
		reflect.TypeFor[Venue]():            {"staged", "routes", "inHand decoder ahead unknown"},
		reflect.TypeFor[kernel.Kernel]():    {"Stored", "timers", "out cites"},
		reflect.TypeFor[reference.Part]():   {"Stored", "calendars markets securities baskets segments", ""},
		reflect.TypeFor[members.Part]():     {"Stored credit", "firms users links ownFirms revision hasDailyCaps", "sender author"},
		reflect.TypeFor[trades.Part]():      {"table last lastProposal reviews ended", "variables investments dealings recent houses revision", "match confirmation uti"},
		reflect.TypeFor[orders.Part]():      {"last pool books quotes lastLevels untold clientIDs", "linked claims levelAt crowded", "refs drawn told"},
		reflect.TypeFor[negotiation.Part](): {"lastRFQ offers rfqs", "asking", ""},
	} {
		for field := range part.Fields() {
			if !slices.Contains(strings.Fields(shared+strings.Join(accountedFor[:], " ")), field.Name) {
				t.Errorf("a snapshot would lose %s.%s: store it, or rebuild it in New, and list it here", part, field.Name)
			}
		}
	}
}

func TestTheSnapshotHasEveryFieldInItsPlace(t *testing.T) {
	storedtest.Check(t, "testdata/stored-fields.txt", encodeSnapshot, decodeSnapshot)
}

func filesLike(t *testing.T, pattern string) []string {
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.NotEmpty(t, paths, pattern)
	return paths
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}
