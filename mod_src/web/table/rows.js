// An entry's row: the one that the server sent, or one that is made from its facts.
import { readIndex } from '../entries/entries.js';
import { INDEX_FILE } from '../helpers/address.js';
import { create } from '../helpers/dom.js';
import { countBytes, formatDate, formatSize } from '../helpers/format.js';
import { LANGUAGE, t } from '../helpers/language.js';
import { View, linkIn } from './view.js';

/** @import { Entry } from '../entries/entries.js' */

export const PARENT_ROW = '#indexlist [data-parent]';

/** @returns {Record<string, string>} by `http-equiv` */
export const columnNames = () => ({
  url: t('Name'),
  'last-modified': t('Last modified'),
  'content-length': t('Size'),
  'content-description': t('Description'),
  'content-type': t('Type'),
});

/** @type {Record<string, (entry: Entry) => string>} What each column shows. */
export const CELL_TEXT = {
  url: ({ path }) => path,
  'last-modified': ({ keys: { 'last-modified': time } }) => (time === undefined ? '' : formatDate(time)),
  'content-length': ({ keys: { 'content-length': bytes } }) => (bytes === undefined ? '-' : formatSize(bytes)),
  'content-description': ({ description }) => description,
  'content-type': ({ contentType }) => contentType,
};

/**
 * Takes the rows out of the served listing. They keep the site's own icons and descriptions.
 * @param {HTMLElement} listing
 * @param {URL} base
 */
export function takeRows(listing, base) {
  /** @type {Map<Entry, Element>} */
  const served = new Map();
  const kept = [...listing.querySelectorAll(':scope > :is(caption, colgroup, thead, li:empty)')];
  const index = readIndex(listing, base, (row, entry) => {
    if (entry) return served.set(entry, row);
    row.toggleAttribute('data-parent');
    linkToIndexFile(row);
    return kept.push(row.localName === 'tr' ? create('tbody', {}, row) : row);
  });
  listing.replaceChildren(...kept);
  listing.classList.add('grouped');
  const rows = new View(listing, (entry) => {
    const row = /** @type {Element} */ (served.get(entry));
    if (entry.isFolder) linkToIndexFile(row);
    return localize(row, entry);
  });
  return { index, rows };
}

/** @param {Element} row of a folder */
function linkToIndexFile(row) {
  const link = linkIn(row);
  link?.setAttribute('href', link.getAttribute('href') + INDEX_FILE);
}

/**
 * Of a fetched page, only text comes into ours.
 * @param {Entry} entry
 * @param {string} href
 */
export function makeRow(entry, href) {
  const cells = Object.entries(CELL_TEXT).map(([column, textOf]) =>
    create('td', { 'http-equiv': column }, column === 'url' ? create('a', { href }, entry.path) : textOf(entry)));
  const icon = create('td', { class: entry.icon });
  return localize(create('tr', entry.isLink ? { symlink: 'true' } : {}, icon, ...cells), entry);
}

/**
 * Shows the date and the size in the visitor's way, and on hover what is exact or may be cut.
 * @param {Element} row
 * @param {Entry} entry
 */
function localize(row, entry) {
  const { keys: { 'last-modified': time, 'content-length': bytes }, contentType, isLink } = entry;
  for (let cell = row.firstElementChild; cell; cell = cell.nextElementSibling) {
    const column = cell.getAttribute('http-equiv');
    if (column === 'last-modified' && time !== undefined) cell.textContent = formatDate(time);
    if (column === 'content-type' && contentType.length > 14) cell.setAttribute('title', contentType);
    if (column !== 'content-length' || bytes === undefined) continue;
    cell.setAttribute('title', countBytes(bytes));
    if (LANGUAGE !== 'en') cell.textContent = formatSize(bytes);
  }
  if (isLink) linkIn(row)?.setAttribute('title', t('Symbolic link'));
  return row;
}
