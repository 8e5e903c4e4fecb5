//go:build interop

package interop

import (
	"fmt"
	"image/color"
	"image/png"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

// browse opens a page in the Chromium on the PATH, and returns what that prints.
func (w workspace) browse(t *testing.T, address string, flags ...string) string {
	t.Helper()
	flags = append(flags, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--hide-scrollbars", "--window-size=1100,700", "--user-data-dir="+t.TempDir())
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // Chromium does not start as root with it.
	}
	return w.run(t, "chromium", append(flags, address)...)
}

// widestRun returns the most pixels of a colour that lie side by side in a picture.
func widestRun(t *testing.T, path string, wanted color.Color) (widest int) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close() //nolint:errcheck // It is only read.
	picture, err := png.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	for y := range picture.Bounds().Dy() {
		for x, run := 0, 0; x < picture.Bounds().Dx(); x++ {
			if run++; color.RGBAModel.Convert(picture.At(x, y)) != wanted {
				run = 0
			}
			widest = max(widest, run)
		}
	}
	return widest
}

func TestABrowserShowsThePage(t *testing.T) {
	w := classifySamples(t)
	w.run(t, "./dawgma", "index", "--filter-only", "-o", "host", "virus.fa")
	for _, samples := range []int{1, 6, 1000} {
		sheet := "sample,fastq_1,control\n<i>first,mixed.fa,\n"
		for i := 1; i < samples; i++ {
			sheet += fmt.Sprintf("s%d,%s\n", i, []string{"mixed.fa,", "foreign.fa,yes", "empty.fa,"}[i%3])
		}
		w.write(t, "sheet.csv", sheet)
		w.run(t, "./dawgma", "profile", "-q", "-x", "refs.dawg", "--host", "host", "--samples", "sheet.csv", "-o", "profile.tsv", "--html", "page.html")
		page, picture := "file://"+filepath.Join(string(w), "page.html"), filepath.Join(string(w), "page.png")
		shown := w.browse(t, page, "--dump-dom")
		expect(t, "the samples that are shown", strings.Count(shown, `<section class="sample">`), samples)
		expect(t, "the first sentence", strings.Contains(shown, "<b>&lt;i&gt;first</b> has Testus primus (60%) as Testus primus K-1 and Testus sp. 'b' (2) (20%)."), true)

		// The first bar is in view, and has 120 reads of the first species for 20 of the host.
		w.browse(t, page, "--screenshot="+picture)
		species, host := widestRun(t, picture, color.RGBA{0x2f, 0x6d, 0xb5, 0xff}), widestRun(t, picture, color.RGBA{0xd9, 0xc9, 0xb0, 0xff})
		if species < 600 || math.Abs(float64(species)/float64(host)-6) > 0.3 {
			t.Errorf("with %d samples, the species has %d pixels and the host %d", samples, species, host)
		}
	}
}

func TestABrowserReloadsOnlyALivePage(t *testing.T) {
	w := classifySamples(t)
	w.run(t, "bash", "-c", `mkdir run; cp mixed.fa run; ./dawgma profile -q -x refs.dawg --watch --every 100ms run -o /dev/null --html last.html &
		until grep -qs Testus last.html || ! kill -0 $!; do sleep 0.1; done; cp last.html live.html; touch run/final_summary.txt; wait $!`)
	pages := []string{w.read(t, "live.html"), w.read(t, "last.html")}
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/" {
			_, _ = fmt.Fprint(out, pages[min(requests.Add(1)-1, 1)])
		}
	}))
	defer server.Close()
	shown := w.browse(t, server.URL, "--dump-dom", "--virtual-time-budget=10000")
	expect(t, "the loads of the page", requests.Load(), 2)
	expect(t, "the last page says that reads arrive", strings.Contains(shown, "still arriving"), false)
}
