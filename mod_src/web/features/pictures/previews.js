// Loads the cards' pictures: only near the view, and a few at a time.
import { urlOf } from '../../entries/entries.js';
import { create } from '../../helpers/dom.js';
import { withVersion } from './kinds.js';

/** @import { Entry } from '../../entries/entries.js' */

/** A picture without a thumbnail is loaded only up to this size. */
const SMALL_BYTES = 256 * 1024;
/** A browser has six connections to a server, and a click needs one of them. */
const LOADS_AT_ONCE = 4;
const LONGEST_PAUSE_SECONDS = 60;

export class Previews {
  constructor() {
    /** @type {WeakMap<Element, Entry>} */
    this.entries = new WeakMap();
    /** @type {Set<Element>} */
    this.waiting = new Set();
    /** @type {Map<Element, AbortController>} */
    this.loading = new Map();
    // A card that is hidden or removed counts as out of view, too.
    this.observer = new IntersectionObserver((changes) => {
      for (const { target, isIntersecting } of changes) {
        if (isIntersecting) this.waiting.add(target);
        else this.cancel(target);
      }
      this.startSome();
    }, { rootMargin: '30%' });
    /** @type {Element[]} */
    this.failed = [];
    addEventListener('online', () => {
      for (const card of this.failed.splice(0)) this.observer.observe(card);
    });
  }

  /**
   * @param {Element} card
   * @param {Entry} entry
   */
  watch(card, entry) {
    if (this.entries.has(card)) return;
    this.entries.set(card, entry);
    this.observer.observe(card);
  }

  /** @param {Element} card */
  cancel(card) {
    this.waiting.delete(card);
    this.loading.get(card)?.abort();
    this.loading.delete(card);
  }

  startSome() {
    // Those in view come first, and keep their order.
    for (const card of [...this.waiting].sort((a, b) => distanceFromView(a) - distanceFromView(b))) {
      if (this.loading.size >= LOADS_AT_ONCE) return;
      this.waiting.delete(card);
      if (!this.loading.has(card)) this.load(card);
    }
  }

  /**
   * If it fails, the card keeps its icon until the network comes back.
   * @param {Element} card
   */
  async load(card) {
    const loading = new AbortController();
    this.loading.set(card, loading);
    const image = await previewOf(/** @type {Entry} */ (this.entries.get(card)), loading.signal).catch(() => undefined);
    if (loading.signal.aborted) return;
    if (image) card.querySelector('.face')?.replaceWith(image);
    else this.failed.push(card);
    this.observer.unobserve(card);
    this.loading.delete(card);
    this.startSome();
  }
}

/** @param {Element} card */
function distanceFromView(card) {
  const { top, bottom } = card.getBoundingClientRect();
  return Math.max(0, -bottom, top - innerHeight);
}

/**
 * @param {Entry} entry
 * @param {AbortSignal} signal
 */
async function previewOf(entry, signal) {
  const thumbnail = thumbnailUrl(entry);
  const image = thumbnail && await loadThumbnail(thumbnail, signal);
  if (image) return image;
  const { 'content-length': listed, 'last-modified': time } = entry.keys;
  // The listing may have no sizes.
  const bytes = listed ?? await askSize(urlOf(entry), signal);
  return bytes <= SMALL_BYTES ? loadImage(withVersion(urlOf(entry), time ? `${time}_${bytes}` : ''), signal) : undefined;
}

/**
 * Tries again for as long as the server is busy. An image does not tell why it failed, so `fetch` asks.
 * @param {URL} url
 * @param {AbortSignal} signal
 */
async function loadThumbnail(url, signal) {
  const image = await loadImage(url, signal).catch(() => undefined);
  if (image || url.protocol === 'file:') return image;
  for (;;) {
    const answer = await fetch(url, { mode: 'same-origin', signal });
    // Under `no-store`, a second request for it could be refused again.
    if (answer.ok) return loadImage(await asDataUrl(await answer.blob()), signal);
    if (answer.status !== 503 && answer.status !== 429) return undefined;
    const seconds = Math.min(Number(answer.headers.get('Retry-After')) || 1, LONGEST_PAUSE_SECONDS);
    // Not all cards and all visitors at the same moment.
    await new Promise((resolve) => setTimeout(resolve, seconds * (1000 + 500 * Math.random())));
  }
}

/**
 * A policy for our pages allows `data:` images, but need not allow `blob:`.
 * @param {Blob} blob
 * @returns {Promise<URL>}
 */
function asDataUrl(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener('load', () => resolve(new URL(String(reader.result))));
    reader.addEventListener('error', reject);
    reader.readAsDataURL(blob);
  });
}

/** @param {Entry} entry */
function thumbnailUrl({ href, base, listingClasses }) {
  if (!/\.(gif|jfif|jpe?g|png|webp)$/i.test(href)) return undefined;
  if (listingClasses.contains('thumbnails')) return new URL(`${href}?thumbnail`, base);
  if (listingClasses.contains('static-thumbnails')) return new URL(`index.thumbnails/${href}.jpg`, base);
  return undefined;
}

/**
 * @param {URL} url
 * @param {AbortSignal} signal
 */
async function askSize(url, signal) {
  // Nothing can be asked of a local disk, and it costs no traffic.
  if (url.protocol === 'file:') return 0;
  const { headers } = await fetch(url, { method: 'HEAD', mode: 'same-origin', signal });
  return Number(headers.get('Content-Length') ?? Infinity);
}

/**
 * @param {URL} url
 * @param {AbortSignal} signal
 * @returns {Promise<HTMLImageElement>}
 */
function loadImage(url, signal) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const image = create('img', { class: 'face', alt: '', decoding: 'async', src: url.href });
    image.addEventListener('load', () => resolve(withBackdrop(image)));
    image.addEventListener('error', reject);
    signal.addEventListener('abort', () => {
      // Without its source, the browser drops the request.
      image.removeAttribute('src');
      reject(signal.reason);
    });
  });
}

/**
 * On light gray, a black drawing shows in dark mode too. It lies behind the picture, and not behind the whole card.
 * @param {HTMLImageElement} image
 */
function withBackdrop(image) {
  const ratio = image.naturalWidth / image.naturalHeight || 1;
  // A little smaller, so that no edge of it shows around an opaque picture.
  const sides = [ratio, 1 / ratio].map((share) => `calc(${100 * Math.min(share, 1)}% - 2px)`);
  image.style.background = `linear-gradient(#d0d0d0, #d0d0d0) center / ${sides.join(' ')} no-repeat var(--wash)`;
  return image;
}
