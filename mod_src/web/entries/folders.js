import { INDEX_FILE } from '../helpers/address.js';
import { t } from '../helpers/language.js';
import { parseHtml } from '../helpers/trusted-types.js';
import { Failure, ONCE, TRIES } from './exchange.js';
import { XLINK, readIndex } from './entries.js';
import { allows } from './features.js';
import { readInFrame } from './frames.js';

/** @import { Client } from './client.js' */
/** @import { Entry, Index } from './entries.js' */
/** @import { Feature } from './features.js' */

/** The site forbids a feature in a folder. */
export class TurnedOff extends Failure {}

/** @param {number} status */
function messageFor(status) {
  if (status === 401) return t('You must sign in to see this folder.');
  if (status === 403) return t('You are not allowed to see this folder.');
  if (status === 404 || status === 410) return t('This folder no longer exists.');
  return t('The server answered {status}.', { status });
}

/** A folder of the tree. Its index page is fetched once, when first needed. */
export class Folder {
  /** @type {(url: URL) => Promise<Index>} How the explorer reads a page. Others pass their own reader to `load`. */
  static read = async (url) => allowing('explorer', await fetchIndex(url, ONCE));

  /**
   * @param {string} name
   * @param {URL} url
   * @param {Folder} [parent]
   * @param {Entry} [entry] in the parent's page
   */
  constructor(name, url, parent, entry) {
    this.name = name;
    this.url = url;
    this.parent = parent;
    this.entry = entry;
    /** @type {Folder[]} From the root down to this one. */
    this.lineage = [...(parent?.lineage ?? []), this];
    /** @type {Folder[]} */
    this.subfolders = [];
    /** @type {Index | undefined} */
    this.index = undefined;
    /** @type {Map<unknown, Promise<Index>>} Pending loads, by reader: a search's may wait long, or be cancelled. */
    this.loading = new Map();
  }

  /** The path below the root, percent-encoded, with a slash at each end. */
  get path() {
    return this.url.pathname.slice(this.lineage[0].url.pathname.length - 1);
  }

  /** The path below the root, decoded for display. */
  get label() {
    return this.lineage.slice(1).map((folder) => `${folder.name}/`).join('');
  }

  /**
   * The folder's listing, fetched at the first call. After a failure, the next call tries again.
   * @param {(url: URL) => Promise<Index>} [read]
   * @returns {Promise<Index>}
   */
  async load(read = Folder.read) {
    if (this.index) return this.index;
    const loading = this.loading.get(read) ?? read(this.url).finally(() => this.loading.delete(read));
    this.loading.set(read, loading);
    return this.adopt(await loading);
  }

  /** @param {Index} index */
  adopt(index) {
    if (this.index) return this.index;
    this.index = index;
    this.subfolders = index.entries
      .filter((entry) => entry.isFolder)
      .sort((a, b) => (a.keys.url ?? 0) - (b.keys.url ?? 0))
      .map((entry) => new Folder(entry.name.replace(/\/$/, ''), new URL(entry.href, this.url), this, entry));
    return index;
  }
}

/**
 * @param {URL} url of a folder
 * @param {Pick<Client, 'retrying' | 'send'>} client
 * @returns {Promise<{ body: string, index: Index }>}
 */
export function fetchPage(url, client) {
  return client.retrying(async () => {
    // Ask by `Accept`: under IgnoreClient `?F=xml` is not seen, and under IndexMarkup the HTML page may have no XLink.
    const exchange = await client.send(url + INDEX_FILE, { headers: { Accept: 'application/xml' }, redirect: 'manual' });
    const { ok, type, status } = exchange.response;
    if (!ok) {
      exchange.close();
      const message = type === 'opaqueredirect' ? t('This folder leads to another address.') : messageFor(status);
      throw new Failure(message, TRIES.final, status);
    }
    const body = await exchange.text();
    return { body, index: await parseIndex(body, url) };
  });
}

/**
 * @param {URL} url of a folder
 * @param {Pick<Client, 'retrying' | 'send'>} client
 */
export async function fetchIndex(url, client) {
  if (url.protocol === 'file:') return readChildren(await readInFrame(url), url);
  return (await fetchPage(url, client)).index;
}

/** @param {number} [tries] */
export function ownPageFailure(tries) {
  return new Failure(t('This folder has a page of its own in place of a listing.'), tries);
}

/**
 * @param {string} text a folder's page
 * @param {URL} url of the folder
 * @returns {Promise<Index>}
 */
async function parseIndex(text, url) {
  const isIndex = text.includes(XLINK) && text.includes('extended');
  // Without `Content-Length`, a page can end early with no error.
  if (isIndex && !text.includes('</html>')) throw new Failure(t('The transfer broke off.'), TRIES.notAsListed);
  // The page is both XML and HTML, and browsers parse it several times as fast as HTML.
  const link = isIndex && parseHtml(text).querySelector('[xlink\\:type=extended]');
  // A page in place of a listing may be temporary, such as "slow down", so it gets retries.
  if (!link) throw ownPageFailure(TRIES.notAsListed);
  return { ...await readChildren(link, url), manifest: manifestOf(link.ownerDocument, url) };
}

/**
 * @param {Document} page
 * @param {URL} url of its folder
 * @returns {URL | undefined} the manifest that the page links, if that describes this folder or one above it
 */
function manifestOf(page, url) {
  const href = page.head?.querySelector('link[rel=index][type="application/xml"]')?.getAttribute('href');
  const manifest = href && URL.canParse(href, url) ? new URL(href, url) : undefined;
  const covers = manifest?.origin === url.origin && pathBytes(url).startsWith(pathBytes(new URL('.', manifest)));
  return covers ? manifest : undefined;
}

/**
 * A URL's path with its bytes decoded, which is equal for two URLs that differ only in their percent-encoding.
 * @param {URL} url
 */
export function pathBytes({ pathname }) {
  return pathname.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
}

/**
 * @param {Element} link
 * @param {URL} url of the folder
 * @returns {Promise<Index>}
 */
async function readChildren(link, url) {
  const index = await readIndex(link, url);
  return { ...index, entries: index.entries.filter((entry) => isChild(entry.href)) };
}

/**
 * @param {Feature} feature
 * @param {Index} index
 * @returns {Index} the same, unless its folder has that feature turned off
 */
export function allowing(feature, index) {
  if (!allows(index, feature)) throw new TurnedOff(t('The site has turned this off for this folder.'));
  return index;
}

/**
 * Whether the link leads to a direct child. Anyone who can upload a page could name any URL in it.
 * @param {string} href
 */
function isChild(href) {
  return /^(\.\/[^/\\?#\s]+|[^/\\?#\s:]+)\/?$/.test(href) && !/^(\.\/)?(\.|%2e){1,2}\/?$/i.test(href);
}
