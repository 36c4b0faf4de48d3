// Reads a text file piece by piece, from either end.
import { Failure, ONCE } from '../../entries/exchange.js';
import { refusal } from '../../entries/refusal.js';
import { t } from '../../helpers/language.js';
import { encodingOf, isBinary, legible } from './decoding.js';

/** @import { Exchange } from '../../entries/exchange.js' */

export const PIECE_BYTES = 256 * 1024;

/** One stretch of a file, which can grow at both ends. Each method gives the text that it adds, or a `Failure`. */
export class TextFile {
  /**
   * @param {URL} url
   * @param {string} legacy the folder's `Charset=`
   * @param {AbortSignal} signal
   */
  constructor(url, legacy, signal) {
    this.url = url;
    this.legacy = legacy;
    this.signal = signal;
    this.start = 0;
    this.end = 0;
    this.isAtEnd = false;
    /** @type {string | undefined} */
    this.declared = undefined;
    /** It holds a character that the end of the stretch has cut in two. */
    this.decoder = new TextDecoder();
    this.isEncodingKnown = false;
  }

  async first() {
    // Without a range, so that it may be compressed.
    const exchange = await this.request('');
    this.declared = /charset="?([^\s;"]+)/i.exec(exchange.response.headers.get('Content-Type') ?? '')?.[1];
    const bytes = await readUpTo(exchange, PIECE_BYTES + 1);
    const text = this.append(bytes.subarray(0, PIECE_BYTES), bytes.length <= PIECE_BYTES);
    if (isBinary(text, this.isAtEnd)) throw new Failure(t('This file is not text.'));
    return legible(text);
  }

  async later() {
    const { bytes, total } = await this.range(`${this.end}-${this.end + PIECE_BYTES - 1}`);
    return legible(this.append(bytes, this.end + bytes.length >= total));
  }

  async earlier() {
    const { bytes, start } = await this.range(`${Math.max(0, this.start - PIECE_BYTES)}-${this.start - 1}`);
    const lines = this.fromLineStart(bytes, start);
    return legible(new TextDecoder(this.encodingFor(lines)).decode(lines));
  }

  /** The stretch begins anew. */
  async last() {
    const { bytes, start } = await this.range(`-${PIECE_BYTES}`);
    const lines = this.fromLineStart(bytes, start);
    this.end = this.start;
    this.decoder = new TextDecoder(this.decoder.encoding);
    return legible(this.append(lines, true));
  }

  /**
   * @param {Uint8Array} bytes
   * @param {boolean} isAtEnd
   */
  append(bytes, isAtEnd) {
    const encoding = this.encodingFor(bytes);
    if (encoding !== this.decoder.encoding) this.decoder = new TextDecoder(encoding);
    this.end += bytes.length;
    this.isAtEnd = isAtEnd;
    return this.decoder.decode(bytes, { stream: !isAtEnd });
  }

  /**
   * A log may be ASCII for megabytes, which tells nothing.
   * @param {Uint8Array} bytes
   */
  encodingFor(bytes) {
    if (this.isEncodingKnown) return this.decoder.encoding;
    const encoding = encodingOf(bytes, this.declared, this.legacy);
    this.isEncodingKnown = encoding !== 'utf-8' || bytes.some((byte) => byte > 127);
    if (this.isEncodingKnown && encoding !== 'utf-8') this.decoder = new TextDecoder(encoding);
    return encoding;
  }

  /**
   * Moves the stretch's start. Only at the start of a line is it sure that a character starts.
   * @param {Uint8Array} bytes
   * @param {number} start where they are in the file
   */
  fromLineStart(bytes, start) {
    const isWide = this.decoder.encoding.startsWith('utf-16');
    let skipped = start === 0 ? 0 : bytes.subarray(0, -2).indexOf(10) + 1;
    if (isWide) skipped += (start + skipped) % 2;
    // In a very long line, UTF-8 at least marks the bytes that start none.
    else if (start > 0 && skipped === 0) skipped = Math.max(0, bytes.subarray(0, 4).findIndex((byte) => byte >> 6 !== 2));
    this.start = start + skipped;
    return bytes.subarray(skipped);
  }

  /** @param {string} range */
  async range(range) {
    const exchange = await this.request(range);
    const { status, headers } = exchange.response;
    const [, start, total] = /^bytes (\d+)-\d+\/(\d+)$/.exec(headers.get('Content-Range') ?? '') ?? [];
    if (status !== 206 || !total || headers.has('Content-Encoding')) {
      exchange.close();
      throw new Failure(t('The server sends no part of this file. Its name opens all of it.'));
    }
    return { bytes: await readUpTo(exchange, PIECE_BYTES), start: Number(start), total: Number(total) };
  }

  /** @param {string} range */
  async request(range) {
    if (this.url.protocol === 'file:') throw new Failure(t('A page on a disk cannot read files. The name opens it.'));
    const headers = new Headers(range ? { Range: `bytes=${range}`, Prefer: 'as-stored' } : {});
    const exchange = await ONCE.send(this.url, { headers, cache: 'no-store', redirect: 'manual' });
    this.signal.addEventListener('abort', exchange.close);
    const { ok, type, status } = exchange.response;
    if (ok && !this.signal.aborted) return exchange;
    exchange.close();
    if (type === 'opaqueredirect') throw new Failure(t('It leads to another address, such as a login page.'));
    throw new Failure(status === 416 ? t('It has changed. Open it again.') : refusal(status));
  }
}

/**
 * @param {Exchange} exchange
 * @param {number} limit
 */
async function readUpTo(exchange, limit) {
  const bytes = new Uint8Array(limit);
  let length = 0;
  while (length < limit) {
    const chunk = await exchange.read();
    if (!chunk) return bytes.subarray(0, length);
    const wanted = chunk.subarray(0, limit - length);
    bytes.set(wanted, length);
    length += wanted.length;
  }
  exchange.close();
  return bytes;
}
