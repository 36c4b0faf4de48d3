import { create, fill } from '../helpers/dom.js';
import { countBytes, formatDate, formatSize } from '../helpers/format.js';
import { LANGUAGE, t } from '../helpers/language.js';

/** @import { Entry } from '../entries/entries.js' */

/** @returns {Record<string, string>} by `http-equiv` */
export const columnNames = () => ({
  url: t('Name'),
  'last-modified': t('Last modified'),
  'content-length': t('Size'),
  'content-description': t('Description'),
  'content-type': t('Type'),
});

const GROUP_ROWS = 50;
const ROW_PIXELS = 32;
const GROUPS_AT_ONCE = 10;
const SETTLING_FRAMES = 5;
let revealTimer = 0;

/**
 * Makes `rows` the only rows of the table or list.
 * @param {Element} listing
 * @param {Element[]} rows
 */
export function showRows(listing, rows) {
  const kept = [...listing.querySelectorAll(':scope > :is(caption, colgroup, thead, li:empty)')];
  if (listing.localName === 'ul') return fill(listing, rows.concat(kept));

  const focused = document.activeElement;
  fill(listing, kept);
  listing.classList.add('grouped');
  const groups = [];
  for (let start = 0; start < rows.length; start += GROUP_ROWS) {
    const group = create('tbody', { class: 'pending' }, ...rows.slice(start, start + GROUP_ROWS));
    group.style.setProperty('--rows', String(group.childElementCount));
    groups.push(listing.appendChild(group));
  }
  const firstInView = Math.max(0, Math.floor(scrollY / (GROUP_ROWS * ROW_PIXELS)) - 1);
  revealInTurn(groups.slice(firstInView).concat(groups.slice(0, firstInView).reverse()));
  if (focused instanceof HTMLElement && listing.contains(focused)) focused.focus({ preventScroll: true });
}

/**
 * Firefox builds boxes even for rows that it skips, so groups appear a few at a time.
 * @param {Element[]} groups
 */
function revealInTurn(groups) {
  clearTimeout(revealTimer);
  for (const group of groups.splice(0, GROUPS_AT_ONCE)) group.removeAttribute('class');
  if (groups.length) revealTimer = setTimeout(() => revealInTurn(groups), 20);
}

/**
 * Lets a row appear before its turn.
 * @param {Element} row
 */
export function reveal(row) {
  row.closest('.pending')?.removeAttribute('class');
}

/**
 * Rows get their true height once they are in view, and that moves their neighbours.
 * @param {() => unknown} scroll runs now, and again in the next frames
 */
export async function settle(scroll) {
  for (let frame = 0; frame < SETTLING_FRAMES; frame++) {
    scroll();
    await new Promise(requestAnimationFrame);
  }
}

/**
 * Shows the date and the size in the visitor's way, and on hover what is exact or may be cut.
 * @param {Entry} entry
 */
export function localize({ cells, keys, contentType, isLink }) {
  const [dateCell, time, bytes] = [cells['last-modified'], keys['last-modified'], keys['content-length']];
  if (dateCell && time !== undefined) dateCell.textContent = formatDate(time);
  if (bytes !== undefined) cells['content-length']?.setAttribute('title', countBytes(bytes));
  if (bytes !== undefined && LANGUAGE !== 'en') cells['content-length']?.replaceChildren(formatSize(bytes));
  if (isLink) cells.url?.querySelector('a')?.setAttribute('title', t('Symbolic link'));
  if (contentType.length > 14) cells['content-type']?.setAttribute('title', contentType);
}
