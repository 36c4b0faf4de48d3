import { LANGUAGES } from '../built/languages.js';

export const VISITORS_LOCALES = [...navigator.languages, navigator.language].map(canonical).filter(Boolean);
/** The visitor's first language that we have, such as `de-AT`. It decides how numbers look. */
export const LOCALE = VISITORS_LOCALES.find((tag) => ['en', ...LANGUAGES].includes(languageOf(tag))) ?? 'en';
export const LANGUAGE = languageOf(LOCALE);

/** @param {string} tag in `zh-TW`, the region decides the script */
function languageOf(tag) {
  const [language] = tag.split('-');
  // The data for `maximize` takes milliseconds to load.
  return language === 'zh' && new Intl.Locale(tag).maximize().script === 'Hant' ? 'zh-Hant' : language;
}

/** @param {string} tag such as `en-US@posix`, which Intl refuses */
function canonical(tag) {
  try {
    return Intl.getCanonicalLocales(tag.split(/[@.]/)[0].replace('_', '-'))[0];
  } catch {
    return '';
  }
}
