import { INDEX_FILE } from '../helpers/address.js';
import { t } from '../helpers/language.js';
import { parseXml } from '../helpers/trusted-types.js';
import { XLINK, readIndex } from './entries.js';
import { allows } from './features.js';

/** @import { Index } from './entries.js' */
/** @import { Feature } from './features.js' */

/** Says, in words for the visitor, why a folder has no listing. */
export class Unlisted extends Error {
  /**
   * @param {string} message
   * @param {number} [status] of the answer; 0 if there was none, and 302 for any redirect
   */
  constructor(message, status = 200) {
    super(message);
    this.status = status;
  }
}

/** @param {number} status */
function messageFor(status) {
  if (status === 401) return t('You must sign in to see this folder.');
  if (status === 403) return t('You are not allowed to see this folder.');
  if (status === 404 || status === 410) return t('This folder no longer exists.');
  return t('The server answered {status}.', { status });
}

/** A folder of the tree. Its index page is fetched once, when first needed. */
export class Folder {
  /** @type {(url: URL) => Promise<Index>} The explorer's way. Others give `load` one of their own. */
  static read = async (url) => allowing('explorer', parseIndex(await fetchPage(url), url));

  /**
   * @param {string} name
   * @param {URL} url
   * @param {Folder} [parent]
   */
  constructor(name, url, parent) {
    this.name = name;
    this.url = url;
    this.parent = parent;
    /** @type {Folder[]} From the root down to this one. */
    this.lineage = [...(parent?.lineage ?? []), this];
    /** @type {Folder[]} */
    this.subfolders = [];
    /** @type {Promise<Index> | undefined} */
    this.loading = undefined;
  }

  /** Below the root, percent-encoded, with a slash at each end. */
  get path() {
    return this.url.pathname.slice(this.lineage[0].url.pathname.length - 1);
  }

  /** Below the root, for people. */
  get label() {
    return this.lineage.slice(1).map((folder) => `${folder.name}/`).join('');
  }

  /**
   * A failure is not remembered.
   * @param {(url: URL) => Promise<Index>} [read]
   * @returns {Promise<Index>}
   */
  load(read = Folder.read) {
    this.loading ??= read(this.url).then((index) => {
      this.subfolders = index.entries
        .filter((entry) => entry.isFolder)
        .sort((a, b) => (a.keys.url ?? 0) - (b.keys.url ?? 0))
        .map((entry) => new Folder(entry.name.replace(/\/$/, ''), new URL(entry.href, this.url), this));
      return index;
    }, (error) => {
      this.loading = undefined;
      throw error;
    });
    return this.loading;
  }
}

/**
 * @param {URL} url of a folder
 * @param {{ signal?: AbortSignal, cache?: RequestCache }} [options]
 * @returns {Promise<string>} its page
 */
export async function fetchPage(url, { signal, cache } = {}) {
  const timeout = AbortSignal.timeout(60_000);
  let response, text;
  try {
    response = await fetch(url + INDEX_FILE, {
      // Under IgnoreClient `?F=xml` is not seen, and under IndexMarkup HTML may have no XLink.
      headers: { Accept: 'application/xml' },
      redirect: 'manual',
      cache,
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    });
    text = await response.text();
  } catch {
    throw new Unlisted(t('The server did not answer.'), 0);
  }
  if (response.type === 'opaqueredirect') throw new Unlisted(t('This folder leads to another address.'), 302);
  if (!response.ok) throw new Unlisted(messageFor(response.status), response.status);
  return text;
}

/**
 * @param {string} text a folder's page
 * @param {URL} url of the folder
 * @returns {Index}
 */
export function parseIndex(text, url) {
  // Parsing HTML as XML would put an error in the console.
  const page = text.includes(XLINK) && text.includes('extended') && parseXml(text);
  const link = page && [...page.querySelectorAll('[*|type=extended]')].find((found) => found.hasAttributeNS(XLINK, 'type'));
  if (!link) throw new Unlisted(t('This folder has a page of its own in place of a listing.'));
  const index = readIndex(link, url);
  return { ...index, entries: index.entries.filter((entry) => isChild(entry.href)) };
}

/**
 * @param {Feature} feature
 * @param {Index} index
 * @returns {Index} the same, unless its folder has that feature turned off
 */
export function allowing(feature, index) {
  if (!allows(index, feature)) throw new Unlisted(t('The site has turned this off for this folder.'));
  return index;
}

/**
 * Anyone who can upload a page could name any URL in it.
 * @param {string} href
 */
function isChild(href) {
  return /^(\.\/[^/\\?#\s]+|[^/\\?#\s:]+)\/?$/.test(href) && !/^(\.\/)?(\.|%2e){1,2}\/?$/i.test(href);
}
