package release

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
)

// pins are in testdata/pinned. Each stands for data that users hold, so when one
// fails, mend the code. A release adds its own with make pin. Never change or remove one.
var pins = map[string]string{
	"1.zip":         "ac2dcd394d9c5790575dd8910929c9a2c92dc12d095e245d69a3742720015531",
	"1.cases":       "136568371f8c3d32c77aed3b0c9a4b5321d0c3ae7dd16685529f14e96477072c",
	"1.edges.cases": "7144bf2161dd3e81bb9a9a641e842cf4db2d1fd0daa10474bd06179424ea8750",
}

// set is a test's own copy of a pinned set.
type set string

func TestEveryPinIsListed(t *testing.T) {
	stored, err := fs.Glob(os.DirFS("testdata/pinned"), "*")
	require.NoError(t, err)
	assert.Equal(t, slices.Sorted(maps.Keys(pins)), stored)
}

// eachPin tests the files of one kind, once it has seen that they are unchanged.
func eachPin(t *testing.T, extension string, test func(*testing.T, []byte)) {
	for name, sum := range pins {
		if filepath.Ext(name) == extension {
			data, err := os.ReadFile("testdata/pinned/" + name)
			require.NoError(t, err)
			require.Equal(t, sum, fmt.Sprintf("%x", sha256.Sum256(data)), "%s has been changed", name)
			t.Run(name, func(t *testing.T) { test(t, data) })
		}
	}
}

func eachSet(t *testing.T, test func(*testing.T, set)) {
	eachPin(t, ".zip", func(t *testing.T, data []byte) {
		files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		require.NoError(t, err)
		dir := t.TempDir()
		require.NoError(t, os.CopyFS(dir, files))
		test(t, set(dir))
	})
}

func (s set) path(part string) string { return filepath.Join(string(s), part) }

func (s set) read(t *testing.T, part string) string {
	data, err := os.ReadFile(s.path(part))
	require.NoError(t, err)
	return string(data)
}

// holdsTheHistory checks what the flags name against the pinned events, digest and head.
func (s set) holdsTheHistory(t *testing.T, flags ...string) {
	t.Helper()
	verified := tenor(t, append([]string{"verify"}, flags...)...)
	for line := range strings.Lines(s.read(t, Verified)) {
		assert.Contains(t, verified, line)
	}
	assert.NoError(t, sameEvents(s.read(t, Events), tenor(t, append([]string{"replay", "--json"}, flags...)...)))
}

// sameEvents lets the wording of a refusal change, and nothing else.
func sameEvents(pinned, replayed string) error {
	want, got := strings.Split(pinned, "\n"), strings.Split(replayed, "\n")
	for i := range min(len(want), len(got)) {
		if want[i] != got[i] && unworded(want[i]) != unworded(got[i]) {
			return fmt.Errorf("event %d was\n%s\nand is now\n%s", i+1, want[i], got[i])
		}
	}
	if len(want) != len(got) {
		return fmt.Errorf("there were %d events, and are now %d", len(want)-1, len(got)-1)
	}
	return nil
}

func unworded(event string) string {
	var fields map[string]json.RawMessage
	if json.Unmarshal([]byte(event), &fields) != nil || string(fields["type"]) != `"rejected"` {
		return event
	}
	delete(fields, "message")
	return fmt.Sprintf("%s", fields)
}

func TestOnlyARefusalsWordingMayDiffer(t *testing.T) {
	const refusal, other = `{"type":"rejected","reason":"size","message":"too small"}` + "\n", `{"type":"alert","message":"too small"}` + "\n"
	assert.NoError(t, sameEvents(refusal, strings.Replace(refusal, "small", "little", 1)))
	assert.Error(t, sameEvents(refusal, strings.Replace(refusal, "size", "tick", 1)))
	assert.Error(t, sameEvents(other, strings.Replace(other, "small", "little", 1)))
	assert.Error(t, sameEvents(refusal+other, refusal))
}

func TestAPinnedJournalReplaysAndCarriesOn(t *testing.T) {
	eachSet(t, func(t *testing.T, s set) {
		s.holdsTheHistory(t, "--data", s.path(Journal))

		more := s.path("more.jsonl")
		require.NoError(t, os.WriteFile(more, []byte(`{"type":"add_participant","participant":"NEWCOMER","markets":[]}`), 0o644))
		added := tenor(t, "run", "--json", "--data", s.path(Journal), more)
		assert.Contains(t, added, "NEWCOMER")
		assert.NoError(t, sameEvents(s.read(t, Events)+added, tenor(t, "replay", "--json", "--data", s.path(Journal))))
		tenor(t, "verify", "--data", s.path(Journal))
	})
}

// Recovery would pass over a snapshot that it cannot read, and replay would hide that.
func TestAPinnedJournalRecoversFromItsSnapshot(t *testing.T) {
	eachSet(t, func(t *testing.T, s set) {
		var log bytes.Buffer
		store, err := node.OpenStore(node.Config{Dir: s.path(Journal), Logger: slog.New(slog.NewTextHandler(&log, nil))})
		require.NoError(t, err)
		require.NoError(t, store.Close())
		assert.NotContains(t, log.String(), "WARN")
		assert.Regexp(t, `from_snapshot=[1-9]`, log.String())
		assert.Contains(t, log.String(), "digest="+regexp.MustCompile(`digest (\w+)`).FindStringSubmatch(s.read(t, Verified))[1])
	})
}

func TestAPinnedBackupRestoresAndIsAddedTo(t *testing.T) {
	eachSet(t, func(t *testing.T, s set) {
		s.holdsTheHistory(t, "--data", s.path(Backup))
		tenor(t, "restore", "--from", s.path(Backup), "--to", s.path("restored"))
		s.holdsTheHistory(t, "--data", s.path("restored"))

		venue, err := OpenStill(s.path("restored"))
		require.NoError(t, err)
		require.NoError(t, venue.Node.SetUp(&message.AddParticipant{Participant: "NEWCOMER"}))
		require.NoError(t, venue.Close())
		tenor(t, "backup", "--data", s.path("restored"), "--to", s.path(Backup))
		assert.Equal(t, tenor(t, "verify", "--data", s.path("restored")), tenor(t, "verify", "--data", s.path(Backup)))
	})
}

func TestAPinnedClusterMemberLeadsAgain(t *testing.T) {
	eachSet(t, func(t *testing.T, s set) {
		s.holdsTheHistory(t, "--data", s.path(Member), "--archive", s.path(Archive))

		store, err := node.OpenStore(node.Config{Dir: s.path(Member)})
		require.NoError(t, err)
		defer func() { assert.NoError(t, store.Close()) }()
		key, err := cluster.NewKey([]byte(secret.New()))
		require.NoError(t, err)
		c, err := cluster.Start(store, cluster.Config{ID: 1, Listen: "127.0.0.1:0", Key: key})
		require.NoError(t, err)
		defer func() { assert.NoError(t, c.Close()) }()
		require.Eventually(t, func() bool { return c.Status().Leading }, time.Minute, 10*time.Millisecond)
		assert.Equal(t, []replica.Member{{ID: 1, Address: "127.0.0.1:7500", Role: replica.Voter}}, c.Status().Membership.Members)
	})
}
