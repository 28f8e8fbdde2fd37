package kiosk

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"trigate/internal/kiosk/language"
	"trigate/internal/money"
)

var (
	prose = regexp.MustCompile(`^[A-Z][a-z]|^I [a-z]|[a-z]+ [a-z{]|[0-9}] [a-z]{3}`)
	// Names of keys, of the product and of a payee, and layouts of dates.
	untranslated = regexp.MustCompile(`^(Esc|Esc/-|Ctrl-C|Trigate|Payee)$|2 Jan|2006|15:04`)
)

// textsOfScreens finds every string in the customer's screens that reads as English.
func textsOfScreens(t *testing.T) map[string]bool {
	files, err := filepath.Glob("*.go")
	if err != nil {
		t.Fatal(err)
	}
	for _, shared := range []string{"coaching/coaching", "shell/idle", "shell/keypad", "shell/menu", "shell/speech", "widget/frame", "widget/menu", "widget/signin"} {
		files = append(files, "../internal/"+shared+".go")
	}
	files = append(files, "../operator/consent.go")
	texts := map[string]bool{}
	for _, name := range slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(node ast.Node) bool {
			if literal, is := node.(*ast.BasicLit); is && literal.Kind == token.STRING {
				if text, _ := strconv.Unquote(literal.Value); (prose.MatchString(text) || strings.HasPrefix(text, "SMS")) && !untranslated.MatchString(text) {
					texts[text] = true
				}
			}
			return true
		})
	}
	return texts
}

func TestHindiHasEveryTextOfTheScreensAndNoOther(t *testing.T) {
	all, err := language.Load("")
	if err != nil {
		t.Fatal(err)
	}
	hindi, used := all[1], textsOfScreens(t)
	for _, text := range slices.Sorted(maps.Keys(used)) {
		if hindi.Texts[text] == "" {
			t.Errorf("no Hindi for %q", text)
		}
	}
	for text := range hindi.Texts {
		if !used[text] {
			t.Errorf("no screen has %q", text)
		}
	}
	for n := range money.Amount(100) {
		if english := money.INR.Words(n*1_01_01_101*money.Unit + n); hindi.Spell(english) == english {
			t.Errorf("no Hindi for %q", english)
		}
	}
}
