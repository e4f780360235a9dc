package relaylink

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestSampleDeviceOpensAndANewerOneIsLeftAsItIs(t *testing.T) {
	const key = "d8fe1772508b5435f00cb7f24b90fe117d86f815ef9b0a63037a585ebf8c0e71" // ann's, in the sample of a review log
	dir := t.TempDir()
	name := filepath.Join(dir, "device")
	sample, err := os.ReadFile("../../../testdata/people/device-v1.txt")
	must(t, err)
	must(t, os.WriteFile(name, sample, 0o600))
	device, err := Device(dir)
	must(t, err)
	if device.Key() != key {
		t.Errorf("the key is %s", device.Key())
	}

	newer := strings.Replace(string(sample), "device 1", "device 2", 1)
	must(t, os.WriteFile(name, []byte(newer), 0o600))
	if _, err := Device(dir); err == nil || !strings.Contains(err.Error(), "newer Quire") {
		t.Errorf("a newer file gives %v", err)
	}
	if after, _ := os.ReadFile(name); string(after) != newer {
		t.Errorf("it now holds %q", after)
	}
}
