import { Client } from '../entries/client.js';
import { allowing, fetchIndex } from '../entries/folders.js';
import { matcherFor } from '../entries/match.js';
import { MAX_DEPTH, MAX_FOLDERS, Walk } from '../entries/walk.js';
import { INDEX_FILE } from '../helpers/address.js';
import { countFolders } from '../helpers/format.js';
import { plural, t } from '../helpers/language.js';
import { CELL_TEXT } from '../table/rows.js';

/** @import { Entry, Index } from '../entries/entries.js' */
/** @import { Folder } from '../entries/folders.js' */
/** @import { Limit } from '../entries/walk.js' */

const MAX_RESULTS = 10_000;

/** @param {number} count */
const countResults = (count) => plural(count, '{count} result', '{count} results');

/** @param {string} limit */
const stoppedAt = (limit) => t('Stopped at the limit of {limit}.', { limit });

/** @param {Limit} limit */
const caveatFor = (limit) => ({
  cycle: t('Skipped a folder that repeats one above it: a link cycle.'),
  depth: t('Stopped at the limit of {depth} levels, which ends link cycles.', { depth: MAX_DEPTH }),
  count: stoppedAt(countFolders(MAX_FOLDERS)),
})[limit];

/** A search for names through a subtree, nearest folders first. */
export class Search {
  /**
   * @param {Folder} start
   * @param {string} text
   * @param {boolean} usesCopy then the server is gone, and what the copy lacks is not worth waiting for
   * @param {() => void} onNotice
   */
  constructor(start, text, usesCopy, onNotice) {
    this.start = start;
    this.stopper = new AbortController();
    const { signal } = this.stopper;
    this.client = new Client(usesCopy ? undefined : { signal, home: start.url + INDEX_FILE, cache: 'no-cache', onNotice });
    /** @param {URL} url */
    this.read = async (url) => allowing('explorer', await fetchIndex(url, this.client));
    this.matches = matcherFor(text) ?? (() => false);
    this.walk = new Walk(start, this);
    /** @type {Entry[]} */
    this.results = [];
    /** @type {Set<string>} Why the result may be incomplete. */
    this.caveats = new Set();
    this.unreadable = 0;
  }

  /** @param {string} reason */
  stop(reason) {
    this.walk.stop();
    this.stopper.abort();
    this.caveats.add(reason);
  }

  /**
   * @param {Folder} folder
   * @param {Index} index
   */
  visit(folder, index) {
    const prefix = folder.label.slice(this.start.label.length);
    for (const entry of index.entries.filter(this.matches)) {
      if (this.results.length === MAX_RESULTS) {
        this.stop(stoppedAt(countResults(MAX_RESULTS)));
        return [];
      }
      this.results.push({ ...entry, path: prefix + entry.name });
    }
    return folder.subfolders;
  }

  /**
   * @param {Folder} _folder
   * @param {Limit | Error} reason
   */
  skip(_folder, reason) {
    if (reason instanceof Error) this.unreadable++;
    else this.caveats.add(caveatFor(reason));
  }

  /** The ranks of different folders do not compare, so the results get their own. */
  rankedResults() {
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    for (const column of ['url', 'content-description', 'content-type']) {
      const text = CELL_TEXT[column];
      const ranks = new Map([...new Set(this.results.map(text))].sort(compare).map((value, rank) => [value, rank]));
      for (const entry of this.results) entry.keys = { ...entry.keys, [column]: ranks.get(text(entry)) };
    }
    return this.results;
  }

  summary() {
    const searched = countFolders(this.walk.done - this.unreadable);
    const found = t('{results} in {folders}.', { results: countResults(this.results.length), folders: searched });
    return `${found} ${this.gaps()}`.trim();
  }

  /** What was not searched. */
  gaps() {
    const unreadable = this.unreadable && t('{folders} could not be read.', { folders: countFolders(this.unreadable) });
    return [unreadable, ...this.caveats].filter(Boolean).join(' ');
  }
}
