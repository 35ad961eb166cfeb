package journal

import "errors"

// Space is what a journal takes of its disk, and what is left, in bytes.
type Space struct {
	// Used is the size of the journal's files, and Logs of those among them that hold its newest
	// records. A writer's Open copies those, so it needs up to that much free.
	Used, Logs uint64
	// Free is what the file system has left for this process, of Total.
	Free, Total uint64
}

// Space measures the journal's directory as it is now.
func (j *Journal) Space() (Space, error) { return j.store.dir.space() }

func (d directory) space() (s Space, err error) {
	names, err := d.fs.List(d.path)
	for _, name := range names {
		info, err := d.fs.Stat(d.file(name))
		if err != nil || info.IsDir() { // Pebble deletes files in the background
			continue
		}
		if s.Used += uint64(info.Size()); isLog(name) {
			s.Logs += uint64(info.Size())
		}
	}
	usage, usageErr := d.fs.GetDiskUsage(d.path)
	s.Free, s.Total = usage.AvailBytes, usage.TotalBytes
	return s, errors.Join(err, usageErr)
}
