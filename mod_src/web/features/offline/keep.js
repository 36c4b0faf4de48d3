import { Folder, allowing, fetchPage, parseIndex } from '../../entries/folders.js';
import { Walk } from '../../entries/walk.js';
import { INDEX_FILE } from '../../helpers/address.js';
import { t } from '../../helpers/language.js';
import { SERVER_GONE, withoutVersion } from './store.js';

/** @import { Unlisted } from '../../entries/folders.js' */
/** @import { Answer, Copy } from './store.js' */

/** They describe one transfer, and not what is kept of it. */
const TRANSFER_HEADERS = /^(content-(encoding|length)|transfer-encoding|connection|keep-alive)$/;

/**
 * Reads the index pages of a folder, of all below it, and of those on the way to it.
 * It fails if the server does, so that a good copy is never replaced by part of one.
 * @param {URL} root of the explorer
 * @param {URL} start
 * @param {AbortSignal} signal
 * @param {(done: number, found: number) => void} onProgress
 * @returns {Promise<{ copy: Copy, pages: Answer[] }>}
 */
export async function readPages(root, start, signal, onProgress) {
  const copy = { url: start.href, time: Date.now(), folders: 0, missing: 0 };
  /** @type {Answer[]} */
  const pages = [];

  /** @param {URL} url */
  async function read(url) {
    const body = await fetchPage(url, { signal, cache: 'no-store' });
    const index = allowing('offline', allowing('explorer', parseIndex(body, url)));
    pages.push({ url: url + INDEX_FILE, body, headers: [['Content-Type', 'application/xml']] });
    return index;
  }

  for (let url = start; url.href.length > root.href.length;) {
    url = new URL('..', url);
    await read(url);
  }
  const walk = new Walk(new Folder('', start), {
    read,
    visit(folder) {
      copy.folders++;
      return folder.subfolders;
    },
    skip(folder, reason) {
      const { status = 200 } = /** @type {Partial<Unlisted>} */ (reason);
      if (!folder.parent || SERVER_GONE.includes(status)) throw reason;
      if (reason !== 'cycle') copy.missing++;
    },
  });
  await walk.run(() => onProgress(walk.done, walk.found));
  return { copy, pages };
}

/**
 * Reads the explorer's own page, its scripts and its style sheets.
 * @param {string} page its URL
 * @param {AbortSignal} signal
 */
export async function readShell(page, signal) {
  const assets = [...document.querySelectorAll('script[src], link[rel=stylesheet]')]
    .map((element) => new URL(element.getAttribute('src') ?? element.getAttribute('href') ?? '', page))
    .filter(({ origin }) => origin === location.origin)
    .map(({ href }) => href);
  const files = await Promise.all([page, ...assets].map((url) => readFile(url, signal)));
  // A style sheet that the site has added may be missing. Then it is missing offline too.
  const failed = files.find(({ status }, position) => status !== 200 && (status !== 404 || position === 0));
  if (failed) throw new Error(t('The server answered {status}.', { status: String(failed.status) }));
  return files.filter(({ status }) => status === 200);
}

/**
 * With its headers, so that the site's Content-Security-Policy holds offline too.
 * @param {string} url
 * @param {AbortSignal} signal
 */
async function readFile(url, signal) {
  try {
    const response = await fetch(url, { signal, cache: 'no-store', mode: 'same-origin' });
    const headers = [...response.headers].filter(([name]) => !TRANSFER_HEADERS.test(name));
    return { url: withoutVersion(url), headers, body: await response.arrayBuffer(), status: response.status };
  } catch {
    throw new Error(t('The server did not answer.'));
  }
}
