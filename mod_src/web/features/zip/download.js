import { Client } from '../../entries/client.js';
import { INDEX_FILE } from '../../helpers/address.js';
import { countBytes, countFiles, formatSize } from '../../helpers/format.js';
import { t } from '../../helpers/language.js';
import { Archive } from './archive.js';
import { linkList, syncCommand, wgetCommand } from './commands.js';
import { Panel } from './panel.js';
import { Plan } from './plan.js';
import { Progress } from './progress.js';
import { MAX_BLOB_BYTES, TooLarge, canStreamToDisk, openSink, saveBlob } from './sinks.js';

/** @import { Choice, Gap } from './plan.js' */

/** Past either of these, the visitor is asked first. */
const BIG_BYTES = 200 * 2 ** 20;
const BIG_FILES = 1000;
const PROGRESS_INTERVAL_MS = 250;

/** @type {Download | undefined} */
let current;

/**
 * Saves the entries, and all below them, as one zip file. One download runs at a time.
 * @param {Choice} choice
 * @param {number} [earlier] how many archives this one fills the gaps of
 */
export function startDownload(choice, earlier = 0) {
  if (current?.isBusy) return current.panel.remind(t('One download runs at a time.'));
  current?.panel.close();
  current = new Download(choice, earlier);
  current.run();
}

class Download {
  /**
   * @param {Choice} choice
   * @param {number} earlier
   */
  constructor(choice, earlier) {
    this.plan = new Plan(choice);
    this.earlier = earlier;
    /** Of the zip file. It must not suggest to replace an earlier one. */
    this.name = this.plan.name + (earlier ? `-rest${earlier > 1 ? `-${earlier}` : ''}` : '');
    this.stopper = new AbortController();
    this.panel = new Panel(() => this.stopper.abort(), () => this.isBusy);
    this.panel.heading.replaceChildren(`${this.name}.zip`);
    this.activity = '';
    const onNotice = () => this.show(this.activity);
    this.client = new Client({ signal: this.stopper.signal, home: choice.url + INDEX_FILE, onNotice });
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

  /** @param {string} activity */
  show(activity) {
    this.activity = activity;
    this.panel.say(this.client.notice || activity);
  }

  async prepare() {
    const { plan, panel } = this;
    const showTotal = () => panel.showProgress(this.total());
    this.show(t('Reading folders…'));
    await plan.gather(this.client, showTotal);
    this.stopper.signal.throwIfAborted();
    showTotal();
    if (plan.bytes > MAX_BLOB_BYTES && !canStreamToDisk()) throw new TooLarge();
    // The picker empties the file before we can see that it was there.
    const warning = !canStreamToDisk() ? ''
      : t('If you pick an existing file, it is emptied at once, even if you cancel later.');
    if (plan.bytes > BIG_BYTES || plan.files.length > BIG_FILES) {
      await panel.confirm(`${t('This is a big download. Save it?')} ${warning}`);
    }
    this.show(warning);
  }

  async save() {
    const { plan, panel, stopper: { signal } } = this;
    this.isWriting = true;
    const sink = await openSink(this.name);
    if (!sink) return panel.close();
    const archive = new Archive(plan, sink, this.client);
    const progress = new Progress(plan.files.length, plan.knowsAllSizes ? plan.bytes : undefined);
    const showProgress = () => {
      const { text, share } = progress.after(archive.filesDone, archive.bytesSaved + archive.bytesLost, performance.now());
      panel.showProgress(text, share);
    };
    const timer = setInterval(showProgress, PROGRESS_INTERVAL_MS);
    try {
      if (plan.bytes > sink.capacity) throw new TooLarge();
      addEventListener('beforeunload', (event) => event.preventDefault(), { signal });
      this.show(t('Downloading…'));
      showProgress();
      await archive.addAll();
      const failed = archive.leftOut.find(({ entries }) => entries.length);
      if (failed && !archive.filesSaved) {
        await sink.discard();
        return this.reportNothing(failed.text, archive.leftOut);
      }
      await archive.finish();
      signal.throwIfAborted();
      panel.heading.replaceChildren(await sink.close(archive.leftOut.length === 0));
      this.report(archive);
    } catch (error) {
      await sink.discard().catch(() => {});
      throw error;
    } finally {
      clearInterval(timer);
    }
  }

  total() {
    const { files, bytes, knowsAllSizes } = this.plan;
    return amount(files.length, knowsAllSizes ? bytes : undefined);
  }

  /** @param {Archive} archive */
  report({ filesSaved, bytesSaved, leftOut, differing }) {
    const { plan, panel } = this;
    const isExact = !differing.length && plan.knowsAllSizes;
    panel.amount.textContent = amount(filesSaved, bytesSaved);
    if (leftOut.length) panel.finish(t('The archive is incomplete. These were left out:'));
    else panel.finish(isExact ? t('The archive is complete.') : t('The archive is saved.'));
    panel.addRemarks(leftOut);
    panel.addRemarks(differing, t('These may differ from the files that are listed:'));
    panel.addRemarks(plan.renamed, t('These names had to be changed:'));
    if (!plan.knowsAllSizes) panel.addNote(t('Files without a listed size could not be checked.'));

    const entries = [...new Set(leftOut.flatMap((gap) => gap.entries))];
    const rest = { ...plan.choice, isWhole: false, entries };
    if (entries.length) panel.addButton(t('Fetch what is missing'), () => startDownload(rest, this.earlier + 1));
  }

  /**
   * @param {string} reason
   * @param {Gap[]} leftOut
   */
  reportNothing(reason, leftOut) {
    this.panel.amount.textContent = this.plan.files.length ? this.total() : '';
    this.panel.finish(t('Nothing was saved: {reason}', { reason }));
    this.panel.addRemarks(leftOut);
    this.panel.addButton(t('Try again'), () => startDownload(this.plan.choice, this.earlier));
  }

  /** @param {Error} error */
  fail(error) {
    const { plan, panel } = this;
    if (this.stopper.signal.aborted) return;
    if (!(error instanceof TooLarge)) return this.reportNothing(error.message, []);
    const size = formatSize(MAX_BLOB_BYTES);
    panel.amount.textContent = this.total();
    panel.finish(t('This browser can save at most {size} at once. Select less, or use one of these:', { size }));
    panel.addCommand('wget', wgetCommand(plan.choice));
    panel.addCommand('autoindex-xml sync', syncCommand(plan));
    panel.addOffer(t('A list of the links, for wget -i or a player'), t('Save'), () => {
      const list = linkList(plan);
      saveBlob(list, list.name);
    });
    panel.addRemarks(plan.leftOut, t('The list lacks these:'));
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
