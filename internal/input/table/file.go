package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

const (
	// maxFileBytes is more than the largest text, in UTF-16. It holds before and after unpacking.
	maxFileBytes = 40 << 20
	maxWrappings = 3
)

// File is a file that has been unpacked and decoded, and whose columns are yet to be chosen.
type File struct {
	name    string
	options Options
	text    string
	isXML   bool
	sheets  []sheet // instead of text
	notes   []string
}

// Load reads a file, which messages call name.
func Load(name string, source io.Reader, options Options) (*File, error) {
	f := &File{name: name, options: options}
	data, book, err := unpack(source)
	if err == nil && book != nil {
		f.sheets, err = readWorkbook(book)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if book != nil {
		return f, nil
	}
	return f, f.decode(data)
}

func (f *File) errorAt(line int, cause error) error {
	return fmt.Errorf("%s:%d: %w", f.name, line, cause)
}

// unpack goes by a file's first bytes, not its name. It returns its content, or its workbook.
func unpack(source io.Reader) (data []byte, book *zip.Reader, err error) {
	for range maxWrappings {
		if data, err = io.ReadAll(io.LimitReader(source, maxFileBytes+1)); err != nil {
			return nil, nil, damaged(err)
		}
		startsWith := func(marks ...string) bool {
			return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) })
		}
		switch {
		case len(data) > maxFileBytes:
			return nil, nil, fmt.Errorf("the file holds more than %d MiB: split it", maxFileBytes>>20)
		case startsWith("\x1f\x8b"):
			source, err = gzip.NewReader(bytes.NewReader(data))
		case startsWith("PK\x03\x04", "PK\x05\x06"):
			if book, err = zip.NewReader(bytes.NewReader(data), int64(len(data))); err != nil {
				return nil, nil, fmt.Errorf("this is a workbook or an archive, but it is damaged or cut off: %w", err)
			}
			if slices.ContainsFunc(book.File, func(f *zip.File) bool { return f.Name == workbookPart }) {
				return nil, book, nil
			}
			source, err = onlyFileIn(book)
		case startsWith("\xd0\xcf\x11\xe0"):
			err = errors.New("this is a workbook in the old .xls format, or with a password: save it as .xlsx or CSV")
		case startsWith("BZh91AY", "\xfd7zXZ\x00", "\x28\xb5\x2f\xfd", "7z\xbc\xaf", "Rar!\x1a"):
			err = errors.New("the file is compressed, but not by gzip or zip: unpack it first")
		default:
			return data, nil, nil
		}
		if err != nil {
			return nil, nil, damaged(err)
		}
	}
	return nil, nil, errors.New("the file is compressed over and over: unpack it first")
}

func damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, zip.ErrChecksum) {
		return fmt.Errorf("the compressed file is damaged or cut off: fetch it again (%w)", err)
	}
	return err
}

func onlyFileIn(archive *zip.Reader) (io.Reader, error) {
	files := slices.DeleteFunc(slices.Clone(archive.File), func(f *zip.File) bool {
		return f.FileInfo().IsDir() || strings.HasPrefix(path.Base(f.Name), ".") // as macOS adds
	})
	if len(files) != 1 {
		return nil, fmt.Errorf("the archive has %d files, and is no .xlsx workbook: unpack it, or save it as .xlsx or CSV", len(files))
	}
	return files[0].Open()
}
