package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"trigate/internal/bank/input"
	"trigate/internal/wire"
)

// Notices are the texts that a customer agrees to at a console, in one language.
type Notices struct {
	// Notice is for an enrolment or a new face.
	Notice      string `toml:"notice"`
	NewNumber   string `toml:"new_number"`
	NewQuestion string `toml:"new_question"`
}

const (
	newNumberNotice   = "I ask the bank to send my codes and alerts to this new mobile number. My old number will be told of the change."
	newQuestionNotice = "I ask the bank to replace my secret question and its answer. For a few days I can then send only small amounts."
)

// hindiNotices translates the default notices. It is model-written, and needs review by a native reader and a lawyer.
var hindiNotices = Notices{
	Notice: "मेरी सहमति है कि बैंक मेरी पहचान जाँचने के लिए मेरा मोबाइल नंबर, पासवर्ड और गुप्त उत्तर रखे, और मेरे टाइप करने का ढंग सीखे। " +
		"अगर चेहरे की जाँच के लिए भी मेरी सहमति है, तो बैंक इसी काम के लिए मेरे चेहरे की छोटी एन्क्रिप्टेड तस्वीरें रखेगा, " +
		"और धोखाधड़ी रोकने के लिए उन्हें दूसरे ग्राहकों की तस्वीरों से मिलाएगा। मेरे चेहरे का डेटा किसी भी शाखा में मिटवाया जा सकता है। " +
		"कोड SMS से आते हैं, और मेरे नंबर पर कब्ज़ा कर लेने वाला उन्हें पढ़ सकता है।",
	NewNumber:   "बैंक से मेरा अनुरोध है कि मेरे कोड और सूचनाएँ इस नए मोबाइल नंबर पर भेजे। मेरे पुराने नंबर पर इस बदलाव की सूचना जाएगी।",
	NewQuestion: "बैंक से मेरा अनुरोध है कि मेरा गुप्त प्रश्न और उसका उत्तर बदल दे। इसके बाद कुछ दिनों तक मेरे खाते से छोटी राशि ही भेजी जा सकेगी।",
}

func (n Notices) of(purpose wire.EnrolmentPurpose) string {
	switch purpose {
	case wire.ForNumber:
		return n.NewNumber
	case wire.ForQuestion:
		return n.NewQuestion
	default:
		return n.Notice
	}
}

// NoticeFor returns the notice for a purpose, and its translations. The bank's own translation is preferred. The
// built-in one is offered only with the words that it translates, so never with a bank's own notice.
func (e Enrolment) NoticeFor(purpose wire.EnrolmentPurpose) (notice string, translations map[wire.Language]string) {
	defaults := Notices{Notice: defaultNotice, NewNumber: newNumberNotice, NewQuestion: newQuestionNotice}
	inForce := defaults
	inForce.Notice = e.Notice
	notice = inForce.of(purpose)

	translations = map[wire.Language]string{}
	if notice == defaults.of(purpose) {
		translations["hi"] = hindiNotices.of(purpose)
	}
	for language, own := range e.Translations {
		if text := own.of(purpose); text != "" {
			translations[language] = text
		}
	}
	return notice, translations
}

// checkTranslations validates the bank's own translations of the notices, and reports every fault.
func (e Enrolment) checkTranslations() error {
	var faults []error
	for _, language := range slices.Sorted(maps.Keys(e.Translations)) {
		if !language.Valid() || language == "en" {
			return fmt.Errorf("enrolment.translations has %q; write the code of a language other than English, as in [enrolment.translations.ta]", language)
		}
		check := func(key, text string) {
			_, err := input.Line(fmt.Sprintf("enrolment.translations.%s.%s", language, key), cmp.Or(text, "none"), maxNotice)
			faults = append(faults, err)
		}
		own := e.Translations[language]
		check("notice", own.Notice)
		check("new_number", own.NewNumber)
		check("new_question", own.NewQuestion)
	}
	return errors.Join(faults...)
}
