// From the search box into the rows or the grid's cards, and among them.
import { fragmentParameter } from '../helpers/address.js';
import { isPlainKey } from '../helpers/dom.js';
import { addFeature } from '../table/table.js';

/** @import { Table } from '../table/table.js' */

addFeature((table) => {
  const box = /** @type {HTMLInputElement} */ (table.toolbar.querySelector('input[type=search]'));
  document.addEventListener('keydown', (event) => {
    if (!isPlainKey(event) || !(event.target instanceof Element)) return;
    const isUsed = event.target === box ? onBoxKey(table, box, event.key) : onItemKey(table, box, event.target, event.key);
    if (isUsed) event.preventDefault();
  });
});

/**
 * @param {Table} table
 * @param {string} href
 * @param {boolean} isFolder the explorer opens one without leaving its page
 */
async function follow(table, href, isFolder) {
  if (isFolder || await table.canLeave()) location.assign(href);
}

/** @returns {HTMLElement[]} */
function cards() {
  return /** @type {HTMLElement[]} */ ([...document.querySelectorAll('.gallery[data-autoindex] > li > a')]);
}

/**
 * @param {Table} table
 * @param {HTMLInputElement} box
 * @param {string} key
 * @returns {boolean} whether the key is used
 */
function onBoxKey(table, box, key) {
  const [first] = table.visible;
  // In the explorer, the first Enter starts the search.
  const showsMatches = table.isSearch ? fragmentParameter('q') === box.value.trim() : table.isFiltered;
  if (first && key === 'ArrowDown') focusItem(table, 0);
  else if (first && key === 'Enter' && showsMatches) follow(table, table.linkOf(first)?.href ?? first.href, first.isFolder);
  else return false;
  return true;
}

/**
 * @param {Table} table
 * @param {HTMLInputElement} box
 * @param {Element} target
 * @param {string} key
 * @returns {boolean} whether the key is used
 */
function onItemKey(table, box, target, key) {
  if (!target.matches('a')) return false;
  if (table.parentRow?.contains(target) && key === 'ArrowDown') return focusItem(table, 0);

  const items = table.showsRows ? table.visible.map((entry) => entry.row) : cards();
  const at = items.findIndex((item) => item.contains(target));
  if (at < 0) return false;
  const grid = target.closest('.gallery');
  const across = grid ? getComputedStyle(grid).gridTemplateColumns.split(' ').length : 1;
  const last = items.length - 1;
  /** @type {Record<string, number | undefined>} */
  const destinations = {
    ArrowUp: at - across,
    ArrowDown: Math.min(at + across, last),
    Home: 0,
    End: last,
    ...(grid && { ArrowLeft: Math.max(at - 1, 0), ArrowRight: Math.min(at + 1, last) }),
  };
  const next = destinations[key];
  if (next === undefined) return false;
  if (next < 0) box.focus();
  else focusItem(table, next);
  return true;
}

/**
 * @param {Table} table
 * @param {number} position
 * @returns {boolean} whether there is such a row or card
 */
function focusItem(table, position) {
  const entry = table.visible[position];
  if (entry && table.showsRows) table.focus(entry);
  else cards()[position]?.focus();
  return entry !== undefined;
}
