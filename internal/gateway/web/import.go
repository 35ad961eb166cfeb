package web

import (
	"errors"
	"net/http"

	"github.com/tenor/tenor/internal/input/importing"
	"github.com/tenor/tenor/internal/input/refdata"
)

// maxResultRows bounds each list of an import's answer, whose counts are always whole.
const maxResultRows = 10_000

// imported is what an import changed, or would.
type imported struct {
	refdata.Result
	LeftOut int `json:"left_out"` // of the changes, skipped rows and notes
}

func importRoute(path, about string, dryRun bool) route {
	rt := get[imported](path, about, func(c *call) error { return c.importFiles(dryRun) }).forOperators()
	rt.method, rt.uploads = http.MethodPost, true
	return rt
}

func (c *call) importFiles(dryRun bool) error {
	// The venue stages one import at a time, and this bounds the memory of uploads.
	if !c.imports.TryAcquire() {
		return failure(http.StatusTooManyRequests, "another import or preview is under way")
	}
	defer c.imports.Release()
	batch, err := c.readUpload()
	if err != nil {
		return err
	}
	result, err := importing.Run(c.ctx, importLink{c}, batch, dryRun)
	if _, isVenues := errors.AsType[*Error](err); isVenues {
		return err
	} else if err != nil {
		return failure(http.StatusUnprocessableEntity, "%s", err)
	}
	return c.answer(abridge(result))
}

// abridge keeps first the changes that replace something, which need the closest look.
func abridge(r *refdata.Result) imported {
	var replacing, adding []refdata.Change
	for _, change := range r.Changes {
		if change.Replaces {
			replacing = append(replacing, change)
		} else {
			adding = append(adding, change)
		}
	}
	a := imported{Result: *r}
	a.Changes = cut(append(append(r.Changes[:0], replacing...), adding...), &a.LeftOut)
	a.Skipped, a.Notes = cut(r.Skipped, &a.LeftOut), cut(r.Notes, &a.LeftOut)
	return a
}

func cut[Row any](rows []Row, leftOut *int) []Row {
	kept := min(len(rows), maxResultRows)
	*leftOut += len(rows) - kept
	return rows[:kept]
}
