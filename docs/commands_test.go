package docs_test

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	// invocation finds what follows tenor, where that starts a command, up to the command's end.
	invocation = regexp.MustCompile(`(?m)(?:^|\$ |\| |=\S+ )(?:bin/)?tenor ([^\n#;&>|]*)`)
	flag       = regexp.MustCompile(`(?:^|[ \[])(--[a-z][a-z0-9-]*)`)
	word       = regexp.MustCompile(`^[a-z][a-z-]*$`)

	helpExamples = regexp.MustCompile(`(?m)^Examples:\n(?:(?: .*)?\n)*`)
	helpFlag     = regexp.MustCompile(`(?m)^  (?:-\w,|   ) (--[a-z0-9-]+)`)
	helpCommand  = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*) +[A-Z]`)
)

// command is what a --help lists.
type command struct {
	flags       []string
	subcommands map[string]*command
}

// readHelp reads the help of a command and of all those under it. It adds every flag to known.
func readHelp(t *testing.T, known map[string]bool, words ...string) *command {
	help, err := exec.Command(tenor(t), slices.Concat(words, []string{"--help"})...).Output()
	require.NoError(t, err, words)
	c := &command{subcommands: map[string]*command{}}
	_, usage, _ := strings.Cut(string(help), "Usage:")
	// A word that is no subcommand would get its parent's help, again and again.
	require.Contains(t, usage, "\n  "+strings.Join(slices.Concat([]string{"tenor"}, words), " "))
	usage = helpExamples.ReplaceAllString(usage, "")
	for _, found := range helpFlag.FindAllStringSubmatch(usage, -1) {
		c.flags, known[found[1]] = append(c.flags, found[1]), true
	}
	for _, found := range helpCommand.FindAllStringSubmatch(usage, -1) {
		if name := found[1]; name != "tenor" {
			c.subcommands[name] = readHelp(t, known, slices.Concat(words, []string{name})...)
		}
	}
	return c
}

// unknown returns the first subcommand or flag among the arguments that the command does not have.
func (c *command) unknown(arguments string) string {
	for _, name := range strings.Fields(arguments) {
		if len(c.subcommands) == 0 || !word.MatchString(name) {
			break
		}
		if c = c.subcommands[name]; c == nil {
			return name
		}
	}
	for _, found := range flag.FindAllStringSubmatch(arguments, -1) {
		if !slices.Contains(c.flags, found[1]) {
			return found[1]
		}
	}
	return ""
}

// commandFaults lists the commands on a page that tenor does not have, and the flags that none of its commands has.
func commandFaults(page string, root *command, known map[string]bool) (faults []string) {
	var code []string
	for _, b := range blocks(page) {
		if b.language == "sh" || b.language == "console" {
			code = append(code, strings.ReplaceAll(b.text, "\\\n", ""))
		}
	}
	for _, span := range inline.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
		code = append(code, strings.ReplaceAll(span[1], `\|`, " "))
		if strings.HasPrefix(span[1], "--") {
			for _, found := range flag.FindAllStringSubmatch(span[1], -1) {
				if !known[found[1]] {
					faults = append(faults, found[1])
				}
			}
		}
	}
	for _, found := range invocation.FindAllStringSubmatch(strings.Join(code, "\n"), -1) {
		if name := root.unknown(found[1]); name != "" {
			faults = append(faults, name+" in tenor "+found[1])
		}
	}
	return faults
}

func TestEveryCommandAndFlagExists(t *testing.T) {
	known := map[string]bool{}
	root := readHelp(t, known)
	root.subcommands["snapshot"] = &command{} // only the venue runs it, so help leaves it out
	for name, page := range pages(t, os.DirFS("..")) {
		assert.Empty(t, commandFaults(page, root, known), name)
	}

	t.Run("and a wrong one is found", func(t *testing.T) {
		page := "`tenor sned`, `tenor cluster status`, `tenor cluster state`, `--data DIR` and `--colour`\n" +
			"```sh\ncat orders | tenor send --user desk \\\n --data venue -\ntenor verify --data venue # --quick\n```"
		assert.ElementsMatch(t, []string{
			"sned in tenor sned", "state in tenor cluster state", "--colour", "--data in tenor send --user desk  --data venue -",
		}, commandFaults(page, root, known))
	})
}
