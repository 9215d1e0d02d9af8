package limits

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// cgroupVersion names what differs between the two cgroup interfaces.
type cgroupVersion struct {
	mountType  string
	controller string   // as proc/self/cgroup lists it
	limitFiles []string // each holds a number of bytes, or "max"
	// usedFields, in memory.stat, are what the kernel cannot simply drop: the
	// memory of processes, and files on a tmpfs.
	usedFields []string
}

var cgroupVersions = []cgroupVersion{
	{"cgroup2", "", []string{"memory.max", "memory.high"}, []string{"anon", "shmem"}},
	{"cgroup", "memory", []string{"memory.limit_in_bytes"}, []string{"total_rss", "total_shmem"}},
}

// lowerToCgroup applies the limit of our cgroup and of each above it, less what
// the other processes and the files in it hold. own is what this process holds.
func (c *Ceiling) lowerToCgroup(root fs.FS, own Size) {
	for _, v := range cgroupVersions {
		for _, dir := range v.folders(root) {
			for _, name := range v.limitFiles {
				text, _ := fs.ReadFile(root, path.Join(dir, name)) // absent means no limit
				limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 62)
				if err != nil {
					continue
				}
				var used Size
				for _, name := range v.usedFields {
					bytes, _ := field(root, path.Join(dir, "memory.stat"), name)
					used += bytes
				}
				c.lower(minus(Size(limit), minus(used, own)), "the cgroup")
			}
		}
	}
}

func minus(a, b Size) Size { return a - min(a, b) }

// folders lists our cgroup's folder and those above it, up to the mount point.
func (v cgroupVersion) folders(root fs.FS) []string {
	group, ok := v.group(root)
	if !ok {
		return nil
	}
	mounts, _ := fs.ReadFile(root, "proc/self/mountinfo")
	var folders []string
	for line := range strings.Lines(string(mounts)) {
		// id parent device root point options... - type source options
		before, after, _ := strings.Cut(line, " - ")
		mount, system := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(system) < 3 || system[0] != v.mountType {
			continue
		}
		if v.controller != "" && !slices.Contains(strings.Split(system[2], ","), v.controller) {
			continue
		}
		// A container mounts only its own part of the hierarchy.
		below := path.Clean("/" + strings.TrimPrefix(group, mount[3]))
		for ; below != "/"; below = path.Dir(below) {
			folders = append(folders, path.Join(".", mount[4], below))
		}
		folders = append(folders, path.Join(".", mount[4]))
	}
	return folders
}

func (v cgroupVersion) group(root fs.FS) (string, bool) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) == 3 && slices.Contains(strings.Split(parts[1], ","), v.controller) {
			return parts[2], true
		}
	}
	return "", false
}
