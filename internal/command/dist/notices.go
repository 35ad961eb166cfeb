package main

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// component is someone else's code in the program.
type component struct {
	name, version string
	root          string   // its directory
	packages      []string // the directories within that which are linked
}

var (
	licenceFile = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying)([.-].*)?$`)
	noticeFile  = regexp.MustCompile(`(?i)^(notice|patents|copyright)([.-].*)?$`)
)

// acknowledgements are the sentences that some licences want shown.
var acknowledgements = map[string]string{
	"github.com/quickfixgo/quickfix": "This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/).",
}

// notices lists the components, and then gives their licences and notices in full.
func notices(components []component) ([]byte, error) {
	var list, thanks, texts bytes.Buffer
	rule := strings.Repeat("=", 80)
	for _, c := range components {
		paths, err := c.legalFiles()
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(&list, "  %s %s\n", c.name, c.version)
		if sentence, wanted := acknowledgements[c.name]; wanted {
			fmt.Fprintf(&thanks, "\n%s\n", sentence)
		}
		for _, path := range paths {
			text, err := os.ReadFile(filepath.Join(c.root, path))
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&texts, "\n%s\n%s %s: %s\n%[1]s\n\n%[5]s\n", rule, c.name, c.version, path, bytes.Trim(text, "\r\n"))
		}
	}
	return slices.Concat([]byte(programFile+" contains this software, under the terms that follow:\n\n"), list.Bytes(), thanks.Bytes(), texts.Bytes()), nil
}

// legalFiles looks in each linked package and the directories above it, since a
// module may carry code that it took from elsewhere, with that code's own licence.
func (c component) legalFiles() (paths []string, err error) {
	dirs := map[string]bool{".": true}
	for _, dir := range c.packages {
		for ; !dirs[dir]; dir = filepath.Dir(dir) {
			dirs[dir] = true
		}
	}
	licensed := false
	for _, dir := range slices.Sorted(maps.Keys(dirs)) {
		entries, err := os.ReadDir(filepath.Join(c.root, dir))
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			name := entry.Name()
			if isLicence := licenceFile.MatchString(name); (isLicence || noticeFile.MatchString(name)) && !entry.IsDir() && filepath.Ext(name) != ".go" {
				paths, licensed = append(paths, filepath.Join(dir, name)), licensed || isLicence && dir == "."
			}
		}
	}
	if !licensed {
		return nil, fmt.Errorf("%s %s has no licence file in %s, so it cannot be shipped", c.name, c.version, c.root)
	}
	return paths, nil
}
