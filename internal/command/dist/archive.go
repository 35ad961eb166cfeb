package main

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
)

const (
	// programFile is where make build puts it too, so the manual's commands work as they are.
	programFile    = "bin/tenor"
	dictionaryFile = "internal/gateway/fix/tenor-fix44.xml"
)

// contents are an archive's files, by path.
type contents map[string][]byte

// manual returns what an archive takes from the repository. The examples include the systemd unit.
func manual(repository fs.FS) (_ contents, err error) {
	files := contents{}
	if files[path.Base(dictionaryFile)], err = fs.ReadFile(repository, dictionaryFile); err != nil {
		return nil, err
	}
	roots := []string{"README.md", "docs", "examples"}
	for _, optional := range []string{"CONTRIBUTING.md", "LICENSE"} {
		if _, err := fs.Stat(repository, optional); !errors.Is(err, fs.ErrNotExist) {
			roots = append(roots, optional)
		}
	}
	for _, root := range roots {
		err := fs.WalkDir(repository, root, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && !strings.HasSuffix(name, "_test.go") {
				files[name], err = fs.ReadFile(repository, name)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	files.linkToSource()
	return files, nil
}

// pack puts the files under one directory, as a gzipped tar.
func pack(top string, files contents, modified time.Time) ([]byte, error) {
	var packed bytes.Buffer
	zipped := gzip.NewWriter(&packed)
	archive := tar.NewWriter(zipped)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		header := &tar.Header{Name: path.Join(top, name), Size: int64(len(files[name])), Mode: 0o644, ModTime: modified}
		if name == programFile {
			header.Mode = 0o755
		}
		if err := archive.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := archive.Write(files[name]); err != nil {
			return nil, err
		}
	}
	err := cmp.Or(archive.Close(), zipped.Close())
	return packed.Bytes(), err
}
