import { t } from '../../helpers/language.js';
import { LeftOut, openFile } from './source.js';
import { ZipWriter } from './zip.js';

/** @import { Item, Plan, Remark } from './plan.js' */
/** @import { Source } from './source.js' */
/** @import { Sink } from './zip.js' */

const REQUESTS = 4;
/** A larger answer would stall while it waits for its turn, and the server would give up on it. */
const MAX_EARLY_BYTES = 256 * 1024;
const REPORT_NAME = 'INCOMPLETE.txt';

/** Fetches what a plan names, and writes it as a zip file. */
export class Archive {
  /**
   * @param {Plan} plan
   * @param {Sink} sink
   * @param {AbortSignal} signal
   */
  constructor(plan, sink, signal) {
    this.plan = plan;
    this.zip = new ZipWriter(sink);
    this.signal = signal;
    /** @type {Remark[]} */
    this.leftOut = [...plan.leftOut];
    /** @type {Remark[]} About files that are there, under another name. */
    this.renamed = [];
    this.filesDone = 0;
    this.filesSaved = 0;
    this.bytesSaved = 0;
  }

  /** @param {() => void} onProgress */
  async write(onProgress) {
    const { folders, files } = this.plan;
    const now = Date.now();
    for (const { path, time } of folders) await this.zip.addFolder(path, time ?? now);

    /** @type {Map<Item, Promise<Source>>} */
    const opened = new Map();
    for (const [position, file] of files.entries()) {
      for (const next of files.slice(position, position + REQUESTS)) {
        const isDue = next === file || (next.size ?? Infinity) <= MAX_EARLY_BYTES;
        if (isDue && !opened.has(next)) opened.set(next, this.open(next));
      }
      await this.addFile(file, /** @type {Promise<Source>} */ (opened.get(file)), onProgress);
      opened.delete(file);
      this.filesDone++;
      onProgress();
    }
    if (this.leftOut.length) await this.addReport();
    await this.zip.finish();
    this.signal.throwIfAborted();
  }

  /** @param {Item} file */
  open(file) {
    const opening = openFile(file, this.signal);
    // A failure is dealt with when the file's turn comes.
    opening.catch(() => {});
    return opening;
  }

  /**
   * @param {Item} file
   * @param {Promise<Source>} opening
   * @param {() => void} onProgress
   */
  async addFile(file, opening, onProgress) {
    const bytesBefore = this.bytesSaved;
    try {
      const { chunks, time, unpackedName } = await opening;
      const folder = file.path.slice(0, file.path.lastIndexOf('/'));
      const path = unpackedName === undefined ? file.path : this.plan.paths.claim(folder, unpackedName);
      await this.zip.addFile(path, time ?? Date.now(), this.counted(chunks, onProgress));
      this.filesSaved++;
      if (path === file.path) return;
      const text = t('The browser unpacked it, so it is saved as {name}.', { name: path.slice(folder.length + 1) });
      this.renamed.push({ path: file.path, text });
    } catch (error) {
      this.signal.throwIfAborted();
      if (!(error instanceof LeftOut)) throw error;
      this.bytesSaved = bytesBefore;
      this.leftOut.push({ path: file.path, text: error.message });
    }
  }

  /**
   * @param {AsyncIterable<Uint8Array>} chunks
   * @param {() => void} onProgress
   */
  async* counted(chunks, onProgress) {
    for await (const chunk of chunks) {
      yield chunk;
      this.bytesSaved += chunk.length;
      onProgress();
    }
  }

  /** The archive may be passed on, so it says itself what it lacks. */
  async addReport() {
    const { choice, name, paths } = this.plan;
    const lines = [t('The archive is incomplete. These were left out:'), choice.url.href, ''];
    const report = lines.concat(this.leftOut.map(({ path, text }) => `${path}: ${text}`), '').join('\n');
    await this.zip.addFile(paths.claim(name, REPORT_NAME), Date.now(), [new TextEncoder().encode(report)]);
  }
}
