package fix

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/stretchr/testify/require"
)

func TestTheMessageLogMasksSecretsAndKeepsTextOnItsLine(t *testing.T) {
	r := newRig(t)
	dir := filepath.Join(r.gateway.config.Dir, messagesDir)
	require.NoError(t, os.MkdirAll(dir, 0o700))
	old := filepath.Join(dir, r.clock().Add(-DefaultKeep).AddDate(0, 0, -2).Format(time.DateOnly)+logSuffix)
	require.NoError(t, os.WriteFile(old, nil, 0o600))
	p := r.peer("alpha", "ALPHA").logOn("|95=9|96=raw|bytes")
	p.write([]byte("554=" + password + "|"))
	p.send("35=BE|923=a|924=3|553=alpha|554=%s|925=a new secret", password)
	p.expect("35=j")
	p.send("35=D|11=x|55=%s|54=1|38=1000000|40=2|44=2|58=two\nlines", cleared)
	p.expect("150=0")
	p.logOut()
	require.NoFileExists(t, old)
	var log string
	for _, text := range filesIn(t, dir) {
		log += text
	}
	require.NotRegexp(t, "secret|raw|bytes\\|", log)
	for _, line := range []string{
		`Z in "alpha" 8=FIX.4.4\|.*\|35=A\|.*\|554=\*\*\*\|95=9\|96=\*\*\*\|10=`, `Z in "alpha" \d+ bytes ignored`, `\|925=\*\*\*\|`,
		`\|58=two\\x0alines\|`, `Z out "alpha" .*\|35=8\|.*\|11=x\|`, `Z out "alpha" .*\|35=5\|`,
	} {
		require.Regexp(t, line, log)
	}
}

func TestSchedules(t *testing.T) {
	at := func(text string) time.Time { return must(time.Parse(time.DateTime, text)) }
	for _, c := range []struct{ schedule, since, first string }{
		{"22:00", "2027-01-12 09:00:00", "2027-01-12 22:00:00"},
		{"22:00", "2027-01-12 22:00:00", "2027-01-13 22:00:00"},
		{"Sat 06:30", "2027-01-12 09:00:00", "2027-01-16 06:30:00"},
		{"saturday 22:00 Europe/London", "2027-07-01 09:00:00", "2027-07-03 21:00:00"},
	} {
		var s Schedule
		require.NoError(t, s.Set(c.schedule))
		require.False(t, s.hasPassed(instantOf(at(c.since)), at(c.first).Add(-time.Second)), c)
		require.True(t, s.hasPassed(instantOf(at(c.since)), at(c.first)), c)
	}
	for _, bad := range []string{"Sat", "25:00", "22:00 Europe/Nowhere", "Someday 22:00", "22:00 UTC sharp"} {
		require.Error(t, new(Schedule).Set(bad), bad)
	}
}

func TestAScheduledResetLosesNothing(t *testing.T) {
	r := newVenue(t)
	var config Config
	require.NoError(t, config.ResetAt.Set(r.clock().Add(time.Hour).UTC().Format("15:04")))
	r.startGateway(config)
	r.pass(58 * time.Minute)
	p := r.peer("alpha", "ALPHA").logOn()
	p.buy("x")
	p.expect("150=0")
	p.pass(2 * time.Minute)
	require.Contains(t, p.expect("35=5"), "reset on schedule")
	p.send("35=5")
	p.closed()
	p.hangUp()
	r.beta("LCH", "offer", "2", 1)
	p.sent, p.expected = nil, 1
	p.logOn().raw("35=A 34=1 !141")
	p.raw("34=2 11=x 150=F")
}

func TestAnOperatorSeesAndSetsNumbers(t *testing.T) {
	r := newRig(t)
	dir, alpha := r.gateway.config.Dir, Session{User: "alpha", Firm: "ALPHA"}
	p := r.peer("alpha", "ALPHA").logOn()
	p.buy("x")
	p.expect("150=0")
	sessions, err := askGateway(t.Context(), dir, nil)
	require.NoError(t, err)
	require.Equal(t, []Session{{User: "alpha", Firm: "ALPHA", NextIn: 3, NextOut: 3, Connected: true}}, sessions)
	alpha.NextIn, alpha.NextOut = 10, 1
	_, err = askGateway(t.Context(), dir, &alpha)
	require.ErrorContains(t, err, "logged on")
	p.hangUp()
	_, err = askGateway(t.Context(), dir, &alpha)
	require.NoError(t, err)
	p.sent, p.expected = make([]string, 9), 1
	p.logOn().raw("35=A 34=1")
	p.raw("34=2 97=Y 11=x")

	address := strings.Split(filesIn(t, dir)[filepath.Join(dir, controlFile)], `"`)[3]
	response, err := http.Post("http://"+address, "application/json", strings.NewReader("null"))
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	require.Equal(t, http.StatusForbidden, response.StatusCode)
}

func TestOldRecordsAreDroppedWithoutAReset(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.buy("live")
	p.send("35=D|11=done|55=%s|54=1|38=1000000|40=2|44=2|59=3", cleared)
	p.until("11=done 150=4")
	p.logOut()
	p.sweep(DefaultKeep-time.Hour, "20270112")
	require.Equal(t, []int{1, 1, 2}, []int{p.count(tableOrders), p.count(tableFinished), p.count(tableNames)})
	require.NotZero(t, p.count(tableSent))
	p.logOut()
	p.sweep(2*time.Hour, "20270112")
	require.Equal(t, []int{1, 0, 1, 0}, []int{p.count(tableOrders), p.count(tableFinished), p.count(tableNames), p.count(tableSent)})
	p.send("35=2|7=1|16=0")
	p.raw("35=4 34=1 123=Y")
	p.send("35=F|11=c|41=live")
	p.expect("150=4")
}

func TestMetrics(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.send("35=D|11=")
	p.send("35=F|11=c|41=nothing")
	p.until("35=9")
	scrape := httptest.NewRecorder()
	promhttp.HandlerFor(r.gateway.metrics.registry, promhttp.HandlerOpts{}).ServeHTTP(scrape, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	text := string(must(io.ReadAll(scrape.Body)))
	for _, line := range []string{"tenor_fix_sessions 1", "tenor_fix_session_rejects_total 1", "tenor_fix_refusals_total 1", "tenor_fix_garbled_total 0"} {
		require.Contains(t, text, "\n"+line+"\n")
	}
}
