import { Client } from '../entries/client.js';
import { ONCE } from '../entries/exchange.js';
import { allowing, fetchIndex } from '../entries/folders.js';
import { MAX_DEPTH, MAX_FOLDERS, Walk } from '../entries/walk.js';
import { INDEX_FILE } from '../helpers/address.js';
import { countFolders } from '../helpers/format.js';
import { t } from '../helpers/language.js';

/** @import { Folder } from '../entries/folders.js' */
/** @import { Limit, Visitor } from '../entries/walk.js' */

/**
 * @typedef {object} Setting
 * @property {Folder} start
 * @property {boolean} usesCopy then the server is gone, and what the copy lacks is not worth waiting for
 * @property {() => void} onNotice
 */

/** @param {string} limit */
export const stoppedAt = (limit) => t('Stopped at the limit of {limit}.', { limit });

/** @param {Limit} limit */
const caveatFor = (limit) => ({
  cycle: t('Skipped a folder that repeats one above it: a link cycle.'),
  depth: t('Stopped at the limit of {depth} levels, which ends link cycles.', { depth: MAX_DEPTH }),
  count: stoppedAt(countFolders(MAX_FOLDERS)),
})[limit];

/** A walk that the visitor watches and may cancel, and that tells what it left out. */
export class Survey {
  /**
   * @param {Setting} setting
   * @param {Visitor['visit']} visit
   */
  constructor({ start, usesCopy, onNotice }, visit) {
    this.start = start;
    this.stopper = new AbortController();
    const { signal } = this.stopper;
    this.client = usesCopy ? ONCE : new Client({ signal, home: start.url + INDEX_FILE, cache: 'no-cache', onNotice });
    this.walk = new Walk(start, {
      read: async (url) => allowing('explorer', await fetchIndex(url, this.client)),
      visit,
      skip: (_, reason) => (reason instanceof Error ? this.unreadable++ : this.caveats.add(caveatFor(reason))),
    });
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

  /** What was left out. */
  gaps() {
    const unreadable = this.unreadable && t('{folders} could not be read.', { folders: countFolders(this.unreadable) });
    return [unreadable, ...this.caveats].filter(Boolean).join(' ');
  }
}
