// The rule by which the filter and the search find names.

/** Letters that Unicode does not take apart, and that people type as plain ones. */
const PLAIN_LETTERS = new Map(Object.entries({
  ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ð: 'd', þ: 'th', ħ: 'h', ı: 'i', ς: 'σ',
}));
/** Those of Latin, Greek and Cyrillic, and the vowel points of Hebrew and Arabic. Other marks make other letters. */
const ACCENTS = /[\u0300-\u036f\u05b0-\u05bc\u064b-\u0652]/g;

/**
 * Without case and accents.
 * @param {string} text
 */
export function searchable(text) {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  const letters = [...text.normalize('NFKD').toLowerCase().replace(ACCENTS, '').normalize()];
  return letters.map((letter) => PLAIN_LETTERS.get(letter) ?? letter).join('');
}

/**
 * A name matches if each word is a part of it, or is a pattern with `*` or `?` for all of it.
 * @param {string} text as typed
 * @returns {((entry: { searchName: string }) => boolean) | undefined} nothing if the text has no word
 */
export function matcherFor(text) {
  const tests = searchable(text).split(/\s+/).filter(Boolean).map(testFor);
  return tests.length ? ({ searchName }) => tests.every((test) => test(searchName)) : undefined;
}

/**
 * @param {string} word
 * @returns {(name: string) => boolean}
 */
function testFor(word) {
  if (!/[*?]/.test(word)) return (name) => name.includes(word);
  const pattern = [...word];
  // A folder's name ends in a slash, which a pattern may leave out.
  const keepsSlash = word.endsWith('/');
  // Most names lack some part of a pattern, and that is soon seen.
  const parts = word.split(/[*?]/).filter(Boolean);
  return (name) => name.includes(word) || parts.every((part) => name.includes(part)) &&
    fits(pattern, characters(name.endsWith('/') && !keepsSlash ? name.slice(0, -1) : name));
}

/**
 * Most names are their own list of characters, which saves a large folder much time.
 * @param {string} name
 */
function characters(name) {
  return /[\ud800-\udfff]/.test(name) ? [...name] : name;
}

/**
 * Goes back only to the last `*`. A regular expression could take minutes on a pattern with many.
 * @param {string[]} pattern
 * @param {string | string[]} name
 */
function fits(pattern, name) {
  let [inPattern, inName] = [0, 0];
  let [afterStar, starEnd] = [0, 0];
  while (inName < name.length) {
    if (pattern[inPattern] === '*') {
      [afterStar, starEnd] = [++inPattern, inName];
    } else if (pattern[inPattern] === '?' || pattern[inPattern] === name[inName]) {
      inPattern++;
      inName++;
    } else if (afterStar) {
      [inPattern, inName] = [afterStar, ++starEnd];
    } else {
      return false;
    }
  }
  while (pattern[inPattern] === '*') inPattern++;
  return inPattern === pattern.length;
}
