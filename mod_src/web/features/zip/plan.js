import { urlOf } from '../../entries/entries.js';
import { allows } from '../../entries/features.js';
import { Folder, fetchPage, parseIndex } from '../../entries/folders.js';
import { MAX_DEPTH, MAX_FOLDERS, Walk } from '../../entries/walk.js';
import { t } from '../../helpers/language.js';
import { Paths, nameInUrl, safeName, topName } from './names.js';

/** @import { Entry, Index } from '../../entries/entries.js' */
/** @import { Limit } from '../../entries/walk.js' */

/**
 * What the visitor has asked for.
 * @typedef {object} Choice
 * @property {URL} url of the folder
 * @property {string} name of the folder
 * @property {Index | undefined} index the folder's page, if that is what the visitor sees
 * @property {Entry[]} entries in the folder or below it
 *
 * @typedef {object} Item
 * @property {URL} url
 * @property {string} path in the archive
 * @property {number | undefined} size as listed
 * @property {number | undefined} time as listed
 * @property {string} contentType as listed
 *
 * @typedef {{ path: string, text: string }} Remark
 */

/** All that goes into an archive, found by reading index pages. */
export class Plan {
  /** @param {Choice} choice */
  constructor(choice) {
    this.choice = choice;
    this.name = topName(choice.name.replace(/^\/$/, '') || location.hostname);
    this.paths = new Paths();
    /** @type {Item[]} */
    this.folders = [];
    /** @type {Item[]} */
    this.files = [];
    /** @type {Remark[]} */
    this.leftOut = [];
    /** Of the files whose size is listed. */
    this.bytes = 0;
    this.knowsAllSizes = true;

    this.chosen = new Map(choice.entries.map((entry) => [urlOf(entry).href, entry]));
    /** The folders that lead to a chosen entry. */
    this.onTheWay = new Set([...new Set(choice.entries.map(({ base }) => base.href))].flatMap(withAncestors));
    /** @type {Map<string, Item>} Folders whose own page is still to be read, by URL. */
    this.pending = new Map();
    this.pending.set(choice.url.href, { url: choice.url, path: this.name, size: 0, time: undefined, contentType: '' });
  }

  /**
   * @param {AbortSignal} signal
   * @param {() => void} onProgress
   */
  async gather(signal, onProgress) {
    const { url: start, name, index } = this.choice;
    const walk = new Walk(new Folder(name, start), {
      read: async (url) =>
        (url === start && index ? index : parseIndex(await fetchPage(url, { signal, cache: 'no-store' }), url)),
      visit: (folder, listed) => this.addFolder(folder, this.allowedEntries(folder, listed)),
      skip: (folder, reason) => this.leftOut.push({ path: `${this.itemOf(folder).path}/`, text: explain(reason) }),
    });
    signal.addEventListener('abort', () => walk.stop());
    await walk.run(onProgress);
    signal.throwIfAborted();
    this.reportVanished();
  }

  /** @param {Folder} folder */
  itemOf(folder) {
    return /** @type {Item} */ (this.pending.get(folder.url.href));
  }

  /**
   * A folder without downloads gives nothing of its own, but may lie on the way to a search's result.
   * @param {Folder} folder
   * @param {Index} index
   */
  allowedEntries(folder, index) {
    if (allows(index, 'download')) return index.entries;
    const wanted = index.entries.filter((entry) => this.chosen.has(urlOf(entry).href));
    if (wanted.length || this.takesAll(folder)) {
      this.leftOut.push({ path: `${this.itemOf(folder).path}/`, text: t('The site has turned this off for this folder.') });
    }
    for (const entry of wanted) this.chosen.delete(urlOf(entry).href);
    return index.entries.filter((entry) => this.onTheWay.has(urlOf(entry).href));
  }

  /** @param {Folder} folder */
  takesAll(folder) {
    return folder.lineage.some(({ url }) => this.chosen.has(url.href));
  }

  /**
   * @param {Folder} folder
   * @param {Entry[]} entries
   * @returns {Folder[]} those of its subfolders that are needed
   */
  addFolder(folder, entries) {
    const parent = this.itemOf(folder);
    this.folders.push(parent);
    const takesAll = this.takesAll(folder);
    const named = entries
      .map((entry) => ({ entry, url: urlOf(entry), name: fileName(entry) }))
      .filter(({ url }) => takesAll || this.chosen.has(url.href) || this.onTheWay.has(url.href))
      // A name that must be changed gives way to one that need not.
      .sort((a, b) => Number(safeName(a.name) !== a.name) - Number(safeName(b.name) !== b.name));

    for (const { entry: { isFolder, keys, contentType }, url, name } of named) {
      const path = this.paths.claim(parent.path, name);
      const item = { url, path, size: keys['content-length'], time: keys['last-modified'], contentType };
      if (isFolder) this.pending.set(url.href, item);
      else this.addFile(item);
    }
    return folder.subfolders.filter(({ url }) => this.pending.has(url.href));
  }

  /** @param {Item} file */
  addFile(file) {
    this.files.push(file);
    this.bytes += file.size ?? 0;
    this.knowsAllSizes &&= file.size !== undefined;
  }

  /** A search's result may have left its folder's page since. */
  reportVanished() {
    const found = new Set([...this.files.map(({ url }) => url.href), ...this.pending.keys()]);
    for (const [href, { path }] of this.chosen) {
      if (!found.has(href)) this.leftOut.push({ path: `${this.name}/${path}`, text: t('It no longer exists.') });
    }
  }
}

/** @param {Entry} entry */
function fileName({ href, name }) {
  return nameInUrl(href.replace(/^\.\/|\/$/g, ''), name.replace(/\/$/, ''));
}

/** @param {string} href of a folder */
function withAncestors(href) {
  return [...href.matchAll(/\//g)].map(({ index }) => href.slice(0, index + 1));
}

/** @param {Limit | Error} reason */
function explain(reason) {
  switch (reason) {
    case 'cycle': return t('It repeats a folder above it: a link cycle.');
    case 'depth': return t('It is past the limit of {count} levels.', { count: MAX_DEPTH });
    case 'count': return t('It is past the limit of {count} folders.', { count: MAX_FOLDERS });
    default: return reason.message;
  }
}
