package web

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/input/refdata"
)

const (
	maxUploadBytes = 64 << 20
	maxUploadParts = 200
	maxOptionBytes = 4 << 10
)

// upload is a form whose fields are the flags of tenor import.
type upload struct {
	options refdata.Options
	flags   *pflag.FlagSet
	files   map[refdata.Kind][]uploadedFile
}

type uploadedFile struct {
	name string
	data []byte
}

func newUpload() *upload {
	u := &upload{flags: pflag.NewFlagSet("import", pflag.ContinueOnError), files: map[refdata.Kind][]uploadedFile{}}
	u.options.AddFlags(u.flags)
	return u
}

// readUpload takes the whole form first, since an option may follow the file that it is for.
func (c *call) readUpload() (*refdata.Batch, error) {
	mediaType, parameters, _ := mime.ParseMediaType(c.r.Header.Get("Content-Type"))
	if mediaType != "multipart/form-data" {
		return nil, failure(http.StatusBadRequest, "send the files as multipart/form-data, each in a field named for its kind: %v", refdata.Kinds())
	}
	body, err := io.ReadAll(http.MaxBytesReader(c.w, c.r.Body, maxUploadBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, failure(http.StatusRequestEntityTooLarge, "an upload is at most %d MiB: use tenor import", maxUploadBytes>>20)
	}
	// Package multipart takes a form that stops between two fields for a whole one.
	if err != nil || !bytes.Contains(body, []byte("--"+parameters["boundary"]+"--")) {
		return nil, failure(http.StatusBadRequest, "the form was cut short, or took over %s", c.server.config.limits.read)
	}
	u := newUpload()
	if err := u.read(multipart.NewReader(bytes.NewReader(body), parameters["boundary"])); err != nil {
		return nil, failure(http.StatusBadRequest, "%s", err)
	}
	batch := refdata.New(u.options)
	for _, kind := range refdata.Kinds() {
		for _, file := range u.files[kind] {
			batch.Read(kind, file.name, bytes.NewReader(file.data))
		}
	}
	return batch, nil
}

func (u *upload) read(form *multipart.Reader) error {
	for range maxUploadParts + 1 {
		part, err := form.NextPart()
		switch {
		case errors.Is(err, io.EOF) && len(u.files) == 0:
			return fmt.Errorf("give a file, in a field named for its kind: %v", refdata.Kinds())
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("the form is malformed: %.200s", err.Error())
		}
		if err := u.take(part); err != nil {
			return err
		}
	}
	return fmt.Errorf("an upload has at most %d fields", maxUploadParts)
}

func (u *upload) take(part *multipart.Part) error {
	name := part.FormName()
	data, err := io.ReadAll(part)
	switch kind := refdata.Kind(name); {
	case err != nil:
		return fmt.Errorf("field %.40q: %w", name, err)
	case slices.Contains(refdata.Kinds(), kind):
		// The name is repeated in the place of every row.
		u.files[kind] = append(u.files[kind], uploadedFile{fmt.Sprintf("%.100s", cmp.Or(part.FileName(), name)), data})
		return nil
	case u.flags.Lookup(name) == nil:
		return fmt.Errorf("unknown field %.40q: it is neither an option of an import nor one of %v", name, refdata.Kinds())
	case len(data) > maxOptionBytes:
		return fmt.Errorf("field %q is over %d bytes long", name, maxOptionBytes)
	}
	return u.flags.Set(name, string(data))
}

func uploadSchema() object {
	fields := object{}
	for _, kind := range refdata.Kinds() {
		files := arrayOf(object{"type": "string", "format": "binary", "examples": []any{string(kind) + ".csv"}})
		files["description"] = "Files of " + string(kind) + "."
		fields[string(kind)] = files
	}
	newUpload().flags.VisitAll(func(flag *pflag.Flag) {
		form, usage := pflag.UnquoteUsage(flag)
		fields[flag.Name] = object{"type": "string", "description": "As tenor import --" + flag.Name + ": " + usage + ".", "examples": []any{cmp.Or(flag.NoOptDefVal, map[string]string{"dates": "dmy", "decimal": "comma"}[flag.Name], form)}}
	})
	return objectSchema(fields)
}
