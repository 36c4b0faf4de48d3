// Turns the bytes of a text file into text, by the rules for readmes in docs/text.md.

/** @type {Record<string, string | undefined>} */
const BYTE_ORDER_MARKS = { '255,254': 'utf-16le', '254,255': 'utf-16be', '239,187': 'utf-8' };
const ESCAPE = '\x1b';
/** What follows `ESCAPE` to set a colour or move the cursor, to choose a character set, and to name a window or a link. */
const SEQUENCES = ['\\[[0-?]*[ -/]*[@-~]', '[()][0-~]', `\\][^\x07${ESCAPE}\n]*(\x07|${ESCAPE}\\\\)`];
const TERMINAL_CODES = new RegExp(`${ESCAPE}(${SEQUENCES.join('|')})`, 'g');
const SAMPLE_BYTES = 512;

/**
 * @param {Uint8Array} bytes from the start of the file, or of a line
 * @param {string | undefined} declared the charset of its media type
 * @param {string} legacy the folder's `Charset=`
 * @returns {string} a label for `TextDecoder`
 */
export function encodingOf(bytes, declared, legacy) {
  const marked = BYTE_ORDER_MARKS[bytes.subarray(0, 2).join()] ?? unmarkedUtf16(bytes);
  if (marked) return marked;
  // A character that is cut in two at the end is no fault.
  const text = new TextDecoder().decode(bytes, { stream: true });
  if (text.includes(`${ESCAPE}$B`) && !/\P{ASCII}/u.test(text)) return 'iso-2022-jp';
  const faults = text.match(/\ufffd/g)?.length ?? 0;
  if (!faults) return 'utf-8';
  const isMostlyUtf8 = (text.match(/\P{ASCII}/gu)?.length ?? 0) > 2 * faults;
  return asLegacy(declared) ?? (isMostlyUtf8 ? 'utf-8' : asLegacy(legacy) ?? 'windows-1252');
}

/** @param {string | undefined} label */
function asLegacy(label) {
  try {
    const { encoding } = new TextDecoder(label);
    return encoding.startsWith('utf-') ? undefined : encoding;
  } catch {
    return undefined;
  }
}

/**
 * In UTF-16, Latin text has a zero in every other byte.
 * @param {Uint8Array} bytes
 */
function unmarkedUtf16(bytes) {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const [first, second] = [0, 1].map((half) =>
    sample.filter((byte, at) => at % 2 === half && byte === 0).length * 8 > sample.length);
  if (first === second) return undefined;
  return first ? 'utf-16be' : 'utf-16le';
}

/**
 * A log has NULs after a crash or a rotation, and control codes from a terminal.
 * @param {string} text
 */
export function legible(text) {
  return text.replace(TERMINAL_CODES, '').replaceAll('\0', '');
}

/**
 * @param {string} text as it was decoded
 * @param {boolean} isWhole the file has no more
 */
export function isBinary(text, isWhole) {
  const shown = legible(text);
  if (!shown) return isWhole && text !== '';
  return (shown.match(/[^\P{Cc}\s]/gu)?.length ?? 0) * 20 > shown.length;
}
