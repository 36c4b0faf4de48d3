// Gets a file by a GET of its own URL, and tells it from what a server may send in its place.
import { t } from '../../helpers/language.js';

/** @import { Item } from './plan.js' */

/** Says, in words for the visitor, why a file is not in the archive. */
export class LeftOut extends Error {}

/**
 * @typedef {object} Source
 * @property {AsyncIterable<Uint8Array>} chunks fails with `LeftOut` unless they are the whole file
 * @property {number | undefined} time
 * @property {string | undefined} unpackedName set if the browser has undone the compression that the name promises
 */

/** The name's ending with and without each `Content-Encoding`, and the bytes that start such a file. */
const PACKINGS = [
  { coding: 'gzip', packed: /\.gz$/i, unpacked: '', magic: [0x1f, 0x8b] },
  { coding: 'gzip', packed: /\.tgz$/i, unpacked: '.tar', magic: [0x1f, 0x8b] },
  { coding: 'gzip', packed: /\.svgz$/i, unpacked: '.svg', magic: [0x1f, 0x8b] },
  { coding: 'zstd', packed: /\.zst$/i, unpacked: '', magic: [0x28, 0xb5] },
  { coding: 'br', packed: /\.br$/i, unpacked: '' },
];

/**
 * @param {Item} file
 * @param {AbortSignal} signal
 * @returns {Promise<Source>}
 */
export async function openFile(file, signal) {
  const response = await request(file, signal);
  const doubt = doubtAbout(response, file);
  if (response.status !== 200 || !response.body || (doubt && file.size === undefined)) {
    response.body?.cancel().catch(() => {});
    throw new LeftOut(refusal(response) ?? doubt);
  }
  const reader = response.body.getReader();
  const first = await readChunk(reader);

  async function* chunks() {
    let size = 0;
    for (let chunk = first; chunk; chunk = await readChunk(reader)) {
      size += chunk.length;
      if (doubt && size > (file.size ?? 0)) {
        await reader.cancel().catch(() => {});
        break;
      }
      yield chunk;
    }
    if (doubt && size !== file.size) throw new LeftOut(doubt);
  }
  const time = file.time ?? (Date.parse(response.headers.get('Last-Modified') ?? '') || undefined);
  return { chunks: chunks(), time, unpackedName: unpackedName(file, response, first) };
}

/**
 * @param {Item} file
 * @param {AbortSignal} signal
 */
async function request({ url, path }, signal) {
  /** @type {RequestInit} */
  const options = { signal, cache: 'no-store', mode: 'same-origin' };
  if (PACKINGS.some(({ packed }) => packed.test(path))) options.headers = { Prefer: 'as-stored' };
  const response = await fetch(url, { ...options, redirect: 'manual' }).catch(() => {
    throw new LeftOut(t('The server did not answer.'));
  });
  if (response.type !== 'opaqueredirect') return response;
  // Only by asking twice can a redirect to another origin be told from a server that is gone.
  return fetch(url, options).catch(() => {
    throw new LeftOut(t('It leads to another address, such as a login page.'));
  });
}

/**
 * @param {Response} response
 * @returns {string | undefined}
 */
function refusal({ status, body }) {
  if (status === 200 && body) return undefined;
  if (status === 401 || status === 403) return t('Access to it was refused.');
  if (status === 404 || status === 410) return t('It no longer exists.');
  return t('The server answered {status}.', { status: String(status) });
}

/**
 * Why this may not be the file. Then only the listed size can show that it is.
 * @param {Response} response
 * @param {Item} file
 */
function doubtAbout(response, file) {
  if (response.redirected) return t('It leads to another address, such as a login page.');
  const isPage = /^text\/html\b/i.test(response.headers.get('Content-Type') ?? '');
  const mayBePage = /html|httpd/.test(file.contentType) || /\.(s?html?|php|cgi|pl|py)$/i.test(file.path);
  return isPage && !mayBePage ? t('The server sent a web page in its place.') : undefined;
}

/** @param {ReadableStreamDefaultReader<Uint8Array>} reader */
async function readChunk(reader) {
  try {
    return (await reader.read()).value;
  } catch {
    throw new LeftOut(t('The transfer broke off.'));
  }
}

/**
 * From a server that ignores `Prefer: as-stored`, a compressed file may arrive unpacked. If the first
 * bytes are still those of such a file, the coding was a second one, as from mod_deflate.
 * @param {Item} file
 * @param {Response} response
 * @param {Uint8Array | undefined} start
 */
function unpackedName({ path }, response, start) {
  const codings = response.headers.get('Content-Encoding')?.toLowerCase() ?? '';
  const packing = PACKINGS.find(({ coding, packed }) => codings.includes(coding) && packed.test(path));
  if (!packing || packing.magic?.every((byte, at) => start?.[at] === byte)) return undefined;
  return path.slice(path.lastIndexOf('/') + 1).replace(packing.packed, packing.unpacked);
}
