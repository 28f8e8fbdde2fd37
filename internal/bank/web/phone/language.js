// @ts-check
// The page's language. A text is named by its English, so one that a catalogue lacks is shown in English.
// The Hindi is model-written, and needs review by a native reader.

import hindi from "./phone-hi.js";

/** @typedef {Record<string, string>} Texts */
/** @typedef {{name: string, page: Texts, actions: Texts, payments: Texts, clauses: Texts, words: Texts}} Catalogue */

/** @type {Map<string, Catalogue>} */
const catalogues = new Map([
  ["en", { name: "English", page: {}, actions: {}, payments: {}, clauses: {}, words: {} }],
  ["hi", hindi],
]);
let current = "en";
const catalogue = () => /** @type {Catalogue} */ (catalogues.get(current));

/** How to word each node again when the language changes. @type {Map<Node, () => string>} */
const wordings = new Map();

/** word sets a node's text, now and after each change of language. @param {Node} node @param {() => string} wording */
export function word(node, wording) {
  wordings.set(node, wording);
  node.textContent = wording();
}

/** wordAll does that for the English that an element holds already. @param {Element} root */
export function wordAll(root) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const english = walker.currentNode.textContent ?? "";
    if (english.trim()) word(walker.currentNode, () => say(english));
  }
}

/** useLanguage switches to the first of these BCP 47 codes that has a catalogue. @param {(string | null | undefined)[]} wanted */
export function useLanguage(wanted) {
  current = wanted.map((code) => code?.split("-")[0] ?? "").find((code) => catalogues.has(code)) ?? "en";
  document.documentElement.lang = current;
  for (const [node, wording] of wordings) node.textContent = wording();
}

/** otherLanguage returns the language that the page offers to switch to. */
export function otherLanguage() {
  return current === "en" ? { code: "hi", name: hindi.name } : { code: "en", name: "English" };
}

/** @param {Texts} texts @param {string} english */
const lookUp = (texts, english) => (Object.hasOwn(texts, english) ? texts[english] : undefined);

/** fill puts values in place of {1}, {2} and so on. Braces in a value stay text. @param {string} text @param {(string | undefined)[]} values */
const fill = (text, values) => text.replace(/\{([1-9])\}/g, (_, n) => values[n - 1] ?? "");

/** @param {string} text */
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** say translates one of the page's own texts. @param {string} english @param {(string | undefined)[]} values */
export const say = (english, ...values) => fill(lookUp(catalogue().page, english) ?? english, values);

/** sayAction translates what a passkey is asked to approve. The signature covers the English. @param {string} english */
export const sayAction = (english) => lookUp(catalogue().actions, english) ?? capital(english);

/** spell translates an amount in words. If one word is unknown, all stay in English. @param {string} english */
export function spell(english) {
  const words = english.split(" ").map((one) => lookUp(catalogue().words, one));
  return words.includes(undefined) ? english : words.join(" ");
}

// The amount's match is the shortest and the name's the longest, so no payee's name can pass for another part.
const payment = /^(.+?) (was sent|was accepted for sending) to (.+), with the reference (\S+)$/;

/** sayMessage makes sentences of a refusal or an ending, which the bank words in English as clauses with semicolons between.
 * If one clause is unknown, all stay in English. @param {string} message */
export function sayMessage(message) {
  const [, amount, verb = "", payee, reference] = payment.exec(message) ?? [];
  const paid = lookUp(catalogue().payments, verb);
  if (paid) return fill(paid, [amount, payee, reference]);
  const sentences = message.split("; ").map(sayClause);
  return sentences.includes(undefined) ? capital(message) + "." : sentences.join(" ");
}

/** sayClause translates a clause, which may hold one value. @param {string} clause */
function sayClause(clause) {
  for (const [english, translation] of Object.entries(catalogue().clauses)) {
    const [before, after] = english.split("{1}");
    if (clause === english) return translation;
    if (after !== undefined && clause.startsWith(before) && clause.endsWith(after)) {
      return fill(translation, [clause.slice(before.length, clause.length - after.length)]);
    }
  }
  return undefined;
}
