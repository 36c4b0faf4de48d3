import { LANGUAGE, LOCALE } from './locale.js';

/** @type {Record<string, string | Record<string, string>>} By the English text. See texts.js. */
export const TEXTS = {};
const NUMBERS = new Intl.NumberFormat(LOCALE);
const DECIMALS = new Intl.NumberFormat(LOCALE, { minimumFractionDigits: 1, maximumFractionDigits: 1 });
/** @type {Intl.PluralRules | undefined} Made on first use: English needs none, and it takes milliseconds. */
let plurals;

/** @typedef {Record<string, string | number>} Values for the `{names}` in a text */

/**
 * Gives the page the visitor's language. A header, a readme and a footer stay in the one that it had.
 * @param {(Element | null | undefined)[]} translated
 */
export function setPageLanguage(translated) {
  const root = document.documentElement;
  for (const part of document.body.children) {
    const isTranslated = translated.some((own) => own && part.contains(own));
    if (!part.hasAttribute('lang') && !isTranslated) part.setAttribute('lang', root.lang);
  }
  root.removeAttribute('xml:lang');
  root.lang = LANGUAGE;
}

/** @param {number} number */
export function withOneDecimal(number) {
  return DECIMALS.format(number);
}

/**
 * Translates a text.
 * @param {string} english a literal in single quotes, by which the build and the tests find it
 * @param {Values} [values]
 */
export function t(english, values = {}) {
  const text = TEXTS[english];
  return fillIn(typeof text === 'string' ? text : english, values);
}

/**
 * Translates a text that depends on its `{count}`.
 * @param {number} count
 * @param {string} one
 * @param {string} other the key in the language files
 * @param {Values} [values]
 */
export function plural(count, one, other, values = {}) {
  const forms = TEXTS[other] ?? (count === 1 ? one : other);
  const text = typeof forms === 'string' ? forms
    : forms[(plurals ??= new Intl.PluralRules(LOCALE)).select(count)] ?? forms.other ?? forms.many;
  return fillIn(text, { count, ...values });
}

/**
 * @param {string} text
 * @param {Values} values
 */
function fillIn(text, values) {
  return text.replace(/\{(\w+)\}/g, (_, name) => {
    const value = values[name];
    return typeof value === 'number' ? NUMBERS.format(value) : value;
  });
}
