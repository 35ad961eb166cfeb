package main

import (
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
)

const sourceURL = "https://github.com/tenor/tenor/blob/main/"

// relativeLink has no scheme, and may have an anchor after it.
var relativeLink = regexp.MustCompile(`\]\([^):#\s]+[)#]`)

// linkToSource points the pages' links to code and tests, which an archive lacks, at the repository.
func (files contents) linkToSource() {
	names := slices.Collect(maps.Keys(files))
	for _, page := range names {
		if path.Ext(page) != ".md" {
			continue
		}
		files[page] = relativeLink.ReplaceAllFunc(files[page], func(link []byte) []byte {
			target := path.Join(path.Dir(page), string(link[2:len(link)-1]))
			if slices.ContainsFunc(names, func(name string) bool { return name == target || strings.HasPrefix(name, target+"/") }) {
				return link
			}
			return append([]byte("]("+sourceURL+target), link[len(link)-1])
		})
	}
}
