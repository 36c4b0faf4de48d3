// The one way to fetch, for the explorer, the download and the offline copy. Its rule for retries is the command's.
import { t } from '../helpers/language.js';

/** How often a request is made that fails in this way. */
export const TRIES = { final: 1, stall: 2, notAsListed: 3, passing: 6 };

const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const FIRST_PAUSE_MS = 250;
const MAX_RETRY_AFTER_MS = 120_000;
const STALL_MS = 30_000;
/** A browser that calls itself offline may be wrong, so it is tried now and then. */
const OFFLINE_PAUSE_MS = 5000;
/** After so many requests in a row have used up their tries, the server is taken to be gone. */
const MAX_LOST = 8;

/** Says, in words for the visitor, why a listing or a file could not be had. */
export class Failure extends Error {
  /**
   * @param {string} message
   * @param {number} [tries] one of `TRIES`
   * @param {number} [status] of the answer; 0 if there was none, or it broke off
   */
  constructor(message, tries = TRIES.final, status = 200) {
    super(message);
    this.tries = tries;
    this.status = status;
  }
}

/** One request, and its answer. It fails if the server is silent for too long while we wait for it. */
export class Exchange {
  /** @param {AbortSignal} [signal] of the job that it is part of */
  constructor(signal) {
    this.jobSignal = signal;
    this.stopper = new AbortController();
    /** Until `send` has resolved, it stands for none. */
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
    this.response = await this.watch(fetch(url, { ...options, signal }), t('The server did not answer.'));
    this.reader = this.response.body?.getReader();
  }

  /** @returns {Promise<Uint8Array | undefined>} the next piece of the body */
  async read() {
    const chunk = this.reader && (await this.watch(this.reader.read(), t('The transfer broke off.'))).value;
    if (!chunk) this.jobSignal?.removeEventListener('abort', this.close);
    return chunk;
  }

  async blob() {
    const chunks = [];
    for (let chunk = await this.read(); chunk; chunk = await this.read()) chunks.push(chunk);
    return new Blob(/** @type {BlobPart[]} */ (chunks));
  }

  /**
   * @template Result
   * @param {Promise<Result>} waiting
   * @param {string} message if it fails
   */
  async watch(waiting, message) {
    const timer = setTimeout(this.close, STALL_MS);
    try {
      return await waiting;
    } catch {
      const hasStalled = this.stopper.signal.aborted;
      this.close();
      this.jobSignal?.throwIfAborted();
      if (hasStalled) throw new Failure(t('The server did not answer.'), TRIES.stall, 0);
      throw new Failure(message, TRIES.passing, 0);
    } finally {
      clearTimeout(timer);
    }
  }
}

/** The requests of one job. They wait together for a server that is busy, and for the visitor to sign in. */
export class Client {
  /**
   * @param {object} [job] without one, the visitor is waiting for one answer, and nothing is tried again
   * @param {AbortSignal} job.signal
   * @param {URL | string} job.home a page that the visitor may see, to sign in at
   * @param {RequestCache} [job.cache] `no-cache` lets an offline copy answer
   * @param {() => void} [job.onNotice]
   */
  constructor(job) {
    this.job = job;
    this.cache = job ? job.cache ?? 'no-store' : 'no-cache';
    /** What the job is waiting for, in words for the visitor. */
    this.notice = '';
    this.waiting = 0;
    this.busyUntil = 0;
    this.lostInARow = 0;
    this.isAnsweredOffline = false;
    /** @type {Failure | undefined} Once set, each request fails with it, and none is sent. */
    this.verdict = undefined;
    /** @type {Promise<unknown>} Resolves when all requests so far have their status. */
    this.earlier = Promise.resolve();
    /** @type {Promise<void>} The latest. */
    this.signingIn = Promise.resolve();
  }

