package widget

import "trigate/internal/kiosk/language"

// Labelled returns a copy of the field, for drawing, with another label.
func (f *Field) Labelled(label string) *Field {
	labelled := *f
	labelled.label = label
	return &labelled
}

// In returns a copy of the field, for drawing, with its label in a language.
func (f *Field) In(words language.Catalogue) *Field { return f.Labelled(words.Say(f.label)) }

// In returns a copy of the form, for drawing, with its labels in a language.
func (f *Form) In(words language.Catalogue) *Form {
	translated := *f
	translated.fields = nil
	for _, field := range f.fields {
		translated.fields = append(translated.fields, field.In(words))
	}
	return &translated
}
