// @ts-check
// The bank decides every stage. This draws it, and passes challenges to the phone's authenticator.

import { otherLanguage, say, sayAction, sayMessage, spell, useLanguage, word, wordAll } from "./phone-language.js";

/** @typedef {{id: string, name: string, account_ending: string, holder?: string}} Payee */
/** @typedef {{payee?: string, amount?: string}} Order */
/** @typedef {{id: string, type: "public-key"}} Descriptor */
/** @typedef {{challenge: string, user?: {id: string, name: string, displayName: string}, allowCredentials?: Descriptor[], excludeCredentials?: Descriptor[]}} Options */
/** @typedef {{options: Options, deed: string, payee?: Payee, amount?: string, words?: string}} Challenge */
/** @typedef {{token?: string, stage: string, bank: string, branch: string, kiosk: string, touch_free: boolean, number?: string, name?: string,
 *    currency?: string, payees?: Payee[], challenge?: Challenge, ending?: string, language?: string}} View */

const lookEveryMS = 1000;
const replyWithinMS = 20000;

/** The token is kept for this link and tab, so that a reload carries on. Some apps' browsers have no storage. */
const storage = (() => {
  try {
    return window.sessionStorage;
  } catch {
    return null;
  }
})();
let token = storage?.getItem(location.pathname) ?? "";
let stage = "";
let busy = false;
/** @type {Order} */
let order = {};
/** @type {Challenge | undefined} */
let challenge;

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** write sets texts by element id. A text that depends on the language is given as a function.
 * @param {Record<string, string | undefined | (() => string)>} texts */
function write(texts) {
  for (const [id, text] of Object.entries(texts)) word(element(id), typeof text === "function" ? text : () => text ?? "");
}

/** The languages that the customer has picked on this page and at the kiosk. Both outlast a reload. */
const languages = { picked: storage?.getItem("picked"), kiosk: storage?.getItem("kiosk") };

function applyLanguage() {
  useLanguage([languages.picked, languages.kiosk, ...navigator.languages]);
  element("language").lang = otherLanguage().code;
}

/** @param {keyof typeof languages} source @param {string | undefined} code */
function learnLanguage(source, code) {
  if (!code || code === languages[source]) return;
  languages[source] = code;
  storage?.setItem(source, code);
  applyLanguage();
}

/** @param {string} id */
function show(id) {
  for (const part of document.querySelectorAll("main > section, main > form")) /** @type {HTMLElement} */ (part).hidden = part.id !== id;
  element("cancel").hidden = !token || id === "over" || id === "paying";
  element(id).querySelector("h1")?.focus();
}

class Refusal extends Error {}

/** @param {string} route @param {object} body @returns {Promise<View>} */
async function call(route, body = {}) {
  const response = await fetch("/phone/" + route, {
    method: "POST", body: JSON.stringify(body), signal: AbortSignal.timeout(replyWithinMS),
    headers: { "Content-Type": "application/json", Authorization: "Bearer " + token },
  });
  const reply = await response.json();
  if (!response.ok) throw new Refusal(reply.message, { cause: reply.cause });
  learnLanguage("kiosk", reply.language);
  return reply;
}

/** @param {View} view */
async function draw(view) {
  if (view.stage === stage) return;
  write({ bank: view.bank, place: view.branch === view.kiosk ? view.kiosk : `${view.branch}, ${view.kiosk}`, branch: view.branch, kiosk: view.kiosk });
  write({ title: view.bank });
  element("fault").hidden = true;
  switch (view.stage) {
    case "number":
      show("number");
      break;
    case "confirm":
      write({ shown: view.number });
      show("confirm");
      break;
    case "order":
      drawPayees(view);
      break;
    case "sign_in": case "approve": case "create":
      await ask();
      break;
    case "signed": case "face":
      show("face");
      break;
    case "paying":
      show("paying");
      break;
    default:
      drawEnd(view);
  }
  stage = view.stage;
}

/** @param {View} view */
function drawPayees({ name, currency, payees = [] }) {
  write({ name: () => say("Signed in as {1}", name), "amount-label": () => say("Amount in {1}", currency) });
  element("no-payees").hidden = payees.length > 0;
  element("payees").replaceChildren(...payees.map((payee) => {
    const choice = document.importNode(/** @type {HTMLTemplateElement} */ (document.getElementById("choice")).content, true);
    const [radio, title, note] = choice.querySelectorAll("input, strong, small");
    radio.setAttribute("value", payee.id);
    title.textContent = payee.name;
    word(note, () => (payee.holder ? say("Account ending {1}, held by {2}", payee.account_ending, payee.holder) : say("Account ending {1}", payee.account_ending)));
    return choice;
  }));
  show("order");
}

/** @param {Pick<View, "stage" | "ending"> & Partial<View>} view */
function drawEnd(view) {
  const done = view.stage === "done";
  const ending = () => (view.ending ? sayMessage(view.ending) : say("It was stopped at the kiosk."));
  const next = () => (view.touch_free ? say("No money has moved.") : say("See the kiosk's screen.")); // where it can still be paid another way
  write({ mark: done ? "✓" : "!", verdict: () => (done ? say("Done") : say("Not done")) });
  write({ ending: done || !view.bank ? ending : () => ending() + " " + next() });
  element("mark").classList.toggle("good", done);
  element("clear").hidden = !(done && view.touch_free);
  show("over");
}

