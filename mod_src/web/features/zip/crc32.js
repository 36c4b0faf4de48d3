/** Eight tables of 256: the usual one, and those for a byte that 1 to 7 others follow. */
const TABLES = makeTables();

function makeTables() {
  const tables = new Int32Array(8 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
    tables[byte] = crc;
  }
  for (let at = 256; at < tables.length; at++) tables[at] = (tables[at - 256] >>> 8) ^ tables[tables[at - 256] & 255];
  return tables;
}

/**
 * The checksum of zip and gzip. It takes eight bytes a step, to keep up with a fast network.
 * @param {Uint8Array} bytes
 * @param {number} [before] the checksum of all that came before
 */
export function crc32(bytes, before = 0) {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = ~before;
  let at = 0;
  for (; at + 8 <= bytes.length; at += 8) {
    crc = ofWord(words.getInt32(at, true) ^ crc, 4 * 256) ^ ofWord(words.getInt32(at + 4, true), 0);
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ TABLES[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}

/**
 * @param {number} word four bytes
 * @param {number} table where the table for the last of them starts
 */
function ofWord(word, table) {
  return TABLES[table + 768 + (word & 255)] ^ TABLES[table + 512 + ((word >>> 8) & 255)] ^
    TABLES[table + 256 + ((word >>> 16) & 255)] ^ TABLES[table + (word >>> 24)];
}
