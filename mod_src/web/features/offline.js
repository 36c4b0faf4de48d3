import { allows } from '../entries/features.js';
import { readable } from '../helpers/address.js';
import { create, ours } from '../helpers/dom.js';
import { countFolders, formatDate } from '../helpers/format.js';
import { LANGUAGE, t } from '../helpers/language.js';
import { addFeature } from '../table/table.js';
import { readPages, readShell } from './offline/keep.js';
import { SCOPE, canWorkOffline, enterScope, register, unregister } from './offline/registration.js';
import { Store, isInLine } from './offline/store.js';

/** @import { Table } from '../table/table.js' */
/** @import { Copy } from './offline/store.js' */

const MINUTE_MS = 60_000;

/** "Keep offline", and a bar about the copies that hold the folder shown or lie below it. */
class Offline {
  /** @param {Table} table */
  constructor(table) {
    this.table = table;
    this.store = new Store(SCOPE);
    /** @type {Copy[]} */
    this.copies = [];
    /** @type {AbortController | undefined} While pages are being read. */
    this.job = undefined;
    this.problem = '';
    this.usesCopy = false;

    this.keepButton = button(t('Keep offline'), async () => {
      if (await this.keep([table.folderUrl])) enterScope();
    });
    this.refreshButton = button(t('Refresh'), () => this.refresh());
    this.forgetButton = button(t('Forget'), () => this.forget(this.nearCopies()));
    this.cancelButton = button(t('Cancel'), () => this.job?.abort());
    this.progress = create('progress', { 'aria-label': t('Keep offline') });
    this.text = create('span', { 'aria-live': 'polite' });
    this.bar = create('div', { ...ours('toolbar offline'), lang: LANGUAGE },
      this.text, this.progress, this.cancelButton, this.refreshButton, this.forgetButton);
  }

  async start() {
    navigator.serviceWorker.addEventListener('message', ({ data }) => {
      this.usesCopy ||= data === 'copy used';
      this.render();
    });
    await this.update();
    this.table.addControl(this.keepButton);
    this.table.toolbar.after(this.bar);
    this.table.onChange(() => this.render());
    this.render();
    // The age grows, and another tab may change the copies.
    setInterval(() => this.update(), MINUTE_MS);
    addEventListener('focus', () => this.update());
    if (!this.copies.length) return;
    await register();
    enterScope();
  }

  nearCopies() {
    return this.copies.filter(({ url }) => isInLine(url, this.table.folderUrl.href));
  }

  async update() {
    this.copies = await this.store.copies();
    this.render();
  }

  /**
   * @param {URL[]} folders
   * @returns {Promise<boolean>} whether all were kept
   */
  async keep(folders) {
    const job = this.job = new AbortController();
    this.problem = '';
    this.progress.removeAttribute('value');
    this.render();
    try {
      for (const folder of folders) await this.copyFolder(folder, job.signal);
      return true;
    } catch (error) {
      const reason = /** @type {Error} */ (error).message;
      if (!job.signal.aborted) this.problem = t('Nothing was saved: {reason}', { reason });
      job.abort();
      await this.forget([]);
      return false;
    } finally {
      this.job = undefined;
      await this.update();
    }
  }

  /**
   * @param {URL} folder
   * @param {AbortSignal} signal
   */
  async copyFolder(folder, signal) {
    const { copy, pages } = await readPages(this.table.rootUrl, folder, signal, (done, found) => {
      this.progress.value = done / found;
    });
    const shell = await readShell(SCOPE, signal);
    await register();
    signal.throwIfAborted();
    await this.store.save(copy, pages, shell);
  }

  /** The explorer reads each page once, so it takes a reload to show what is new. */
  async refresh() {
    if (await this.keep(this.nearCopies().map(({ url }) => new URL(url)))) location.reload();
  }

  /** @param {Copy[]} copies the worker goes with the last one */
  async forget(copies) {
    if (copies.length) this.problem = '';
    await this.store.remove(copies);
    if (!(await this.store.copies()).length) await unregister();
    await this.update();
  }

  render() {
    const copies = this.nearCopies();
    const isBusy = this.job !== undefined;
    const controls = [this.cancelButton, this.refreshButton, this.forgetButton, this.keepButton];
    const focused = controls.find((control) => control === document.activeElement);
    const isAllowed = allows(this.table, 'offline');
    this.keepButton.hidden = isBusy || !isAllowed || copies.some(({ url }) => this.table.folderUrl.href.startsWith(url));
    this.progress.hidden = this.cancelButton.hidden = !isBusy;
    // A copy that was made before the site turned the feature off is still the visitor's to forget.
    this.forgetButton.hidden = isBusy || !copies.length;
    this.refreshButton.hidden = this.forgetButton.hidden || !isAllowed;

    const notice = this.problem || (this.usesCopy && copies.length ? t('The server did not answer.') : '');
    const text = isBusy ? t('Reading folders…') : [notice, ...copies.map((copy) => this.describe(copy))].join(' ').trim();
    if (text !== this.text.textContent) this.text.textContent = text;
    this.text.title = copies.map(({ time }) => formatDate(time)).join(', ');
    this.bar.hidden = !text;
    if (focused?.hidden) controls.find((control) => !control.hidden)?.focus();
  }

  /** @param {Copy} copy */
  describe({ url, time, folders, missing }) {
    const facts = { path: readable(new URL(url).pathname), folders: countFolders(folders), age: age(time) };
    const kept = t('Offline copy of {path}: {folders}, saved {age}.', facts);
    return missing ? `${kept} ${t('Left out: {folders}.', { folders: countFolders(missing) })}` : kept;
  }
}

/**
 * @param {string} label
 * @param {() => void} onClick
 */
function button(label, onClick) {
  const element = create('button', { type: 'button' }, label);
  element.addEventListener('click', onClick);
  return element;
}

/** @param {number} time */
function age(time) {
  const minutes = Math.max(0, Math.floor((Date.now() - time) / MINUTE_MS));
  const words = new Intl.RelativeTimeFormat(LANGUAGE, { numeric: minutes ? 'always' : 'auto' });
  if (minutes < 60) return words.format(-minutes, minutes ? 'minute' : 'second');
  if (minutes < 48 * 60) return words.format(-Math.floor(minutes / 60), 'hour');
  return words.format(-Math.floor(minutes / (24 * 60)), 'day');
}

addFeature((table) => {
  // The start fails where the visitor blocks storage.
  if (canWorkOffline()) new Offline(table).start().catch(() => {});
});
