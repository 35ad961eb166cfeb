// Command dist builds the release's archives, for make dist. It runs in the repository's root.
package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

const outDir = "dist"

var architectures = []string{"amd64", "arm64"}

// versionForm keeps a version fit for a file's name and the linker's flags.
var versionForm = regexp.MustCompile(`^v?\d[\w.+-]*$`)

func main() {
	version := flag.String("version", "", "the release's name (default: the commit's tag, or Go's pseudo-version for it)")
	flag.Parse()
	if err := release(*version); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

func release(version string) error {
	if version != "" && !versionForm.MatchString(version) {
		return fmt.Errorf("%q is not a version, such as v1.0.0", version)
	}
	// An earlier release's archives must not pass for this one's.
	if err := cmp.Or(os.RemoveAll(outDir), os.Mkdir(outDir, 0o755)); err != nil {
		return err
	}
	var sums []byte
	for _, arch := range architectures {
		name, packed, err := archiveFor(arch, version)
		if err != nil {
			return fmt.Errorf("linux/%s: %w", arch, err)
		}
		if err := os.WriteFile(filepath.Join(outDir, name), packed, 0o644); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(packed), name)
		fmt.Println(filepath.Join(outDir, name))
	}
	return os.WriteFile(filepath.Join(outDir, "SHA256SUMS"), sums, 0o644)
}

func archiveFor(arch, version string) (name string, packed []byte, err error) {
	target := toolchain{root: ".", arch: arch}
	files, err := manual(os.DirFS(target.root))
	if err != nil {
		return "", nil, err
	}
	linked, err := target.linkedComponents()
	if err != nil {
		return "", nil, err
	}
	if files["THIRD-PARTY-NOTICES.txt"], err = notices(linked); err != nil {
		return "", nil, err
	}
	if files[programFile], err = target.build(version); err != nil {
		return "", nil, err
	}
	info, err := buildinfo.Read(bytes.NewReader(files[programFile]))
	if err != nil {
		return "", nil, err
	}
	if version = cmp.Or(version, info.Main.Version); !versionForm.MatchString(version) {
		return "", nil, errors.New("this is not a git checkout, so name the release: make dist VERSION=v1.0.0")
	}
	top := fmt.Sprintf("tenor-%s-linux-%s", version, arch)
	packed, err = pack(top, files, commitTime(info))
	return top + ".tar.gz", packed, err
}

// commitTime dates an archive's files, so that the same commit gives the same bytes.
func commitTime(info *buildinfo.BuildInfo) time.Time {
	for _, setting := range info.Settings {
		if at, err := time.Parse(time.RFC3339, setting.Value); setting.Key == "vcs.time" && err == nil {
			return at
		}
	}
	return time.Now()
}
