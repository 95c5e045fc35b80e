package limits

import (
	"testing"
	"testing/fstest"
)

func TestCgroupLimits(t *testing.T) {
	const v1, v2 = "40 36 0:36 / /cg/memory rw - cgroup cgroup rw,memory\n", "46 36 0:42 / /cg rw shared:4 - cgroup2 cgroup2 rw\n"
	for _, c := range []struct {
		name, groups, mounts string
		files                map[string]string
		want                 int64
	}{
		{"none", "", "", nil, 0},
		{"v2 unlimited", "0::/a\n", v2, map[string]string{"cg/a/memory.max": "max\n"}, 0},
		{"v2 on the job", "0::/job/step\n", v2, map[string]string{"cg/job/step/memory.max": "max\n", "cg/job/memory.max": "500\n"}, 500},
		{"v2 container", "0::/\n", v2, map[string]string{"cg/memory.max": "700\n", "cg/memory.high": "600\n"}, 600},
		{"v1 unlimited", "4:memory:/\n", v1, map[string]string{"cg/memory/memory.limit_in_bytes": "9223372036854771712\n"}, 0},
		{"v1 on the job", "5:cpu:/x\n4:memory:/job/step\n0::/\n", v1 + v2, map[string]string{"cg/memory/job/memory.limit_in_bytes": "300\n"}, 300},
		{"v1 container", "4:memory:/docker/1\n", "1 2 0:3 /docker/1 /m rw - cgroup cgroup rw,memory\n", map[string]string{"m/memory.limit_in_bytes": "9\n"}, 9},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for name, text := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root, true); got != c.want {
			t.Errorf("%s: %d, want %d", c.name, got, c.want)
		}
	}
}

func TestTheKernelNeverKillsForASoftLimit(t *testing.T) {
	root := fstest.MapFS{
		"proc/self/cgroup": {Data: []byte("0::/\n")}, "proc/self/mountinfo": {Data: []byte("46 36 0:42 / /cg rw - cgroup2 cgroup2 rw\n")},
		"cg/memory.max": {Data: []byte("max\n")}, "cg/memory.high": {Data: []byte("600\n")},
	}
	if soft, hard := cgroupLimit(root, true), cgroupLimit(root, false); soft != 600 || hard != 0 {
		t.Errorf("the soft limit is %d and the hard one %d", soft, hard)
	}
}
