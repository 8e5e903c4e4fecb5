//go:build release

package releasetest

import (
	"debug/buildinfo"
	"debug/elf"
	"debug/macho"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const version = "0.99.0"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run returns the standard output of a command that must succeed.
func run(t *testing.T, dir, tool string, args ...string) string {
	t.Helper()
	var messages strings.Builder
	command := exec.CommandContext(t.Context(), tool, args...)
	command.Dir, command.Stderr = dir, &messages
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s%s", tool, args, err, output, &messages)
	}
	return string(output)
}

// taggedClone clones the checkout through its URL, and tags the clone as a release.
func taggedClone(t *testing.T) string {
	checkout, err := filepath.Abs("../../..")
	must(t, err)
	clone := t.TempDir()
	run(t, clone, "git", "clone", "--quiet", "--no-tags", (&url.URL{Scheme: "file", Path: checkout}).String(), ".")
	run(t, clone, "git", "tag", "v"+version)
	return clone
}

// versionLine returns what --version prints for an unchanged build of the clone.
func versionLine(t *testing.T, clone, release string) string {
	return fmt.Sprintf("dawgma %s (commit %.12s)\n", release, run(t, clone, "git", "rev-parse", "HEAD"))
}

func TestArchives(t *testing.T) {
	clone, installed := taggedClone(t), t.TempDir()
	// Go records no commit here, so the one in --version must come from the release itself.
	flags := strings.TrimSpace(run(t, clone, "go", "env", "GOFLAGS")) + " -buildvcs=false"
	run(t, clone, "env", "GOFLAGS="+flags, "goreleaser", "release", "--skip=publish,announce")
	for _, system := range []string{"linux", "darwin"} {
		for _, cpu := range []string{"amd64", "arm64"} {
			name := strings.Join([]string{"dawgma", version, system, cpu}, "_")
			run(t, installed, "tar", "-xzf", filepath.Join(clone, "dist", name+".tar.gz"))
			dir := filepath.Join(installed, name)
			run(t, dir, "ls", "LICENSE", "README.md", "docs/pipelines.md", "testdata/bee/refs.tsv", "pipelines/snakemake/Snakefile", "pipelines/nextflow/main.nf")
			binary := filepath.Join(dir, "dawgma")
			if settings := run(t, dir, "go", "version", "-m", binary); !strings.Contains(settings, "CGO_ENABLED=0") {
				t.Errorf("%s was built with cgo:\n%s", name, settings)
			}
			checkLicences(t, binary, filepath.Join(dir, "licences"))
			if system == "darwin" { // There, every program links the system's library.
				checkMachO(t, binary, cpu)
				continue
			}
			checkStatic(t, binary, cpu)
			if cpu == runtime.GOARCH {
				checkInstalled(t, binary, dir, versionLine(t, clone, version))
			}
		}
	}
}

func TestInstallFromAClone(t *testing.T) {
	clone, bin := taggedClone(t), t.TempDir()
	// The version comes from the tag. That is the default, but GOFLAGS may turn it off.
	run(t, clone, "env", "CGO_ENABLED=0", "GOBIN="+bin, "go", "install", "-buildvcs=auto", ".")
	binary := filepath.Join(bin, "dawgma")
	checkStatic(t, binary, runtime.GOARCH)
	checkInstalled(t, binary, clone, versionLine(t, clone, "v"+version))
}

// checkLicences takes the modules from the binary, not from the script that gathered them.
func checkLicences(t *testing.T, binary, licences string) {
	t.Helper()
	info, err := buildinfo.ReadFile(binary)
	must(t, err)
	if len(info.Deps) == 0 {
		t.Fatalf("%s names no dependency", binary)
	}
	modules := []string{"go"}
	for _, module := range info.Deps {
		modules = append(modules, module.Path)
	}
	grant := regexp.MustCompile(`(?i)permission|redistribution|public domain`)
	for _, module := range modules {
		files, err := filepath.Glob(filepath.Join(licences, module, "*"))
		must(t, err)
		found := slices.ContainsFunc(files, func(file string) bool {
			text, err := os.ReadFile(file)
			return err == nil && grant.Match(text)
		})
		if !found {
			t.Errorf("%s holds no licence of %s", licences, module)
		}
	}
}

func checkStatic(t *testing.T, binary, cpu string) {
	t.Helper()
	file, err := elf.Open(binary)
	must(t, err)
	defer file.Close() //nolint:errcheck // read only
	if file.Machine != map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64}[cpu] {
		t.Errorf("%s is for %v", binary, file.Machine)
	}
	for _, segment := range file.Progs {
		if segment.Type == elf.PT_INTERP || segment.Type == elf.PT_DYNAMIC {
			t.Errorf("%s is linked dynamically", binary)
		}
	}
}

func checkMachO(t *testing.T, binary, cpu string) {
	t.Helper()
	file, err := macho.Open(binary)
	must(t, err)
	defer file.Close() //nolint:errcheck // read only
	if file.Cpu != map[string]macho.Cpu{"amd64": macho.CpuAmd64, "arm64": macho.CpuArm64}[cpu] {
		t.Errorf("%s is for %v", binary, file.Cpu)
	}
}

var (
	shellBlock     = regexp.MustCompile("(?s)```sh\n(.*?)```")
	exampleCommand = regexp.MustCompile(`(?m)^go run \. ((?:.*\\\n)*.*)`)
	foundSpecies   = regexp.MustCompile(`\tspecies\tDeformed wing virus\t\d+\t[1-9]\d*\t`)
)

// checkInstalled runs binary in place of each "go run ." in the first shell
// block of the README in dir.
func checkInstalled(t *testing.T, binary, dir, wantVersion string) {
	t.Helper()
	if got := run(t, dir, binary, "--version"); got != wantVersion {
		t.Errorf("--version prints %q, want %q", got, wantVersion)
	}
	readme, err := os.ReadFile(filepath.Join(dir, "README.md"))
	must(t, err)
	var output string
	for _, command := range exampleCommand.FindAllSubmatch(shellBlock.Find(readme), -1) {
		output += run(t, dir, "bash", "-eo", "pipefail", "-c", `"$0" `+string(command[1]), binary)
	}
	if !foundSpecies.MatchString(output) {
		t.Errorf("the README's example printed no profile with the virus of its reads:\n%s", output)
	}
}
