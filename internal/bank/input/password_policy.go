package input

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"trigate/internal/bank/guessable"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// minAnswer is the shortest answer to a secret question, in characters.
const minAnswer = 3

// Password normalises a password that is typed to sign in.
func Password(typed wire.Secret) (wire.Secret, error) {
	password := norm.NFC.String(string(typed))
	return wire.Secret(password), checkLength("password", password, wire.MaxPassword)
}

// NewPassword reads a password that someone is choosing. It refuses one that is short, easy to guess,
// or impossible to type at a kiosk. known lists what others know of the person and the bank.
func NewPassword(typed wire.Secret, known ...string) (wire.Secret, error) {
	password, err := Password(typed)
	if err != nil {
		return "", err
	}
	text := string(password)
	if plain.Line(text) != text {
		return "", wire.Invalid("the password holds a tab, an arrow key or another invisible character; type it again")
	}
	if utf8.RuneCountInString(strings.TrimSpace(text)) < wire.MinPassword {
		return "", wire.Invalid("the password is too short; use at least %d characters", wire.MinPassword)
	}
	if err := guessable.Check(Fold(text), known...); err != nil {
		return "", wire.Invalid("%s", err)
	}
	return password, nil
}

// Answer normalises the answer to a secret question. Case, spacing and the script of digits do not count.
func Answer(typed wire.Secret) (wire.Secret, error) {
	if err := checkLength("answer", norm.NFC.String(string(typed)), wire.MaxAnswer); err != nil {
		return "", err
	}
	answer := foldAnswer(string(typed))
	if answer == "" {
		return "", wire.Invalid("the answer is empty")
	}
	return wire.Secret(answer), nil
}

// NewAnswer reads an answer that a customer is choosing. It refuses one that would not be a second
// secret: the password, one of the customer's own names, or part of the question.
func NewAnswer(typed, password wire.Secret, question string, ownNames ...string) (wire.Secret, error) {
	answer, err := Answer(typed)
	if err != nil {
		return "", err
	}
	text, foldedPassword, foldedQuestion := string(answer), foldAnswer(string(password)), foldAnswer(question)
	switch {
	case plain.Line(text) != text:
		return "", wire.Invalid("the answer holds an arrow key or another invisible character; type it again")
	case utf8.RuneCountInString(text) < minAnswer:
		return "", wire.Invalid("the answer is too short; use at least %d characters", minAnswer)
	case text == foldedPassword:
		return "", wire.Invalid("the answer is the password; choose another")
	case slices.ContainsFunc(ownNames, func(name string) bool { return text == foldAnswer(name) }):
		return "", wire.Invalid("the answer is the customer's own name; choose another question")
	case strings.Contains(foldedQuestion, text) || password != "" && strings.Contains(foldedQuestion, foldedPassword):
		return "", wire.Invalid("the question gives away the answer or the password; choose another")
	}
	return answer, nil
}

func foldAnswer(typed string) string {
	return strings.ReplaceAll(plain.ASCIIDigits(Fold(typed)), " ", "")
}
