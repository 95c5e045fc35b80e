package cli

import "testing"

func TestSizes(t *testing.T) {
	for text, want := range map[string]size{
		"0": 0, "512": 512, "512b": 512, "1,000": 1000,
		"2k": 2 << 10, "500M": 500 << 20, "500MB": 500 << 20,
		"2G": 2 << 30, "1.5g": 3 << 29, "2 GiB": 2 << 30, "2Gi": 2 << 30, "1T": 1 << 40,
	} {
		var got size
		if err := got.Set(text); err != nil || got != want {
			t.Errorf("%q is %d, want %d: %v", text, got, want, err)
		}
	}
	for _, text := range []string{
		"", "G", "-1", "1e9", "1.2.3", "2GG", "2i", "lots", "8E", "inf", "NaN",
		"1,5G", "1,500G", "1,5", ",5G", "0,500", "1.000,5M", "1_0G", "1 5G", "2G,",
	} {
		if err := new(size).Set(text); err == nil {
			t.Errorf("%q passed as a size", text)
		}
	}
}

func TestDurationsWithStrayCharactersAreRefused(t *testing.T) {
	for _, text := range []string{"1,5", "1,5s", "1_0", "0x1p4", "1:30", "1 5", "10s,", "-1", "NaN", ""} {
		if err := new(seconds).Set(text); err == nil {
			t.Errorf("%q passed as a duration", text)
		}
	}
}
