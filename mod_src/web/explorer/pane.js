/* global Headings, create, formatSize, localize, showRows, sortByScript */
/* exported Pane, entryFor */

const PANE_COLUMNS = {
  url: 'Name',
  'last-modified': 'Last modified',
  'content-length': 'Size',
  'content-description': 'Description',
  'content-type': 'Type',
};

/**
 * Gives a fetched entry a row of our own. Only text is taken over from the fetched page.
 * @param {Folder} folder
 * @param {Entry} entry
 * @param {string} name
 * @returns {Entry}
 */
function entryFor(folder, entry, name) {
  const url = new URL(entry.href, folder.url);
  const href = entry.isFolder ? `#${folder.path}${url.pathname.slice(folder.url.pathname.length)}` : url.href;
  const bytes = entry.keys['content-length'];
  /** @type {Record<string, Node | string>} */
  const contents = {
    url: create('a', { href }, name),
    'content-length': bytes === undefined ? '-' : formatSize(bytes),
    'content-description': entry.cells['content-description']?.textContent?.trim() ?? '',
    'content-type': entry.contentType,
  };
  const cells = Object.fromEntries(Object.keys(PANE_COLUMNS).map((column) =>
    [column, create('td', { 'http-equiv': column }, contents[column] ?? '')]));
  const row = create('tr', {}, create('td', { class: iconClass(entry) }), ...Object.values(cells));
  const shown = { ...entry, row, cells };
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
class Pane {
  constructor() {
    const headings = Object.entries(PANE_COLUMNS).map(([column, heading]) =>
      create('th', { 'http-equiv': column, class: column === 'url' ? 'ascending' : '' }, create('a', {}, heading)));
    const head = create('thead', {}, create('tr', {}, create('td'), ...headings));
    this.table = create('table', { class: 'listing', 'aria-label': 'Entries' }, head);
    this.message = create('p', { class: 'notice', role: 'alert' });
    this.element = create('main', {}, this.table, this.message);
    /** @type {Index} */
    this.index = { parentRow: undefined, entries: [], foldersFirst: false };
    this.headings = new Headings(this.table, () => this.render());
  }

  /**
   * @param {Entry[]} entries from `entryFor`
   * @param {boolean} foldersFirst
   * @param {string} ifEmpty
   */
  show(entries, foldersFirst, ifEmpty) {
    this.index = { parentRow: undefined, entries, foldersFirst };
    this.table.hidden = false;
    this.table.classList.toggle('long', entries.length > 500);
    this.table.classList.toggle('described', entries.some((entry) => entry.cells['content-description']?.textContent));
    this.message.textContent = ifEmpty;
    this.message.hidden = entries.length > 0;
    this.render();
  }

  /** @param {...(Node | string)} message */
  say(...message) {
    this.show([], false, '');
    this.table.hidden = true;
    this.message.replaceChildren(...message);
  }

  render() {
    const { order } = this.headings;
    showRows(this.table, (order ? sortByScript(this.index, order) : this.index.entries).map((entry) => entry.row));
  }
}
