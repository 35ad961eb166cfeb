//go:build unix

package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/venue/rules"
)

const (
	firstReleaseCommit = "6f2e8d5e915abc6e9668561f2ab82a2f9c008f06"

	upgradeLine  = `{"type":"upgrade_rules"}` + "\n"
	readerSecret = "the reader's own secret"
	readerLine   = `{"type":"set_user","user":"reader","role":"read_only","participants":["A"],"secret":"` + readerSecret + `"}` + "\n"
)

var upgradeIsAvailable = fmt.Sprintf("rule version 1; version %d is available: an operator can send upgrade_rules", rules.Newest)

// buildFirstRelease returns the path of that release's program.
func buildFirstRelease(t *testing.T) string {
	git := func(args ...string) *exec.Cmd {
		return exec.Command("git", append([]string{"-C", "../.."}, args...)...)
	}
	if git("cat-file", "-e", firstReleaseCommit+"^{commit}").Run() != nil {
		t.Skip("the first release's commit is not in this clone")
	}
	archive, err := git("archive", "--format=zip", "-0", firstReleaseCommit).Output()
	require.NoError(t, err)
	source, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, source))
	program := filepath.Join(dir, "first-release")
	// The build cache has nothing for a new directory, and this nearly halves the time.
	const unoptimised = "-gcflags=github.com/tenor/tenor/...=-N -l"
	build := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", unoptimised, "-o", program, "./cmd/tenor")
	build.Dir = dir
	complaint, err := build.CombinedOutput()
	require.NoError(t, err, "%s", complaint)
	return program
}

// These follow docs/upgrading.md.
func TestUpgradingFromTheFirstRelease(t *testing.T) {
	old := buildFirstRelease(t)
	for name, test := range map[string]func(t *testing.T, old string){
		"a directory":                      upgradesADirectory,
		"a venue with old clients":         upgradesAVenueWithOldClients,
		"a cluster under load":             upgradesAClusterUnderLoad,
		"a new cluster with an old member": foundsAClusterWithAnOldMember,
	} {
		t.Run(name, func(t *testing.T) { test(t, old) })
	}
}

func succeedWith(t *testing.T, program, stdin string, args ...string) string {
	t.Helper()
	stdout, stderr, err := runProgram(program, stdin, args...)
	require.NoError(t, err, stderr)
	return stdout
}

func upgradesADirectory(t *testing.T, old string) {
	dir := t.TempDir()
	succeedWith(t, old, alwaysOpen+orderLine(1), "run", "--data", dir, "-")
	const futile = `{"type":"upgrade_rules","to":1}` + "\n" + `{"type":"upgrade_rules","to":999}` + "\n"
	events, notices, err := tenor(orderLine(2)+futile, "run", "--data", dir, "-")
	require.NoError(t, err, notices)
	assert.Equal(t, 1, strings.Count(notices, "\n"), notices)
	assert.Contains(t, notices, upgradeIsAvailable)
	assert.Equal(t, 2, strings.Count(events, "rejected"), events)

	succeedWith(t, old, "", "verify", "--data", dir)
	assert.Contains(t, succeedWith(t, old, orderLine(3), "run", "--data", dir, "-"), "accepted")
	assert.Equal(t, succeedWith(t, old, "", "replay", "--json", "--data", dir), succeed(t, "", "replay", "--json", "--data", dir))

	events = succeed(t, upgradeLine+upgradeLine+orderLine(4), "run", "--data", dir, "-")
	assert.Regexp(t, fmt.Sprintf(`(?s)moves from rule version 1 to version %d\n.*has rule version %[1]d already\n.*accepted`, rules.Newest), events)
	succeed(t, "", "verify", "--data", dir)

	fresh := t.TempDir()
	for _, dir := range []string{dir, fresh} {
		events, notices, err = tenor(upgradeLine, "run", "--data", dir, "-")
		require.NoError(t, err, notices)
		assert.Empty(t, notices)
		assert.Contains(t, events, fmt.Sprintf("has rule version %d already", rules.Newest))
		requireRefusedAsNewerBy(t, old, dir, "it is not damaged",
			"run --data DIR -", "serve --data DIR --listen 127.0.0.1:0 --http 127.0.0.1:0", "verify --data DIR", "replay --data DIR")
	}
}

func upgradesAVenueWithOldClients(t *testing.T, old string) {
	dir, log := t.TempDir(), new(bytes.Buffer)
	founder := startProgram(t, old, nil, "serve", "--data", dir, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	t.Setenv("TENOR_USER", "operator")
	t.Setenv("TENOR_SECRET", founder.await(t, `shown only now: (\S+)`)[0])
	t.Setenv("TENOR_URL", founder.await(t, `HTTP API at (\S+)`)[0])
	succeedWith(t, old, aboutNoon(twoFirms)+"\n"+readerLine, "send", "--address", founder.await(t, `listening on (\S+)`)[0], "-")
	assert.NotContains(t, succeed(t, "", "status"), "rule", "of which that release says nothing")
	founder.interrupt(t)

	server := startLogging(t, log, "serve", "--data", dir, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	url := server.await(t, `HTTP API at (\S+)`)[0]
	address := server.await(t, `listening on (\S+)`)[0]
	t.Setenv("TENOR_URL", url)
	requireRules := func(words, json string, metrics ...string) {
		assert.Contains(t, succeed(t, "", "status"), words)
		assert.JSONEq(t, json, gjson.Get(succeed(t, "", "status", "--json"), "rules").Raw)
		_, scraped := callAPI(t, url+"/metrics", "", "")
		assert.Subset(t, strings.Split(scraped, "\n"), metrics)
	}
	requireRules(upgradeIsAvailable, fmt.Sprintf(`{"version":1,"newest":%d,"available":%[1]d}`, rules.Newest),
		"tenor_rules_version 1", fmt.Sprint("tenor_rules_available_version ", rules.Newest))

	watcher := startProgram(t, old, nil, "watch", "--address", address, "--from", "1")
	var peers []*fixPeer
	for firm, program := range map[string]string{"A": old, "B": "tenor"} {
		gateway := startProgram(t, program, nil, "fix", "--data", t.TempDir(), "--listen", "127.0.0.1:0", "--address", address)
		peers = append(peers, logOnWithFIX(t, gateway.await(t, `listening on (\S+)`)[0], firm, "desk", deskSecret))
	}

	code, answer := callAPI(t, url+"/v1/commands", web.Token("reader", readerSecret), upgradeLine)
	require.Equal(t, http.StatusOK, code, answer)
	assert.Contains(t, answer, "only an operator may send it")
	answer = succeed(t, upgradeLine+upgradeLine, "send", "--address", address, "-")
	assert.Regexp(t, `(?s)moves from rule version 1.*already`, answer)
	requireRules("the newest", fmt.Sprintf(`{"version":%d,"newest":%[1]d}`, rules.Newest),
		fmt.Sprint("tenor_rules_version ", rules.Newest), "tenor_rules_available_version 0")

	for _, p := range peers {
		p.send("D", "11=one|55=M/DE0001135275|54=1|38=1000000|40=2|44=100")
		require.Equal(t, "0", p.read()["150"])
	}
	watcher.await(t, "accepted")
	assert.Contains(t, succeedWith(t, old, "", "status"), "market M")
	server.interrupt(t)
	assert.Contains(t, log.String(), upgradeIsAvailable)
}
