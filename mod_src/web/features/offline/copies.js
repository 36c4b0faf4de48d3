import { Client } from '../../entries/client.js';
import { ONCE } from '../../entries/exchange.js';
import { allows } from '../../entries/features.js';
import { isPlainClick } from '../../helpers/dom.js';
import { t } from '../../helpers/language.js';
import { Bar, MINUTE_MS } from './bar.js';
import { readPages, readShell } from './keep.js';
import { register, unregister } from './registration.js';
import { SCOPE } from './scope.js';
import { Store, isInLine } from './store.js';

/** @import { Table } from '../../table/table.js' */
/** @import { Copy } from './store.js' */

/** Makes, refreshes and forgets the copies of one explorer. */
export class Copies {
  /**
   * @param {Table} table
   * @param {HTMLButtonElement} keepButton
   */
  constructor(table, keepButton) {
    this.table = table;
    this.keepButton = keepButton;
    this.store = new Store(SCOPE);
    /** @type {Copy[]} */
    this.copies = [];
    /** @type {Copy[]} While this folder is shown. */
    this.forgotten = [];
    /** @type {Map<string, string>} Why a folder could not be kept, by its URL. */
    this.problems = new Map();
    /** @type {{ stopper: AbortController, client: Client } | undefined} While pages are being read. */
    this.job = undefined;
    this.refusal = '';
    this.bar = new Bar({
      refresh: () => this.refresh(),
      forget: (copy) => this.forget([copy]),
      cancel: () => this.job?.stopper.abort(),
    });
  }

  async start() {
    const { table } = this;
    await this.update();
    table.toolbar.after(this.bar.element);
    table.canLeave = () => this.canLeave();
    document.addEventListener('click', (event) => this.onClick(event));
    table.onChange(() => {
      this.forgotten = [];
      this.refusal = '';
      this.render();
    });
    // The age grows, and another tab may change the copies.
    setInterval(() => this.update(), MINUTE_MS);
    addEventListener('focus', () => this.update());
    // A worker that is there already keeps running if this fails.
    if (this.copies.length) await register().catch(() => {});
  }

  /** @param {Copy[]} copies */
  near(copies) {
    return copies.filter(({ url }) => isInLine(url, this.table.folderUrl.href));
  }

  async update() {
    this.copies = await this.store.copies();
    this.render();
  }

  get mayBeOffline() {
    return this.table.usesCopy || !navigator.onLine;
  }

  /** The worker serves no other page, so the browser would show its own error. */
  async canLeave() {
    if (!this.mayBeOffline) return true;
    const asking = ONCE.send(SCOPE, { method: 'HEAD', cache: 'no-store', redirect: 'manual' });
    const isAnswered = await asking.then(() => true, () => false);
    this.refusal = isAnswered ? '' : t('This needs the server. Only listings can be kept offline.');
    this.render();
    return isAnswered;
  }

  /** @param {MouseEvent} event */
  async onClick(event) {
    const link = event.target instanceof Element && event.target.closest('.explorer[data-autoindex] a[href]');
    if (!(link instanceof HTMLAnchorElement) || link.getAttribute('href')?.startsWith('#')) return;
    if (!this.mayBeOffline || event.defaultPrevented || !isPlainClick(event)) return;
    event.preventDefault();
    if (await this.canLeave()) location.assign(link.href);
  }

  /**
   * Each has its own result.
   * @param {URL[]} folders
   * @returns {Promise<boolean>} whether all were kept, and a reload would end no download
   */
  async keep(folders) {
    if (this.job) return false;
    const stopper = new AbortController();
    const { signal } = stopper;
    this.problems.clear();
    for (const folder of folders) {
      // What one folder has shown of the server must not decide for the next.
      const client = new Client({ signal, home: SCOPE, onNotice: () => this.render() });
      this.job = { stopper, client };
      this.bar.progress.removeAttribute('value');
      this.render();
      await this.copyFolder(folder, client, signal).catch((/** @type {Error} */ { message: reason }) => {
        if (!signal.aborted) this.problems.set(folder.href, t('Nothing was saved: {reason}', { reason }));
      });
    }
    const areAllKept = !signal.aborted && this.problems.size === 0;
    stopper.abort();
    this.job = undefined;
    if (this.problems.size && folders.length > 1) this.bar.unfold(true);
    await (areAllKept ? this.update() : this.forget([]));
    return areAllKept && !document.querySelector('.download-panel[data-autoindex]');
  }

  /**
   * @param {URL} folder
   * @param {Client} client
   * @param {AbortSignal} signal
   */
  async copyFolder(folder, client, signal) {
    const kept = await this.store.pageUrls();
    const { copy, pages, spared } = await readPages(this.table.rootUrl, folder, kept, client, (done, found) => {
      this.bar.progress.value = done / found;
    });
    const shell = await readShell(SCOPE, client);
    await client.retrying(register);
    signal.throwIfAborted();
    await this.store.save(copy, pages, shell, spared);
  }

  /** The explorer reads each page once, so it takes a reload to show what is new. */
  async refresh() {
    if (await this.keep(this.near(this.copies).map(({ url }) => new URL(url)))) location.reload();
  }

  /** @param {Copy[]} copies the worker goes with the last one */
  async forget(copies) {
    await this.store.remove(copies);
    if (!(await this.store.copies()).length) await unregister();
    this.forgotten.push(...copies);
    await this.update();
  }

  render() {
    const { table, problems, job } = this;
    const copies = this.near(this.copies);
    const forgotten = this.forgotten.filter(({ url }) => !copies.some((copy) => isInLine(copy.url, url)));
    const lines = [...copies, ...forgotten].sort((a, b) => (a.url < b.url ? -1 : 1))
      .map((copy) => ({ copy, problem: problems.get(copy.url) ?? '', isForgotten: forgotten.includes(copy) }));
    const isSilent = table.usesCopy && copies.length > 0 && !problems.size;
    const { href } = table.folderUrl;
    const problem = lines.some(({ copy }) => copy.url === href) ? '' : problems.get(href);
    const notice = this.refusal || problem || (isSilent ? t('The server did not answer.') : '');
    const isAllowed = allows(table, 'offline');
    const hadFocus = document.activeElement === this.keepButton;
    this.keepButton.hidden = !isAllowed || copies.some(({ url }) => href.startsWith(url));
    this.keepButton.disabled = job !== undefined;
    const activity = job ? job.client.notice || t('Reading folders…') : '';
    this.bar.render({ lines, notice, activity, mayRefresh: isAllowed });
    if (hadFocus && job) this.bar.text.focus();
  }
}
