package message

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"trigate/internal/wire"
)

// Translations is the [translations] table: a bank's own templates in each language.
type Translations map[wire.Language]Templates

// Of returns the templates of a language. The bank's own translation of a kind is
// preferred, then the built-in one, then English.
func (t Translations) Of(language wire.Language, english Templates) Templates {
	all := maps.Clone(english)
	maps.Copy(all, builtIn[language])
	maps.Copy(all, t[language])
	return all
}

// Check validates the translations, and reports every fault.
func (t Translations) Check() (err error) {
	for _, language := range slices.Sorted(maps.Keys(t)) {
		if !language.Valid() {
			return fmt.Errorf("translations has %q, which is not a language's code; write one such as [translations.ta]", language)
		}
		err = errors.Join(err, t[language].checkAs("translations."+string(language)))
	}
	return err
}

// builtIn holds the translations that ship with Trigate. The Hindi is model-written,
// and needs review by a native reader. Calls and the mails to staff are not
// translated.
//
//nolint:gosec // texts about passwords, not passwords
var builtIn = Translations{"hi": {
	OTP:               "{code} कोड से {amount} खाता ..{account} ({payee}) में जाएँगे। यह कोड किसी को न बताएँ, कर्मचारी को भी नहीं। {bank}",
	Paid:              "आपके {amount} खाता ..{account} ({payee}) में भेज दिए गए। संदर्भ {ref}। {bank}",
	NotPaid:           "आपके {amount} खाता ..{account} ({payee}) में नहीं भेजे गए। संदर्भ {ref}। {bank}",
	Locked:            "गलत कोशिशों के कारण {time} को आपका कियोस्क साइन-इन बंद हो गया। पहचान पत्र लेकर शाखा में आएँ। {bank}",
	RecoveryOTP:       "{code} कोड से आपका कियोस्क साइन-इन खुलेगा। इसे खुद टाइप करें, और तभी जब आप हमारे कियोस्क पर हों। {bank}",
	Recovered:         "{time} को कोड और चेहरे की जाँच से आपका कियोस्क साइन-इन खोला गया। यह आप नहीं थे तो हमें तुरंत बताएँ। {bank}",
	ReviewPasskeys:    "{time} को आपके साइन-इन का विवरण बदला। आपकी पासकी अब भी चालू हैं। कियोस्क पर उन्हें जाँचें, और जो आपकी न हो उसे हटा दें। {bank}",
	PayeeAdded:        "खाता ..{account} ({payee}) आपके लाभार्थियों में जोड़ा गया। यह आपने नहीं किया तो हमें तुरंत बताएँ। {bank}",
	PayeeOTP:          "{code} कोड से खाता ..{account} ({payee}) आपके लाभार्थियों में जुड़ेगा। यह कोड किसी को न बताएँ, कर्मचारी को भी नहीं। {bank}",
	PayeeApproved:     "आप खाता ..{account} ({payee}) में {from} से पैसे भेज सकते हैं। इसे आपने नहीं जोड़ा तो हमें तुरंत बताएँ। {bank}",
	PayeeDeclined:     "खाता ..{account} ({payee}) आपके लाभार्थी के रूप में मंज़ूर नहीं हुआ। हमारे कर्मचारी मदद करेंगे। {bank}",
	PayeeRemoved:      "खाता ..{account} ({payee}) आपके लाभार्थियों से हटाया गया। यह आपने नहीं कहा था तो हमें बताएँ। {bank}",
	Checking:          "खाता ..{account} ({payee}) में आपके {amount} की जाँच चल रही है। दोबारा न भेजें। संदर्भ {ref}। {bank}",
	Reversed:          "खाता ..{account} ({payee}) में भेजे आपके {amount} आपके खाते में लौटा दिए गए। संदर्भ {ref}। {bank}",
	Credited:          "आपके खाता ..{account} में {payee} से {amount} आए। संदर्भ {ref}। {bank}",
	CreditReversed:    "आपके खाता ..{account} में {payee} से आए {amount} वापस ले लिए गए। संदर्भ {ref}। {bank}",
	Blocked:           "{time} को हमने आपके खाते पर एक कोशिश रोकी। कोई पैसा नहीं गया। यह आप नहीं थे तो हमें तुरंत बताएँ। {bank}",
	SIMSwapped:        "आपके मोबाइल नंबर का सिम हाल में बदला गया। यह आपने नहीं किया तो हमें और अपनी फ़ोन कंपनी को तुरंत बताएँ। {bank}",
	EmailChanged:      "{time} को हमारे रिकॉर्ड में आपका ईमेल पता बदला गया। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	DetailsChanged:    "{time} को हमारे रिकॉर्ड में आपका विवरण बदला गया। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	AccountClosed:     "{time} को आपका खाता बंद कर दिया गया। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	AccountReopened:   "{time} को आपका खाता फिर से खोला गया। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	MobileChanged:     "{time} को हमारे रिकॉर्ड में आपका मोबाइल नंबर बदला गया। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	PasswordReplaced:  "{time} को आपका कियोस्क पासवर्ड रोक दिया गया। हम दूसरा भेज रहे हैं। आपको इसकी जानकारी न हो तो हमें तुरंत बताएँ। {bank}",
	PasswordChosen:    "{time} को आपका नया कियोस्क पासवर्ड चुना गया। यह आपने नहीं किया तो हमें तुरंत बताएँ। {bank}",
	TemporaryPassword: "आपका पुराना कियोस्क पासवर्ड रोक दिया गया। {code} से एक बार साइन इन करके नया चुनें। इसे किसी को न बताएँ, कर्मचारी को भी नहीं। {bank}",
	PasswordOTP:       "{code} कोड से आप नया कियोस्क पासवर्ड चुनेंगे। यह कोड किसी को न बताएँ, कर्मचारी को भी नहीं। {bank}",
	EnrolmentOTP:      "{code} कोड से शाखा में इस नंबर की पुष्टि होगी। इसे खुद टाइप करें, और तभी जब आप वहाँ हों। {bank}",
	PasskeyOTP:        "{code} कोड से आपके खाते में पासकी जुड़ेगी। यह कोड किसी को न बताएँ, कर्मचारी को भी नहीं। {bank}",
	FaceEnrolled:      "{time} को आपके खाते के लिए एक चेहरा दर्ज हुआ। यह आप नहीं थे तो हमें तुरंत बताएँ। {bank}",
	FaceErased:        "{time} को आपके चेहरे का डेटा मिटा दिया गया। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	FaceClosed:        "बहुत कोशिशों के बाद {time} को आपके चेहरे की जाँच बंद हो गई। हमारे कर्मचारी इसे खोल सकते हैं। यह आप नहीं थे तो हमें तुरंत बताएँ। {bank}",
	FaceTriesRestored: "{time} को हमारे कर्मचारी ने चेहरे की जाँच की आपकी कोशिशें लौटा दीं। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	Unlocked:          "गलत कोशिशों के बाद {time} को हमारे कर्मचारी ने आपका कियोस्क साइन-इन खोल दिया। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	QuestionChanged:   "{time} को आपका गुप्त प्रश्न बदला गया। यह आपने नहीं किया तो हमें तुरंत बताएँ। {bank}",
	PasskeyAdded:      "{time} को आपके खाते में एक पासकी जोड़ी गई। यह आपने नहीं किया तो हमें तुरंत बताएँ। {bank}",
	PasskeyRemoved:    "{time} को आपके खाते से एक पासकी हटाई गई। यह आपने नहीं कहा था तो हमें तुरंत बताएँ। {bank}",
	PasskeyCloned:     "आपकी एक पासकी की नकल हुई लगती है, इसलिए हमने {time} को उसे हटा दिया। अपने लेन-देन जाँचें और हमें तुरंत बताएँ। {bank}",
	Test:              "यह हमारे संदेशों की जाँच है। आपको कुछ नहीं करना है। {bank}",
	Subject:           "{bank} का संदेश",
}}
