package codec

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

var formats = []Format{Gzip, Bzip2, Xz, Zstd}

func numbers(seed uint64, n int) []byte {
	var text []byte
	for random := rand.New(rand.NewPCG(seed, 1)); len(text) < n; {
		text = fmt.Appendf(text, "%d ", random.IntN(1000))
	}
	return text
}

func packed(tb testing.TB, format Format, text []byte) []byte {
	tb.Helper()
	var file bytes.Buffer
	w, err := format.Compress(&file)
	if err == nil {
		_, err = w.Write(text)
	}
	if err != nil || w.Close() != nil {
		tb.Fatal("cannot compress", err)
	}
	return file.Bytes()
}

func unpacked(file []byte) ([]byte, error) { return io.ReadAll(Decompress(bytes.NewReader(file))) }

func TestEveryCutIsRefused(t *testing.T) {
	for _, format := range formats {
		for seed := range uint64(4) {
			first := packed(t, format, numbers(seed, 1+200*int(seed)))
			file := slices.Concat(first, packed(t, format, numbers(seed, 30)))
			for end := 1; end < len(file); end++ {
				if _, err := unpacked(file[:end]); (err == nil) != (end == len(first)) || err != nil && !strings.Contains(err.Error(), "cut off") {
					t.Fatalf("%s cut at %d of %d: %v", format, end, len(file), err)
				}
			}
		}
	}
}

// The xz tool wrote this with --block-size=10.
const threeBlocks = "fd377a585a000004e6d6b44602c00e0a21011600f529749e0100097020636e66203220320a000000a36c6d51e9ea36bc02c00e0a21011600f529749e" +
	"01000931203220300a2d31202d0000000b634ce69aed89f002c008042101160089741df70100033220300a00a2e056d43e8a07400003220a220a1c04" +
	"4f02a8b2b1c467fb020000000004595a"

func TestACutBetweenBlocksIsRefused(t *testing.T) {
	file, _ := hex.DecodeString(threeBlocks)
	for end := 1; end <= len(file); end++ {
		if text, err := unpacked(file[:end]); (err == nil) != (end == len(file)) || err == nil && len(text) != 24 {
			t.Fatalf("cut at %d: %q, %v", end, text, err)
		}
	}
}

func TestPaddingIsSkippedAndOtherDataRefused(t *testing.T) {
	for _, format := range formats {
		for _, text := range [][]byte{numbers(1, 50), numbers(2, 400_000)} {
			file := packed(t, format, text)
			for _, zeros := range []int{0, 1, 2, 3, 7, 10240} {
				padded := slices.Concat(file, file, make([]byte, zeros))
				if got, err := unpacked(padded); err != nil || !bytes.Equal(got, slices.Concat(text, text)) {
					t.Errorf("%s with %d zeros: %v", format, zeros, err)
				}
				if _, err := unpacked(append(padded, "1 2 0\n"...)); err == nil {
					t.Errorf("%s: a clause after %d zeros was dropped", format, zeros)
				}
			}
		}
	}
}

func TestADeclaredWindowTakesNoMemory(t *testing.T) {
	text := numbers(3, 300)
	wideXz := packed(t, Xz, text)
	header := wideXz[xzHeaderBytes:][:(wideXz[xzHeaderBytes]+1)*xzAlignment]
	at, _ := windowPlace(header)
	header[at] = largestCode - 1
	binary.LittleEndian.PutUint32(header[len(header)-4:], crc32.ChecksumIEEE(header[:len(header)-4]))
	encoder, _ := zstd.NewWriter(nil, zstd.WithSingleSegment(false))
	wideZstd := encoder.EncodeAll(text, nil)
	wideZstd[zstdMagicBytes+1] = (31 - smallestLog) << 3
	for _, file := range [][]byte{wideXz, wideZstd} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got, err := unpacked(file)
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; err != nil || !bytes.Equal(got, text) || taken > 4<<20 {
			t.Errorf("%x: %d bytes allocated, %v", file[:4], taken, err)
		}
	}
}

func FuzzDecompress(f *testing.F) {
	for _, format := range formats {
		f.Add(packed(f, format, numbers(1, 100)))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := io.CopyN(io.Discard, Decompress(bytes.NewReader(file)), 1<<22); err != nil && strings.Contains(err.Error(), "\n") {
			t.Errorf("the message has several lines: %q", err)
		}
	})
}
