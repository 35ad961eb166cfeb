package backup

import (
	"bytes"
	"encoding/hex"
	"hash/crc32"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

// checkAll reads every file of a backup without replaying it.
func checkAll(dir string) error {
	s, err := openShelf(dir)
	if err != nil {
		return err
	}
	if err := s.Check(); err != nil {
		return err
	}
	for _, seq := range s.snapshots {
		if _, err := s.Snapshot(seq); err != nil {
			return err
		}
	}
	return nil
}

func TestEveryFlippedByteAndEveryCutIsFound(t *testing.T) {
	data, dir := t.TempDir(), t.TempDir()
	for first := journal.Seq(1); first < 7; first += 2 {
		require.NoError(t, withJournal(data, func(j *journal.Journal) error {
			require.NoError(t, j.Append(first, 1, []byte("one")))
			require.NoError(t, j.Append(first+1, 1, []byte("another")))
			require.NoError(t, j.PutCheckpoint(journal.Checkpoint{Seq: first, Digest: 7}))
			return j.PutSnapshot(2, bytes.NewReader([]byte("state")))
		}))
		backUp(t, data, dir)
	}
	paths := files(t, dir, "*")
	require.Len(t, paths, 5)
	for _, path := range paths {
		blamed := map[string]journal.Seq{headName: 7, snapshotName(2): 2}[filepath.Base(path)]
		if blamed == 0 {
			blamed = spanOf(t, path).first
		}
		sound := read(t, path)
		for at := range sound {
			flipped := slices.Clone(sound)
			flipped[at] ^= 1 << (at % 8)
			for _, harmed := range [][]byte{flipped, sound[:at]} {
				require.NoError(t, os.Remove(path)) // some file systems sync a file that is overwritten
				write(t, path, harmed)
				requireDamage(t, checkAll(dir), blamed)
			}
		}
		write(t, path, append(slices.Clone(sound), 0))
		requireDamage(t, checkAll(dir), blamed)
		write(t, path, sound)
	}
	require.NoError(t, checkAll(dir))
}

func TestALostSegmentIsFoundAndWhatIsBeforeItCanBeRestored(t *testing.T) {
	p := pastOf(t, 1)
	data := p.write(t, t.TempDir(), 400)
	dir := backUp(t, data, t.TempDir())
	segments := files(t, dir, "*.segment")
	require.Greater(t, len(segments), 3)
	for _, path := range []string{segments[0], segments[2], segments[len(segments)-1]} {
		sound, first := read(t, path), spanOf(t, path).first
		require.NoError(t, os.Remove(path))
		_, err := tryVerify(t, dir)
		requireDamage(t, err, first)
		_, err = tryBackup(t, data, dir)
		requireDamage(t, err, first)
		to := t.TempDir()
		_, err = Restore(t.Context(), open(t, dir), to, replay.Range{})
		requireDamage(t, err, first)
		if first > 1 {
			write(t, path, sound[:20])
			_, err = Restore(t.Context(), open(t, dir), to, upTo(first-1))
			require.NoError(t, err)
			p.requireHolds(t, first-1, to)
		}
		write(t, path, sound)
	}

	require.NoError(t, os.Remove(filepath.Join(dir, headName)))
	_, err := Restore(t.Context(), open(t, dir), t.TempDir(), replay.Range{})
	require.ErrorContains(t, err, "--until 400")
	_, err = Restore(t.Context(), open(t, dir), t.TempDir(), upTo(400))
	require.NoError(t, err)
}

func TestSoundFilesOfAnotherHistoryAreFound(t *testing.T) {
	p := pastOf(t, 1)
	dir := backUp(t, p.write(t, t.TempDir(), 400), t.TempDir())
	other := backUp(t, pastOf(t, 2).write(t, t.TempDir(), 400), t.TempDir())
	write(t, filepath.Join(dir, snapshotName(300)), read(t, filepath.Join(other, snapshotName(300))))
	requireDamage(t, checkAll(dir), 300)
	built, err := Restore(t.Context(), open(t, dir), t.TempDir(), replay.Range{})
	require.NoError(t, err)
	require.Equal(t, p.positions[400], built.Position)
	require.Len(t, built.Skipped, 1)

	// A segment rewritten with good checksums and a chain of its own no longer leads to the next.
	segments := files(t, dir, "*.segment")
	s, err := openShelf(dir)
	require.NoError(t, err)
	seg, err := s.read(spanOf(t, segments[1]), whole)
	require.NoError(t, err)
	forged := &segment{extent: extent{seg.base, seg.base}}
	seg.entries[0].Data[0]++
	for _, b := range seg.entries {
		forged.add(b)
	}
	require.NoError(t, publish(dir, forged.span().name(), forged.encode()))
	requireDamage(t, checkAll(dir), spanOf(t, segments[2]).first)
}

type withoutCheckpoints struct{ Source }

func (withoutCheckpoints) Checkpoints(from journal.Seq) iter.Seq2[journal.Checkpoint, error] {
	return func(yield func(journal.Checkpoint, error) bool) {
		yield(journal.Checkpoint{}, &journal.DamageError{Seq: from, Err: errChecksum})
	}
}

func TestDamagedCheckpointsDoNotStopABackup(t *testing.T) {
	p, to := pastOf(t, 1), t.TempDir()
	c, err := Backup(t.Context(), withoutCheckpoints{open(t, p.write(t, t.TempDir(), 200))}, to)
	require.NoError(t, err)
	require.NotEmpty(t, c.Skipped)
	p.requireHolds(t, 200, to)
}

func sample() *segment {
	s := &segment{checkpoints: []journal.Checkpoint{{Seq: 2, Digest: 0xd1}}}
	s.add(journal.Batch{Term: 3, Index: 1, First: 1, Count: 2, Data: []byte("ab")})
	return s
}

func encoded(t testing.TB, f file) []byte {
	var b bytes.Buffer
	require.NoError(t, f.writeTo(&b))
	return b.Bytes()
}

func TestASegmentIsLaidOutAsDocumented(t *testing.T) {
	sealed := func(digits string) []byte {
		part, err := hex.DecodeString(digits)
		require.NoError(t, err)
		return be.AppendUint32(part, crc32.Checksum(part, crc32.MakeTable(crc32.Castagnoli)))
	}
	s, name := sample(), hex.EncodeToString([]byte("TENORBAK"))
	rest := slices.Concat(
		sealed(hex.EncodeToString(make([]byte, 56))+"0000000000000001"+"0000000000000003"+"0000000000000002"+hex.EncodeToString(s.end.Hash[:])+
			"0000000000000002"+"00000000000000d1"),
		sealed("0000000000000003"+"00000002"+"00000002"+"6162"),
	)
	const kindAndSizes = "53" + "0000000000000080" + "0000000000000012"
	require.Equal(t, append(sealed(name+"00000001"+kindAndSizes), rest...), encoded(t, s.encode()))
	require.Equal(t, "000000000001-000000000002_000000000001-000000000001.segment", s.span().name())

	newer := append(sealed(name+"00000002"+kindAndSizes), rest...)
	_, err := decodeFile(bytes.NewReader(newer), int64(len(newer)), segmentKind, whole)
	require.ErrorIs(t, err, journal.ErrNewerFormat)
}

// FuzzSegment gives the decoder raw bytes, and parts under good checksums. What it accepts must encode to the same bytes.
func FuzzSegment(f *testing.F) {
	seed := sample().encode()
	f.Add(seed.summary, seed.body)
	f.Add(encoded(f, seed), []byte{})
	f.Fuzz(func(t *testing.T, summary, body []byte) {
		for _, data := range [][]byte{summary, encoded(t, file{segmentKind, summary, body})} {
			decoded, err := decodeFile(bytes.NewReader(data), int64(len(data)), segmentKind, whole)
			if err != nil {
				continue
			}
			if s, err := decodeSegment(decoded, whole); err == nil {
				again := &segment{extent: extent{s.base, s.base}, checkpoints: s.checkpoints}
				for _, b := range s.entries {
					again.add(b)
				}
				require.Equal(t, data, encoded(t, again.encode()))
			}
		}
	})
}
