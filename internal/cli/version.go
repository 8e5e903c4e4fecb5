package cli

import (
	"cmp"
	"fmt"
	"runtime/debug"
)

// The linker sets these in a release.
var version, commit string

// Version returns the release, or the module version that Go recorded.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && info.Main.Version != "(devel)" {
		return cmp.Or(info.Main.Version, "devel")
	}
	return cmp.Or(version, "devel")
}

// versionLine has the version as its second word, where the workflows look for
// it. A build from outside a repository has no commit to add.
func versionLine() string {
	revision := cmp.Or(commit, buildSetting("vcs.revision"))
	switch {
	case revision == "":
		return "dawgma " + Version()
	case buildSetting("vcs.modified") == "true":
		return fmt.Sprintf("dawgma %s (commit %.12s, modified)", Version(), revision)
	}
	return fmt.Sprintf("dawgma %s (commit %.12s)", Version(), revision)
}

func buildSetting(key string) string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	for _, setting := range info.Settings {
		if setting.Key == key {
			return setting.Value
		}
	}
	return ""
}