  /**
   * @template Result
   * @param {(isRetry: boolean) => Promise<Result>} attempt
   * @returns {Promise<Result>}
   */
  async retrying(attempt) {
    for (let failures = 0; ;) {
      try {
        const result = await attempt(failures > 0);
        this.lostInARow = 0;
        return result;
      } catch (error) {
        if (!this.job || !(error instanceof Failure) || error.tries === TRIES.final) throw error;
        if (error.status === 0 && !navigator.onLine && !this.isAnsweredOffline) {
          await this.pause(OFFLINE_PAUSE_MS, t('Waiting for the network…'));
        } else if (++failures < error.tries && this.lostInARow < MAX_LOST) {
          await this.pause(FIRST_PAUSE_MS * 2 ** (failures - 1), t('Trying again…'));
        } else {
          error.tries = TRIES.final;
          // Each further request could cost a stall.
          if (++this.lostInARow >= 2 * MAX_LOST && error.status === 0) this.verdict = error;
          throw error;
        }
      }
    }
  }

  /**
   * One attempt. The caller reads the body to its end, or closes the exchange.
   * @param {URL | string} url
   * @param {RequestInit} [options]
   * @returns {Promise<Exchange>} whose status is none that may pass
   */
  async send(url, options) {
    while (Date.now() < this.busyUntil) await this.pause(this.busyUntil - Date.now(), t('Trying again…'));
    const { signingIn } = this;
    await signingIn;
    if (this.verdict) throw this.verdict;
    const { earlier } = this;
    const wasOffline = !navigator.onLine;
    const exchange = new Exchange(this.job?.signal);
    const sending = exchange.send(url, { cache: this.cache, mode: 'same-origin', ...options });
    this.earlier = Promise.allSettled([earlier, sending]).then(() => {});
    await sending;
    // A server on the same machine needs no network.
    this.isAnsweredOffline ||= wasOffline && !navigator.onLine;

    const { status, headers } = exchange.response;
    if (status === 401 && this.job) {
      // A browser forgets a password that is refused, so later requests fail through no fault of their own.
      await earlier;
      if (signingIn === this.signingIn) {
        this.signingIn = this.signIn(this.job.home);
      } else {
        exchange.close();
        return this.send(url, options);
      }
    }
    if (!PASSING_STATUSES.includes(status)) return exchange;
    exchange.close();
    const waitMs = retryAfterMs(headers);
    if (this.job && waitMs <= MAX_RETRY_AFTER_MS) this.busyUntil = Math.max(this.busyUntil, Date.now() + waitMs);
    const tries = waitMs <= MAX_RETRY_AFTER_MS ? TRIES.passing : TRIES.final;
    throw new Failure(t('The server answered {status}.', { status }), tries, status);
  }

  /**
   * Makes the browser ask for the password once, and for a page that it opens.
   * @param {URL | string} home
   */
  async signIn(home) {
    const exchange = new Exchange(this.job?.signal);
    await exchange.send(home, { cache: 'no-store', redirect: 'manual' }).catch(() => {});
    exchange.close();
    if (exchange.response.status === 401) this.verdict = new Failure(t('You are no longer signed in.'), TRIES.final, 401);
  }

  /**
   * It ends early when the network comes back.
   * @param {number} milliseconds
   * @param {string} notice
   */
  async pause(milliseconds, notice) {
    const signal = this.job?.signal;
    signal?.throwIfAborted();
    this.announce(1, notice);
    await new Promise((resolve) => {
      const timer = setTimeout(end, milliseconds);
      addEventListener('online', end);
      signal?.addEventListener('abort', end);
      function end() {
        clearTimeout(timer);
        removeEventListener('online', end);
        signal?.removeEventListener('abort', end);
        resolve(undefined);
      }
    });
    signal?.throwIfAborted();
    this.announce(-1, this.notice);
  }

  /**
   * @param {number} change in the number of requests that wait
   * @param {string} notice
   */
  announce(change, notice) {
    this.waiting += change;
    this.notice = this.waiting ? notice : '';
    this.job?.onNotice?.();
  }
}

/**
 * A date is read by the server's own clock.
 * @param {Headers} headers
 * @returns {number} 0 without a valid `Retry-After`
 */
function retryAfterMs(headers) {
  const value = headers.get('Retry-After') ?? '';
  if (/^\d+$/.test(value)) return Number(value) * 1000;
  return Date.parse(value) - (Date.parse(headers.get('Date') ?? '') || Date.now()) || 0;
}
