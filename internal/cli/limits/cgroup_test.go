package limits

import (
	"testing"
	"testing/fstest"
)

// Lines of mountinfo for the two versions of cgroups.
const (
	mount1 = "40 36 0:36 / /cg/memory rw - cgroup cgroup rw,memory\n"
	mount2 = "46 36 0:42 / /cg rw shared:4 - cgroup2 cgroup2 rw\n"
)

func TestCgroupLimits(t *testing.T) {
	for _, c := range []struct {
		name, groups, mounts string
		files                map[string]string
		soft, hard           int64
	}{
		{name: "none"},
		{
			name: "v2 unlimited", groups: "0::/a\n", mounts: mount2,
			files: map[string]string{"cg/a/memory.max": "max\n"},
		},
		{
			name: "v2 on the job", groups: "0::/job/step\n", mounts: mount2,
			files: map[string]string{"cg/job/step/memory.max": "max\n", "cg/job/memory.max": "500\n"},
			soft:  500, hard: 500,
		},
		{
			name: "v2 container", groups: "0::/\n", mounts: mount2,
			files: map[string]string{"cg/memory.max": "700\n", "cg/memory.high": "600\n"},
			soft:  600, hard: 700,
		},
		{
			name: "v2 with only a soft limit", groups: "0::/\n", mounts: mount2,
			files: map[string]string{"cg/memory.max": "max\n", "cg/memory.high": "600\n"},
			soft:  600,
		},
		{
			name: "v1 unlimited", groups: "4:memory:/\n", mounts: mount1,
			files: map[string]string{"cg/memory/memory.limit_in_bytes": "9223372036854771712\n"},
		},
		{
			name: "v1 on the job", groups: "5:cpu:/x\n4:memory:/job/step\n0::/\n", mounts: mount1 + mount2,
			files: map[string]string{"cg/memory/job/memory.limit_in_bytes": "300\n"},
			soft:  300, hard: 300,
		},
		{
			name: "v1 container", groups: "4:memory:/docker/1\n",
			mounts: "1 2 0:3 /docker/1 /m rw - cgroup cgroup rw,memory\n",
			files:  map[string]string{"m/memory.limit_in_bytes": "9\n"},
			soft:   9, hard: 9,
		},
	} {
		root := fstest.MapFS{
			"proc/self/cgroup":    {Data: []byte(c.groups)},
			"proc/self/mountinfo": {Data: []byte(c.mounts)},
		}
		for name, text := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		soft := cgroupLimit(root, true)
		hard := cgroupLimit(root, false)
		if soft != c.soft || hard != c.hard {
			t.Errorf("%s: the limits are %d and %d, want %d and %d", c.name, soft, hard, c.soft, c.hard)
		}
	}
}
