import { countBytes, countFiles, formatSize } from '../../helpers/format.js';
import { t } from '../../helpers/language.js';
import { Archive } from './archive.js';
import { Panel } from './panel.js';
import { Plan } from './plan.js';
import { MAX_BLOB_BYTES, TooLarge, canStreamToDisk, openSink } from './sinks.js';
import { wgetCommand } from './wget.js';

/** @import { Choice } from './plan.js' */

/** Past either of these, the visitor is asked first. */
const BIG_BYTES = 200 * 2 ** 20;
const BIG_FILES = 1000;
const PROGRESS_INTERVAL_MS = 100;

/** @type {Download | undefined} */
let current;

/**
 * Saves the entries, and all below them, as one zip file. One download runs at a time.
 * @param {Choice} choice
 */
export function startDownload(choice) {
  if (current?.isBusy) return current.panel.closeButton.focus();
  current?.panel.close();
  current = new Download(choice);
  current.run();
}

class Download {
  /** @param {Choice} choice */
  constructor(choice) {
    this.plan = new Plan(choice);
    this.stopper = new AbortController();
    this.panel = new Panel(() => this.stopper.abort());
    this.panel.heading.replaceChildren(`${this.plan.name}.zip`);
    this.isWriting = false;
  }

  get isBusy() {
    return this.isWriting && !this.stopper.signal.aborted;
  }

  async run() {
    try {
      await this.prepare();
      await this.save();
    } catch (error) {
      this.fail(/** @type {Error} */ (error));
    }
    // This ends the requests that were made ahead, and the warning on leaving.
    this.stopper.abort();
  }

  async prepare() {
    const { plan, panel } = this;
    const showTotal = () => panel.showProgress(this.total());
    panel.message.textContent = t('Reading folders…');
    await plan.gather(this.stopper.signal, showTotal);
    showTotal();
    if (plan.bytes > MAX_BLOB_BYTES && !canStreamToDisk()) throw new TooLarge();
    if (plan.bytes > BIG_BYTES || plan.files.length > BIG_FILES) await panel.confirm(t('This is a big download. Save it?'));
  }

  async save() {
    const { plan, panel, stopper: { signal } } = this;
    this.isWriting = true;
    const sink = await openSink(plan.name);
    if (!sink) return panel.close();
    try {
      if (plan.bytes > sink.capacity) throw new TooLarge();
      addEventListener('beforeunload', (event) => event.preventDefault(), { signal });
      panel.message.textContent = t('Downloading…');
      const archive = new Archive(plan, sink, signal);
      await archive.write(throttled(() => this.showProgress(archive)));
      panel.heading.replaceChildren(await sink.close(archive.leftOut.length === 0));
      this.report(archive);
    } catch (error) {
      await sink.discard().catch(() => {});
      throw error;
    }
  }

  total() {
    const { files, bytes, knowsAllSizes } = this.plan;
    return amount(files.length, knowsAllSizes ? bytes : undefined);
  }

  /** @param {Archive} archive */
  showProgress({ filesDone, bytesSaved }) {
    const { files, bytes, knowsAllSizes } = this.plan;
    const share = knowsAllSizes && bytes ? bytesSaved / bytes : filesDone / files.length;
    this.panel.showProgress(t('{done} of {total}', { done: amount(filesDone, bytesSaved), total: this.total() }), share);
  }

  /** @param {Archive} archive */
  report({ filesSaved, bytesSaved, leftOut, renamed }) {
    this.panel.amount.textContent = amount(filesSaved, bytesSaved);
    this.panel.finish(leftOut.length ? t('The archive is incomplete. These were left out:') : t('The archive is complete.'));
    this.panel.addRemarks(leftOut);
    this.panel.addRemarks(renamed);
  }

  /** @param {Error} error */
  fail(error) {
    if (this.stopper.signal.aborted) return;
    this.panel.amount.textContent = this.total();
    if (error instanceof TooLarge) {
      const size = formatSize(MAX_BLOB_BYTES);
      this.panel.finish(t('This browser can save at most {size} at once. Select less, or use this command:', { size }));
      this.panel.addCommand(wgetCommand(this.plan.choice));
    } else {
      this.panel.finish(t('Nothing was saved: {reason}', { reason: error.message }));
    }
  }
}

/**
 * @param {number} files
 * @param {number | undefined} bytes
 */
function amount(files, bytes) {
  if (bytes === undefined) return countFiles(files);
  return `${countFiles(files)}, ${bytes < 973 ? countBytes(bytes) : formatSize(bytes)}`;
}

/** @param {() => void} action */
function throttled(action) {
  let last = -Infinity;
  return () => {
    if (performance.now() - last < PROGRESS_INTERVAL_MS) return;
    last = performance.now();
    action();
  };
}
