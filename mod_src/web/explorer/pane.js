import { sortByScript } from '../entries/order.js';
import { create, ours } from '../helpers/dom.js';
import { formatSize } from '../helpers/format.js';
import { t } from '../helpers/language.js';
import { columnNames, localize } from '../table/rows.js';
import { Table } from '../table/table.js';

/** @import { Entry, Index } from '../entries/entries.js' */
/** @import { Folder } from '../entries/folders.js' */

const COLUMNS = Object.keys(columnNames());

/**
 * Gives a fetched entry a row of our own. Only text is taken over from the fetched page.
 * @param {Folder} folder
 * @param {Entry} entry
 * @param {string} path
 * @returns {Entry}
 */
export function entryFor(folder, entry, path) {
  const url = new URL(entry.href, folder.url);
  const href = entry.isFolder ? `#${folder.path}${url.pathname.slice(folder.url.pathname.length)}` : url.href;
  const bytes = entry.keys['content-length'];
  /** @type {Record<string, Node | string>} */
  const contents = {
    url: create('a', { href }, path),
    'content-length': bytes === undefined ? '-' : formatSize(bytes),
    'content-description': entry.cells['content-description']?.textContent?.trim() ?? '',
    'content-type': entry.contentType,
  };
  const cells = Object.fromEntries(COLUMNS.map((column) =>
    [column, create('td', { 'http-equiv': column }, contents[column] ?? '')]));
  const icon = create('td', { class: iconClass(entry) });
  const row = create('tr', entry.isLink ? { symlink: 'true' } : {}, icon, ...Object.values(cells));
  const shown = { ...entry, path, row, cells };
  localize(shown);
  return shown;
}

/** @param {Entry} entry */
function iconClass({ row, isFolder }) {
  const given = row.firstElementChild?.className ?? '';
  if (/^icon-[a-z]+$/.test(given)) return given;
  return isFolder ? 'icon-folder' : 'icon-file';
}

/** The sortable table, or a message in its place. */
export class Pane {
  /**
   * @param {HTMLElement} toolbar
   * @param {DOMTokenList} listingClasses those of the folder that the explorer was opened on
   */
  constructor(toolbar, listingClasses) {
    const headings = Object.entries(columnNames()).map(([column, heading]) =>
      create('th', { 'http-equiv': column, class: column === 'url' ? 'ascending' : '' }, create('a', {}, heading)));
    const head = create('thead', {}, create('tr', {}, create('td'), ...headings));
    const listing = create('table', { id: 'indexlist', class: 'listing', 'aria-label': t('Entries') }, head);
    this.table = new Table('explorer', listing, toolbar, sortByScript);
    this.table.index.listingClasses = listingClasses;
    this.message = create('p', { ...ours('notice'), role: 'alert' });
    this.element = create('main', {}, listing, this.message);
  }

  /**
   * @param {Entry[]} entries from `entryFor`
   * @param {string} ifEmpty
   * @param {Index} [source] the folder's page, if they are all from one
   */
  show(entries, ifEmpty, source) {
    const { table } = this;
    const listing = table.element;
    const hadFocus = listing.querySelector('td :focus-visible');
    listing.hidden = false;
    listing.classList.toggle('long', entries.length > 500);
    listing.classList.toggle('described', entries.some((entry) => entry.cells['content-description']?.textContent));
    this.message.textContent = ifEmpty;
    this.message.hidden = entries.length > 0;
    table.headings.lock(source?.isLocked ?? false, source?.servedOrder);
    table.setIndex({ ...table.index, entries, foldersFirst: source?.foldersFirst ?? false });
    table.sort();
    // After Enter on a folder, the arrow keys go on in its rows.
    if (hadFocus && !hadFocus.isConnected && entries.length) table.focus(table.visible[0]);
  }

  /** @param {...(Node | string)} message */
  say(...message) {
    this.show([], '');
    this.table.element.hidden = true;
    this.message.replaceChildren(...message);
  }
}
