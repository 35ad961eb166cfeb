package tuning

import "github.com/cockroachdb/pebble/v2/vfs"

// Placement is the part of journal.Options that only Tenor's own tests and simulator set. It is
// embedded there under an unexported name and has no exported field or method, so that no type of
// Pebble's is in the journal's API.
type Placement struct {
	fs    vfs.FS
	small bool
}

func (p *Placement) placement() *Placement { return p }

// placed is a pointer to journal.Options, which this package cannot import.
type placed[O any] interface {
	*O
	placement() *Placement
}

// OnFS returns options for a journal that lies on fs. Nil is the real disk.
func OnFS[O any, P placed[O]](fs vfs.FS, options O) O {
	P(&options).placement().fs = fs
	return options
}

// Small returns options for a journal that takes little memory and syncs nothing on a timer, so
// that what survives the loss of all unsynced data depends only on the calls made.
func Small[O any, P placed[O]](options O) O {
	P(&options).placement().small = true
	return options
}

// Read returns what OnFS and Small have set.
func Read(p Placement) (fs vfs.FS, small bool) {
	if p.fs == nil {
		return vfs.Default, p.small
	}
	return p.fs, p.small
}
