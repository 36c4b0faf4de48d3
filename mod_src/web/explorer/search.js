import { searchable } from '../entries/entries.js';
import { countFolders } from '../helpers/format.js';
import { plural } from '../helpers/language.js';
import { entryFor } from './pane.js';

/** @import { Entry, Index } from '../entries/entries.js' */
/** @import { Folder } from '../entries/folders.js' */

const SEARCH_REQUESTS = 4;
const SEARCH_MAX_DEPTH = 20;
const SEARCH_MAX_FOLDERS = 5000;
const SEARCH_MAX_RESULTS = 10_000;

/** @param {number} count */
const countResults = (count) => plural(count, '{count} result', '{count} results');

/** A search for names through a subtree, nearest folders first. */
export class Search {
  /**
   * @param {Folder} start
   * @param {string} text
   */
  constructor(start, text) {
    this.start = start;
    this.wanted = searchable(text);
    this.waiting = [start];
    /** @type {Entry[]} */
    this.results = [];
    /** @type {Map<Folder, string>} */
    this.fingerprints = new Map();
    /** @type {Set<string>} Why the result may be incomplete. */
    this.caveats = new Set();
    this.started = 0;
    this.searched = 0;
    this.unreadable = 0;
    this.isStopped = false;
  }

  /** @param {() => void} onProgress */
  async run(onProgress) {
    /** @type {Set<Promise<void>>} */
    const running = new Set();
    while (!this.isStopped && (this.waiting.length || running.size)) {
      const folder = running.size < SEARCH_REQUESTS && this.next();
      if (folder) {
        const visit = this.visit(folder).finally(() => running.delete(visit));
        running.add(visit);
      } else if (running.size) {
        await Promise.race(running);
        if (!this.isStopped) onProgress();
      }
    }
  }

  /** @param {string} reason */
  stop(reason) {
    this.isStopped = true;
    this.caveats.add(reason);
  }

  next() {
    if (this.waiting.length && this.started === SEARCH_MAX_FOLDERS) {
      this.caveats.add(`Stopped at the limit of ${countFolders(SEARCH_MAX_FOLDERS)}.`);
      this.waiting = [];
    }
    const folder = this.waiting.shift();
    if (folder) this.started++;
    return folder;
  }

  /** @param {Folder} folder */
  async visit(folder) {
    const index = await folder.load().catch(() => undefined);
    if (this.isStopped) return;
    if (!index) {
      this.unreadable++;
      return;
    }
    this.searched++;
    if (this.repeatsAncestor(folder, index)) {
      this.caveats.add('Skipped a folder that repeats one above it: a link cycle.');
      return;
    }
    const prefix = folder.label.slice(this.start.label.length);
    for (const entry of index.entries.filter(({ searchName }) => searchName.includes(this.wanted))) {
      if (this.results.length === SEARCH_MAX_RESULTS) {
        return this.stop(`Stopped at the limit of ${countResults(SEARCH_MAX_RESULTS)}.`);
      }
      this.results.push(entryFor(folder, entry, prefix + entry.name));
    }
    if (folder.lineage.length - this.start.lineage.length < SEARCH_MAX_DEPTH) {
      folder.subfolders.forEach((subfolder) => this.waiting.push(subfolder));
    } else if (folder.subfolders.length) {
      this.caveats.add(`Stopped at the limit of ${SEARCH_MAX_DEPTH} levels, which ends link cycles.`);
    }
  }

  /**
   * Folders that were made in one go can be alike without being the same, so it takes different
   * dates to call a repeat a cycle. The depth limit ends the others.
   * @param {Folder} folder
   * @param {Index} index
   */
  repeatsAncestor(folder, { entries }) {
    const dates = new Set(entries.map(({ keys }) => keys['last-modified']));
    if (!folder.subfolders.length || dates.size < 2) return false;
    const facts = entries.map(({ href, keys }) => [href, keys['last-modified'], keys['content-length']]).join();
    this.fingerprints.set(folder, facts);
    return folder.lineage.slice(0, -1).some((ancestor) => this.fingerprints.get(ancestor) === facts);
  }

  /** The ranks of different folders do not compare, so the results get their own. */
  rankedResults() {
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    for (const column of ['url', 'content-description', 'content-type']) {
      /** @param {Entry} entry */
      const text = (entry) => entry.cells[column]?.textContent ?? '';
      const ranks = new Map([...new Set(this.results.map(text))].sort(compare).map((value, rank) => [value, rank]));
      for (const entry of this.results) entry.keys = { ...entry.keys, [column]: ranks.get(text(entry)) };
    }
    return this.results;
  }

  summary() {
    const found = `${countResults(this.results.length)} in ${countFolders(this.searched)}.`;
    const unreadable = this.unreadable ? [`${countFolders(this.unreadable)} could not be read.`] : [];
    return [found, ...unreadable, ...this.caveats].join(' ');
  }
}
