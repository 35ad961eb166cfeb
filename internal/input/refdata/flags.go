package refdata

import (
	"errors"
	"strings"

	"github.com/spf13/pflag"
)

// AddFlags adds a flag for each option. They are also the fields of an upload over HTTP.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	o.Options.AddFlags(flags)
	flags.Func("set", "fill a column that is empty or missing, as `column=value`; may be repeated", o.setDefault)
	flags.BoolVar(&o.SkipUnlisted, "skip-unlisted", false, "skip the prices of securities that the venue does not list")
	flags.BoolVar(&o.Correct, "correct", false, "correct the securities that the venue has with other terms, which ends their orders")
}

func (o *Options) setDefault(text string) error {
	column, value, _ := strings.Cut(text, "=")
	switch {
	case value == "":
		return errors.New("write it as column=value")
	case o.Defaults[column] != "":
		return errors.New("the column has a value already: put a list in one value, with commas between")
	case o.Defaults == nil:
		o.Defaults = map[string]string{}
	}
	o.Defaults[column] = value
	return nil
}
