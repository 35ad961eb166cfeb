package refdata

import (
	"cmp"
	"fmt"
	"strings"
)

// String gives the result in lines for people. A dry run lists every change, and
// a real one only what it changed in a security, whose orders that may have ended.
func (r *Result) String() string {
	var text strings.Builder
	for _, c := range r.Changes {
		if r.DryRun || c.Replaces && c.Kind == Securities {
			fmt.Fprintln(&text, c.line())
		}
	}
	for _, s := range r.Skipped {
		fmt.Fprintf(&text, "skipped %s: %s: %s\n", s.Place, s.Subject, s.Reason)
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&text, "note %s\n", note)
	}
	verb, ending := "imported", ""
	if r.DryRun {
		verb, ending = "to import", "dry run: nothing was changed\n"
	}
	for _, c := range r.Counts {
		fmt.Fprintf(&text, "%s: %d %s, %d unchanged, %d skipped\n", c.Kind, c.Imported, verb, c.Unchanged, c.Skipped)
	}
	return text.String() + ending
}

func (c *Change) line() string {
	verb, values := "set", make([]string, len(c.Fields))
	for i, f := range c.Fields {
		values[i] = f.Name + " " + f.New
		if c.Replaces {
			verb, values[i] = "change", fmt.Sprintf("%s %s -> %s", f.Name, cmp.Or(f.Old, "(not given)"), cmp.Or(f.New, "(not given)"))
		}
	}
	return strings.TrimSuffix(fmt.Sprintf("%s %s: %s: %s", verb, c.Place, c.Subject, strings.Join(values, ", ")), ": ")
}
