package docs_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const alertRules, alertTests = "../examples/alerts.yml", "testdata/alerts.yml"

func TestTheAlertsPassPromtool(t *testing.T) {
	if _, err := exec.LookPath("promtool"); err != nil {
		t.Skip("promtool is not installed")
	}
	for _, args := range [][]string{{"check", "rules", alertRules}, {"test", "rules", alertTests}} {
		output, err := exec.CommandContext(t.Context(), "promtool", args...).CombinedOutput()
		assert.NoError(t, err, "%s", output)
	}
}

func TestEveryAlertHasARunbookAndCases(t *testing.T) {
	rules, err := os.ReadFile(alertRules)
	require.NoError(t, err)
	cases, err := os.ReadFile(alertTests)
	require.NoError(t, err)
	texts, alerts := pages(t, os.DirFS("..")), strings.Split(string(rules), "- alert: ")[1:]
	require.NotEmpty(t, alerts)
	for _, alert := range alerts {
		name, _, _ := strings.Cut(alert, "\n")
		runbook := regexp.MustCompile(`runbook: (\S+)#(\S+)`).FindStringSubmatch(alert)
		require.NotNil(t, runbook, name)
		assert.Contains(t, anchors(texts[runbook[1]]), runbook[2], name)
		assert.Contains(t, texts[runbook[1]], "`"+name+"`")
		assert.Equal(t, 2, strings.Count(string(cases), "alertname: "+name+"\n"), name)
	}
}