/** ask comes before the button is shown, as some browsers let only a fresh tap reach the authenticator. */
async function ask() {
  const view = await call("ask", order);
  challenge = view.challenge;
  if (!challenge) return draw(view);
  const { deed, payee, amount, words = "" } = challenge;
  write({ deed: () => sayAction(deed), sum: amount, words: () => spell(words), payee: payee?.name, account: () => say("ending {1}", payee?.account_ending) });
  write({ use: () => (view.stage === "create" ? say("Make the passkey") : payee ? say("Approve with your passkey") : say("Use your passkey")) });
  element("transfer").hidden = !payee;
  element("change").hidden = view.stage !== "order";
  show("sign");
}

/** @param {string} text in base64url */
const decode = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));

/** @param {ArrayBuffer | null} bytes */
const encode = (bytes) => bytes && btoa(String.fromCharCode(...new Uint8Array(bytes))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");

/** @param {Descriptor[]} list */
const decodeAll = (list = []) => list.map((descriptor) => ({ ...descriptor, id: decode(descriptor.id) }));

/** @param {Options} options */
async function authenticate(options) {
  const publicKey = { ...options, challenge: decode(options.challenge), allowCredentials: decodeAll(options.allowCredentials), excludeCredentials: decodeAll(options.excludeCredentials) };
  const creation = options.user && /** @type {PublicKeyCredentialCreationOptions} */ (/** @type {unknown} */ ({ ...publicKey, user: { ...options.user, id: decode(options.user.id) } }));
  const credential = /** @type {PublicKeyCredential} */ (await (creation ? navigator.credentials.create({ publicKey: creation }) : navigator.credentials.get({ publicKey })));
  const given = credential.response;
  const response = given instanceof AuthenticatorAssertionResponse
    ? { authenticatorData: encode(given.authenticatorData), signature: encode(given.signature), userHandle: encode(given.userHandle) }
    : { attestationObject: encode(/** @type {AuthenticatorAttestationResponse} */ (given).attestationObject) };
  return { id: credential.id, rawId: encode(credential.rawId), type: credential.type, response: { ...response, clientDataJSON: encode(given.clientDataJSON) } };
}

async function sign() {
  if (!challenge) return ask();
  const credential = await authenticate(challenge.options);
  challenge = undefined;
  try {
    await draw(await call("answer", { ...order, credential }));
  } catch (error) {
    if (error instanceof Refusal) await ask(); // the last challenge is spent
    throw error;
  }
}

/** @param {unknown} error */
function explain(error) {
  if (error instanceof Refusal) return sayMessage(error.message);
  if (error instanceof DOMException && error.name === "NotSupportedError") return say("This browser cannot use passkeys. Cancel, and scan the kiosk's new QR code with your phone's own camera.");
  if (error instanceof DOMException && error.name === "InvalidStateError") return say("This phone has a passkey for your account already.");
  if (error instanceof DOMException && error.name !== "TimeoutError") return say("No passkey was used. Try again. If you have none yet, sign in with the kiosk's keys to add one.");
  return say("We cannot reach the bank. Check your connection, and see the kiosk's screen before you try again.");
}

/** attempt runs one thing at a time, and shows why it failed. @param {() => Promise<unknown>} work */
async function attempt(work) {
  if (busy) return;
  busy = element("fault").hidden = true;
  try {
    await work();
  } catch (error) {
    if (error instanceof Refusal && error.cause === "link_spent") {
      stage = "stopped";
      drawEnd({ stage, ending: error.message });
    } else {
      write({ fault: () => explain(error) });
      element("fault").hidden = false;
    }
  }
  busy = false;
}

/** @param {string} id @param {string} event @param {() => Promise<unknown>} work */
function on(id, event, work) {
  element(id).addEventListener(event, (happening) => {
    happening.preventDefault();
    attempt(work);
  });
}

on("number", "submit", async () => draw(await call("match", { text: element("digits").value })));
on("order", "submit", () => {
  order = { payee: /** @type {HTMLInputElement | null} */ (document.querySelector("#payees :checked"))?.value, amount: element("amount").value };
  return ask();
});
on("sign", "submit", sign);
on("change", "click", async () => show("order"));
on("cancel", "click", async () => draw(await call("leave")));
on("clear", "click", async () => {
  await call("leave");
  element("clear").hidden = true;
});

/** follow draws each stage that the kiosk brings about, until the hand-off is over. */
async function follow() {
  while (stage !== "done" && stage !== "stopped") {
    await new Promise((resolve) => setTimeout(resolve, lookEveryMS));
    const before = stage;
    const view = await call("look").catch(() => undefined); // the next look tries again
    if (view && view.stage !== stage && stage === before) await attempt(() => draw(view));
  }
}

/** claim spends the QR code. It waits for a tap, so that an app's own browser or a link's preview leaves the code unused. */
async function claim() {
  if (token) return;
  const view = await call("claim", { text: location.pathname.split("/").pop() });
  token = view.token ?? "";
  follow();
  storage?.setItem(location.pathname, token);
  await draw(view);
}

on("start", "submit", claim);
element("language").addEventListener("click", () => learnLanguage("picked", otherLanguage().code));

wordAll(document.documentElement);
write({ language: () => otherLanguage().name });
element("language").hidden = false;
applyLanguage();

if (token) {
  await attempt(async () => draw(await call("look")));
  follow();
} else if (!window.PublicKeyCredential || !navigator.credentials) {
  show("unsupported");
} else {
  show("start");
  // A security key or a password manager may work even so, which is why this only warns.
  element("doubt").hidden = await PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable().catch(() => false);
}
