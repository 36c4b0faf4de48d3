/* global XLINK, readIndex */
/* exported Folder, Unlisted */

/** Says, in words for the visitor, why a folder has no listing. */
class Unlisted extends Error {}

/** @type {Record<number, string | undefined>} */
const STATUS_MESSAGES = {
  401: 'You must sign in to see this folder.',
  403: 'You are not allowed to see this folder.',
  404: 'This folder no longer exists.',
  410: 'This folder no longer exists.',
};

/** A folder of the tree. Its index page is fetched once, when first needed. */
class Folder {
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

  /** @returns {Promise<Index>} A failure is not remembered. */
  load() {
    this.loading ??= fetchIndex(this.url).then((index) => {
      index.entries = index.entries.filter((entry) => this.isChild(entry.href));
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

  /**
   * Anyone who can upload a page could name any URL in it.
   * @param {string} href
   */
  isChild(href) {
    return /^(\.\/[^/\\?#\s]+|[^/\\?#\s:]+)\/?$/.test(href) && !/^(\.\/)?(\.|%2e){1,2}\/?$/i.test(href);
  }
}

/**
 * @param {URL} url
 * @returns {Promise<Index>}
 */
async function fetchIndex(url) {
  let response, text;
  try {
    // By `Accept`, since a folder under IgnoreClient would not see `?F=xml`.
    const headers = { Accept: 'application/xml' };
    response = await fetch(url, { headers, redirect: 'manual', signal: AbortSignal.timeout(60_000) });
    text = await response.text();
  } catch {
    throw new Unlisted('The server did not answer.');
  }
  if (response.type === 'opaqueredirect') throw new Unlisted('This folder leads to another address.');
  if (!response.ok) throw new Unlisted(STATUS_MESSAGES[response.status] ?? `The server answered ${response.status}.`);

  // Parsing HTML as XML would put an error in the console.
  const page = text.includes(XLINK) && text.includes('extended') && new DOMParser().parseFromString(text, 'text/xml');
  const link = page && [...page.querySelectorAll('[*|type=extended]')].find((found) => found.hasAttributeNS(XLINK, 'type'));
  if (!link) throw new Unlisted('This folder has a page of its own in place of a listing.');
  return readIndex(link);
}
