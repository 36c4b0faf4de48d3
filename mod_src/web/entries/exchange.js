import { joined } from '../helpers/joined.js';
import { t } from '../helpers/language.js';

/** How many tries a request gets, by the way in which it fails. */
export const TRIES = { final: 1, stall: 2, notAsListed: 3, passing: 6 };
export const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const STALL_MS = 30_000;

/** Says, in words for the visitor, why a listing or a file could not be had. */
export class Failure extends Error {
  /**
   * @param {string} message
   * @param {number} [tries] one of `TRIES`
   * @param {number} [status] of the answer; 0 if there was none, or it broke off
   * @param {number} [retryAfterMs] how long the server has asked us to wait
   */
  constructor(message, tries = TRIES.final, status = 200, retryAfterMs = 0) {
    super(message);
    this.tries = tries;
    this.status = status;
    this.retryAfterMs = retryAfterMs;
  }
}

/** The connection ended before the answer did. */
export class BrokeOff extends Failure {}

/** One request, and its answer. It fails if the server is silent for too long while we wait for it. */
export class Exchange {
  /** @param {AbortSignal} [signal] of the job that it is part of */
  constructor(signal) {
    this.jobSignal = signal;
    this.stopper = new AbortController();
    /** The response. Until `send` has resolved, this is a placeholder with status 0. */
    this.response = Response.error();
    /** @type {ReadableStreamDefaultReader<Uint8Array> | undefined} */
    this.reader = undefined;
    // Safari before 17.4 has no `AbortSignal.any`.
    this.close = () => {
      signal?.removeEventListener('abort', this.close);
      this.stopper.abort();
    };
    signal?.addEventListener('abort', this.close);
  }

  /**
   * @param {URL | string} url
   * @param {RequestInit} options
   */
  async send(url, options) {
    this.jobSignal?.throwIfAborted();
    const { signal } = this.stopper;
    this.response = await this.watch(fetch(url, { ...options, signal }));
    this.reader = this.response.body?.getReader();
  }

  /** @returns {Promise<Uint8Array | undefined>} the next piece of the body */
  async read() {
    const chunk = this.reader && (await this.watch(this.reader.read())).value;
    if (!chunk) this.jobSignal?.removeEventListener('abort', this.close);
    return chunk;
  }

  /** The rest of the body. A Blob would take it through another process, which costs as much as the request. */
  async bytes() {
    const chunks = [];
    for (let chunk = await this.read(); chunk; chunk = await this.read()) chunks.push(chunk);
    return joined(chunks);
  }

  async text() {
    return new TextDecoder().decode(await this.bytes());
  }

  /**
   * @template Result
   * @param {Promise<Result>} waiting
   */
  async watch(waiting) {
    const timer = setTimeout(this.close, STALL_MS);
    try {
      return await waiting;
    } catch {
      const hasStalled = this.stopper.signal.aborted;
      this.close();
      this.jobSignal?.throwIfAborted();
      if (hasStalled) throw new Failure(t('The server did not answer.'), TRIES.stall, 0);
      if (this.reader) throw new BrokeOff(t('The transfer broke off.'), TRIES.passing, 0);
      throw new Failure(t('The server did not answer.'), TRIES.passing, 0);
    } finally {
      clearTimeout(timer);
    }
  }
}

/** Stands for a `Client` where the visitor is waiting for one answer, and nothing is tried again. */
export const ONCE = {
  notice: '',

  /**
   * @template Result
   * @param {(isRetry: boolean) => Promise<Result>} attempt
   */
  retrying: (attempt) => attempt(false),

  /**
   * @param {URL | string} url
   * @param {RequestInit} [options]
   */
  async send(url, options) {
    const exchange = new Exchange();
    await exchange.send(url, { cache: 'no-cache', mode: 'same-origin', ...options });
    const { status } = exchange.response;
    if (!PASSING_STATUSES.includes(status)) return exchange;
    exchange.close();
    throw new Failure(t('The server answered {status}.', { status }), TRIES.passing, status);
  },
};
