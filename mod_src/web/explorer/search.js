import { matcherFor } from '../entries/match.js';
import { countFolders } from '../helpers/format.js';
import { plural, t } from '../helpers/language.js';
import { CELL_TEXT } from '../table/rows.js';
import { Survey, stoppedAt } from './survey.js';

/** @import { Entry, Index } from '../entries/entries.js' */
/** @import { Folder } from '../entries/folders.js' */
/** @import { Setting } from './survey.js' */

const MAX_RESULTS = 10_000;

/** @param {number} count */
const countResults = (count) => plural(count, '{count} result', '{count} results');

/** A search for names through a subtree, nearest folders first. */
export class Search extends Survey {
  /**
   * @param {Setting} setting
   * @param {string} text
   */
  constructor(setting, text) {
    super(setting, (folder, index) => this.visit(folder, index));
    this.matches = matcherFor(text) ?? (() => false);
    /** @type {Entry[]} */
    this.results = [];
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
}
