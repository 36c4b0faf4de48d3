/* global formatCount, formatSize */
/* exported XLINK, readIndex, summarize, searchable, isPicture */

const XLINK = 'http://www.w3.org/1999/xlink';

/**
 * @typedef {object} Entry
 * @property {Element} row
 * @property {Record<string, Element | undefined>} cells by their `http-equiv`
 * @property {string} href
 * @property {string} name
 * @property {string} searchName
 * @property {boolean} isFolder
 * @property {string} contentType
 * @property {Record<string, number | undefined>} keys what each column sorts by
 *
 * @typedef {object} Index
 * @property {Element | undefined} parentRow
 * @property {Entry[]} entries
 * @property {boolean} foldersFirst
 */

/**
 * An HTML parser drops the namespace, and keeps the prefix as part of the name.
 * @param {Element} element
 * @param {string} name
 */
function xlink(element, name) {
  return element.getAttributeNS(XLINK, name) ?? element.getAttribute(`xlink:${name}`);
}

/**
 * Reads an extended link, from the live page or from a fetched one.
 * @param {Element} link
 * @returns {Index}
 */
function readIndex(link) {
  /** @type {Index} */
  const index = { parentRow: undefined, entries: [], foldersFirst: link.hasAttribute('foldersFirst') };
  for (const row of link.querySelectorAll(':scope > *, :scope > tbody > *')) {
    const label = xlink(row, 'type') === 'locator' && xlink(row, 'label');
    if (label === 'member') index.entries.push(readEntry(row));
    else if (label === 'parent') index.parentRow = row;
  }
  return index;
}

/**
 * @param {Element} row
 * @returns {Entry}
 */
function readEntry(row) {
  /** @type {Entry['cells']} */
  const cells = { url: row };
  for (let cell = row.firstElementChild; cell; cell = cell.nextElementSibling) {
    const column = cell.getAttribute('http-equiv');
    if (column) cells[column] = cell;
  }
  const href = xlink(row, 'href') ?? '';
  const name = cells.url?.textContent ?? href;
  const lastMod = cells['last-modified']?.getAttribute('lastMod');
  const bytes = cells['content-length']?.getAttribute('bytes');
  /** @param {string} column */
  const rank = (column) => Number(cells[column]?.getAttribute('rank') ?? 0);
  return {
    row,
    cells,
    href,
    name,
    searchName: searchable(name),
    isFolder: href.endsWith('/'),
    contentType: row.getAttribute('contentType') ?? '',
    keys: {
      url: rank('url'),
      'last-modified': lastMod ? Date.parse(lastMod) : undefined,
      'content-length': bytes ? Number(bytes) : undefined,
      'content-description': rank('content-description'),
      'content-type': rank('content-type'),
    },
  };
}

/**
 * macOS stores names decomposed, and keyboards type them composed.
 * @param {string} text
 */
function searchable(text) {
  return text.normalize().toLowerCase();
}

/** @param {Entry} entry */
function isPicture(entry) {
  return /\.(apng|avif|bmp|gif|ico|jpe?g|png|svg|webp)$/i.test(entry.href);
}

/**
 * Such as `1 folder, 3 files, 686K`.
 * @param {Entry[]} entries
 */
function summarize(entries) {
  const files = entries.filter((entry) => !entry.isFolder);
  const counts = `${formatCount(entries.length - files.length, 'folder')}, ${formatCount(files.length, 'file')}`;
  if (files[0]?.keys['content-length'] === undefined) return counts;
  const total = files.reduce((sum, file) => sum + (file.keys['content-length'] ?? 0), 0);
  return `${counts}, ${total < 973 ? formatCount(total, 'byte') : formatSize(total)}`;
}
