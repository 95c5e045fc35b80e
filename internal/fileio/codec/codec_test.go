package codec

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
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
	if testing.Short() {
		t.Skip("slow")
	}
	for _, format := range formats {
		for seed := range uint64(4) {
			first := packed(t, format, numbers(seed, 1+200*int(seed)))
			file := slices.Concat(first, packed(t, format, numbers(seed, 30)))
			for end := 4; end < len(file); end++ {
				_, err := unpacked(file[:end])
				refusedAsCut := err != nil && strings.Contains(err.Error(), "cut off")
				if end == len(first) && err != nil || end != len(first) && !refusedAsCut {
					t.Fatalf("%s cut at %d of %d: %v", format, end, len(file), err)
				}
			}
		}
	}
}

// The xz tool wrote this with --block-size=10.
const threeBlocks = "" +
	"fd377a585a000004e6d6b44602c00e0a21011600f529749e0100097020636e66203220320a000000a36c6d51" +
	"e9ea36bc02c00e0a21011600f529749e01000931203220300a2d31202d0000000b634ce69aed89f002c00804" +
	"2101160089741df70100033220300a00a2e056d43e8a07400003220a220a1c044f02a8b2b1c467fb02000000" +
	"0004595a"

func TestACutBetweenBlocksIsRefused(t *testing.T) {
	file, err := hex.DecodeString(threeBlocks)
	if err != nil {
		t.Fatal(err)
	}
	for end := 4; end <= len(file); end++ {
		text, err := unpacked(file[:end])
		if (err == nil) != (end == len(file)) || err == nil && len(text) != 24 {
			t.Fatalf("cut at %d: %q, %v", end, text, err)
		}
	}
}

func TestPaddingIsSkippedAndOtherDataRefused(t *testing.T) {
	paddings := map[Format][]int{Gzip: {0, 1, 7, 10240}, Xz: {0, 4, 10240}, Bzip2: {0}, Zstd: {0}}
	for _, format := range formats {
		for _, text := range [][]byte{numbers(1, 50), numbers(2, 400_000)} {
			file := packed(t, format, text)
			for _, zeros := range paddings[format] {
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

func TestAHugeWindowIsRefused(t *testing.T) {
	const xzHeader = 12
	const window = 4
	text := numbers(3, 300)
	wideXz := packed(t, Xz, text)
	header := wideXz[xzHeader:][:(wideXz[xzHeader]+1)*4]
	header[window] = 39
	binary.LittleEndian.PutUint32(header[len(header)-4:], crc32.ChecksumIEEE(header[:len(header)-4]))
	encoder, err := zstd.NewWriter(nil, zstd.WithSingleSegment(false))
	if err != nil {
		t.Fatal(err)
	}
	wideZstd := encoder.EncodeAll(text, nil)
	wideZstd[5] = (31 - 10) << 3
	for _, file := range [][]byte{wideXz, wideZstd} {
		_, err := unpacked(file)
		if err == nil || !strings.Contains(err.Error(), "window of more than 128 MiB") {
			t.Errorf("%x: %v", file[:4], err)
		}
	}
}

func FuzzDecompress(f *testing.F) {
	for _, format := range formats {
		f.Add(packed(f, format, numbers(1, 100)))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		_, err := io.CopyN(io.Discard, Decompress(bytes.NewReader(file)), 1<<22)
		if err != nil && strings.Contains(err.Error(), "\n") {
			t.Errorf("the message has several lines: %q", err)
		}
	})
}
