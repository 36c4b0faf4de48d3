/** @import { Index } from './entries.js' */
/** @import { Folder } from './folders.js' */

const REQUESTS = 4;
export const MAX_DEPTH = 20;
export const MAX_FOLDERS = 5000;

/**
 * @typedef {'cycle' | 'depth' | 'count'} Limit
 *
 * @typedef {object} Visitor
 * @property {(folder: Folder, index: Index) => Folder[] | Promise<Folder[]>} visit gives the subfolders to go on with
 * @property {(folder: Folder, reason: Limit | Error) => void} skip hears of each folder that is not visited
 * @property {(url: URL) => Promise<Index>} [read] in place of the usual way to get a folder's page
 */

/** Reads a folder and those below it, nearest first, and comes to an end whatever the links do. */
export class Walk {
  /**
   * @param {Folder} start
   * @param {Visitor} visitor
   */
  constructor(start, visitor) {
    this.start = start;
    this.visitor = visitor;
    this.waiting = [start];
    /** @type {Map<Folder, string>} */
    this.fingerprints = new Map();
    /** The folders that are done, being read or waiting. */
    this.found = 1;
    this.done = 0;
    this.isStopped = false;
  }

  /** @param {() => void} onProgress */
  async run(onProgress) {
    /** @type {Set<Promise<void>>} */
    const running = new Set();
    while (!this.isStopped && (this.waiting.length || running.size)) {
      const folder = running.size < REQUESTS && this.waiting.shift();
      if (folder) {
        const step = this.step(folder).finally(() => running.delete(step));
        running.add(step);
      } else {
        await Promise.race(running).catch((error) => {
          this.stop();
          throw error;
        });
        if (!this.isStopped) onProgress();
      }
    }
  }

  /** The visitor hears of no further folder. */
  stop() {
    this.isStopped = true;
  }

  /** @param {Folder} folder */
  async step(folder) {
    const index = await folder.load(this.visitor.read).catch((/** @type {Error} */ error) => error);
    if (this.isStopped) return;
    this.done++;
    if (index instanceof Error) return this.visitor.skip(folder, index);
    if (this.repeatsAncestor(folder, index)) return this.visitor.skip(folder, 'cycle');
    for (const subfolder of await this.visitor.visit(folder, index)) this.enqueue(subfolder);
  }

  /** @param {Folder} folder */
  enqueue(folder) {
    if (folder.lineage.length - this.start.lineage.length > MAX_DEPTH) return this.visitor.skip(folder, 'depth');
    if (this.found === MAX_FOLDERS) return this.visitor.skip(folder, 'count');
    this.found++;
    this.waiting.push(folder);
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
    const facts = entries.map(({ href, keys }) => [href, keys['last-modified'], keys['content-length']]).sort().join();
    this.fingerprints.set(folder, facts);
    return folder.lineage.slice(0, -1).some((ancestor) => this.fingerprints.get(ancestor) === facts);
  }
}
