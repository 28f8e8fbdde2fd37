// Package holder masks and compares the names in which accounts are held.
package holder

import (
	"slices"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"trigate/internal/bank/input"
)

// shownOfFirstName is how many letters of the first word a mask keeps, at most.
const shownOfFirstName = 3

// titles are the words before a name that say nothing of who it is.
var titles = []string{"mr", "mrs", "ms", "miss", "dr", "shri", "sri", "smt", "kum", "m/s", "श्री", "श्रीमती"}

// oneSpelling removes the differences between keyboards that write the same Indian name. Malayalam's final
// consonants and Bengali's khanda ta are each typed as one letter, or as a consonant, a virama and a joiner.
var oneSpelling = strings.NewReplacer("\u200c", "", "\u200d", "", "ൺ", "ണ്", "ൻ", "ന്", "ർ", "ര്", "ൽ", "ല്", "ൾ", "ള്", "ൿ", "ക്", "ৎ", "ত্")

// Mask returns enough of a name for someone who knows it to recognise it: "Ramesh Kumar" becomes "Ram*** K***".
// It never shows more than half of a word of two letters or more, nor how long a word is.
func Mask(name string) string {
	words := wordsOf(name)
	for i, word := range words {
		shown := 1
		if i == 0 {
			shown = max(1, min(shownOfFirstName, uniseg.GraphemeClusterCount(word)/2))
		}
		words[i] = firstLetters(word, shown) + "***"
	}
	return strings.Join(words, " ")
}

// Matches reports whether a typed name is the holder's, whatever the case, the titles or the order of the words.
// Every word of the holder's name must be there, at least as an initial, and one must be there whole.
func Matches(typed, holder string) bool {
	given, wanted := wordsOf(oneSpelling.Replace(input.Fold(typed))), wordsOf(oneSpelling.Replace(input.Fold(holder)))
	if len(given) != len(wanted) {
		return false
	}
	var inPart []string
	hasWholeWord := false
	for _, word := range wanted {
		at := slices.Index(given, word)
		if at < 0 {
			inPart = append(inPart, word)
			continue
		}
		hasWholeWord = hasWholeWord || uniseg.GraphemeClusterCount(word) > 1
		given = slices.Delete(given, at, at+1)
	}
	for _, word := range inPart {
		at := slices.Index(given, firstLetters(word, 1))
		if at < 0 {
			return false
		}
		given = slices.Delete(given, at, at+1)
	}
	return hasWholeWord
}

// wordsOf splits a name at spaces, full stops and commas, and leaves out a title.
func wordsOf(name string) []string {
	words := strings.FieldsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || r == '.' || r == ',' })
	if len(words) > 1 && slices.Contains(titles, strings.ToLower(words[0])) {
		return words[1:]
	}
	return words
}

// firstLetters keeps each letter with its vowel signs and accents.
func firstLetters(word string, count int) string {
	rest := word
	for range count {
		_, rest, _, _ = uniseg.FirstGraphemeClusterInString(rest, -1)
	}
	return word[:len(word)-len(rest)]
}
