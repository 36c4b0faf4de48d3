import { urlOf } from '../../entries/entries.js';
import { Failure } from '../../entries/exchange.js';
import { Folder, TurnedOff, allowing, fetchPage } from '../../entries/folders.js';
import { Walk, explain } from '../../entries/walk.js';
import { INDEX_FILE } from '../../helpers/address.js';
import { t } from '../../helpers/language.js';
import { MAX_REMARKS } from '../../helpers/remarks.js';
import { withoutVersion } from './store.js';

/** @import { Client } from '../../entries/client.js' */
/** @import { Index } from '../../entries/entries.js' */
/** @import { Answer, Copy } from './store.js' */

/** The headers that describe one transfer, and so are not stored. */
const TRANSFER_HEADERS = /^(content-(encoding|length)|transfer-encoding|connection|keep-alive)$/;

/**
 * Reads the index pages of a folder, of all below it, and of those on the way to it.
 * Where a subfolder cannot be read, the pages that are kept of it stay.
 * @param {URL} root of the explorer
 * @param {URL} start
 * @param {string[]} kept the URLs of the pages in the store
 * @param {Client} client
 * @param {(done: number, found: number) => void} onProgress
 * @returns {Promise<{ copy: Copy, pages: Answer[], spared: Set<string>, above: Map<string, Index> }>}
 */
export async function readPages(root, start, kept, client, onProgress) {
  /** @type {Required<Omit<Copy, 'goneFrom'>>} */
  const copy = { url: start.href, time: Date.now(), folders: 0, missing: 0, outdated: 0, unread: 0, remarks: [] };
  /** @type {Answer[]} */
  const pages = [];
  /** @type {Set<string>} */
  const spared = new Set();

  /** @param {URL} url */
  async function read(url) {
    const { body, index } = await fetchPage(url, client);
    allowing('offline', allowing('explorer', index));
    pages.push({ url: url + INDEX_FILE, body, headers: [['Content-Type', 'application/xml']] });
    return index;
  }

  /** @type {Map<string, Index>} */
  const above = new Map();
  for (let url = start; url.href.length > root.href.length;) {
    url = new URL('..', url);
    above.set(url.href, await read(url));
  }
  const walk = new Walk(new Folder('', start), {
    read,
    visit(folder) {
      copy.folders++;
      return folder.subfolders;
    },
    skip(folder, reason) {
      if (!folder.parent) throw reason;
      if (reason === 'cycle') return;
      const earlier = reason instanceof TurnedOff ? [] : kept.filter((url) => url.startsWith(folder.url.href));
      for (const url of earlier) spared.add(url);
      if (!earlier.length) copy.missing++;
      if (++copy.unread <= MAX_REMARKS) copy.remarks.push({ path: folder.label, text: explain(reason) });
    },
  });
  await walk.run(() => onProgress(walk.done, walk.found));
  copy.outdated = spared.size;
  copy.folders += spared.size;
  return { copy, pages, spared, above };
}

/**
 * Checks that a copy can still be reached. Copies share the pages of the folders above them, and the explorer reaches a
 * copy only through those.
 * @param {Copy} copy
 * @param {Map<string, Index>} above pages that replace the kept ones, by their folder's URL
 * @returns {Copy} with a mark if one of them no longer leads to it
 */
export function checkedAgainst(copy, above) {
  const cut = [...above].find(([url, { entries }]) => copy.url.startsWith(url) &&
    !entries.some((entry) => entry.isFolder && copy.url.startsWith(urlOf(entry).href)));
  return { ...copy, goneFrom: cut?.[0] ?? (above.has(copy.goneFrom ?? '') ? undefined : copy.goneFrom) };
}

/**
 * Reads the explorer's own page, its scripts and its style sheets.
 * @param {string} page its URL
 * @param {Client} client
 */
export async function readShell(page, client) {
  const assets = [...document.querySelectorAll('script[src], link[rel=stylesheet]')]
    .map((element) => new URL(element.getAttribute('src') ?? element.getAttribute('href') ?? '', page))
    .filter(({ origin }) => origin === location.origin)
    .map(({ href }) => href);
  const files = await Promise.all([page, ...assets].map((url) => client.retrying(() => readFile(url, client))));
  // A style sheet that the site has added may be missing. Then it is missing offline too.
  const failed = files.find(({ status }, position) => status !== 200 && (status !== 404 || position === 0));
  if (failed) throw new Failure(t('The server answered {status}.', { status: failed.status }));
  // A maintenance page in place of one of them would leave no copy that opens.
  const [own, ...others] = files.filter(({ status }) => status === 200);
  if (!new TextDecoder().decode(own.body).includes('indexlist') || others.some(({ isPage }) => isPage)) {
    throw new Failure(t('The server sent a web page in its place.'));
  }
  return [own, ...others].map(({ url, headers, body }) => ({ url, headers, body }));
}

/**
 * Fetches a file with its headers, so that the site's Content-Security-Policy holds offline too.
 * @param {string} url
 * @param {Client} client
 */
async function readFile(url, client) {
  const exchange = await client.send(url);
  const { status, headers: all } = exchange.response;
  const headers = [...all].filter(([name]) => !TRANSFER_HEADERS.test(name));
  const isPage = /^text\/html\b/i.test(all.get('Content-Type') ?? '');
  return { url: withoutVersion(url), headers, body: (await exchange.bytes()).buffer, status, isPage };
}
