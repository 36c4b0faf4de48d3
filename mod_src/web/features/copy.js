// Rows are flex boxes, which a browser copies with each cell on a line of its own. Spreadsheets want tabs.
import { addFeature } from '../table/table.js';

/** @import { Table } from '../table/table.js' */

addFeature((table) => document.addEventListener('copy', (event) => {
  const selection = getSelection();
  const isElsewhere = document.activeElement?.closest('input:not([type=checkbox]), textarea, dialog');
  if (!selection || isElsewhere) return;
  const text = selection.isCollapsed ? markedRows(table) : selectedText(table, selection);
  if (!text) return;
  event.clipboardData?.setData('text/plain', text);
  event.preventDefault();
}));

/**
 * The rows that are selected for a download.
 * @param {Table} table
 */
function markedRows(table) {
  const columns = shownColumns(table);
  return table.entries.filter((entry) => table.selected.has(entry)).map(({ cells, keys }) => {
    // A spreadsheet cannot add up `4.7K`.
    const fields = columns.map((column) => (column === 'content-length' ? keys[column] ?? '' : asField(cells[column])));
    return fields.join('\t');
  }).join('\n');
}

/**
 * @param {Table} table
 * @returns {string[]} their `http-equiv`
 */
function shownColumns({ headings: { cells } }) {
  const shown = cells.filter((heading) => getComputedStyle(heading).display !== 'none');
  return cells.length ? shown.map((heading) => heading.getAttribute('http-equiv') ?? '') : ['url'];
}

/**
 * @param {Table} table
 * @param {Selection} selection
 * @returns {string} empty if the browser's own way is right, as for a part of one name
 */
function selectedText(table, selection) {
  // Firefox splits a selection around what cannot be selected.
  const ranges = Array.from({ length: selection.rangeCount }, (_, number) => selection.getRangeAt(number));
  const whole = ranges[0].cloneRange();
  whole.setEnd(ranges[ranges.length - 1].endContainer, ranges[ranges.length - 1].endOffset);

  const cells = [...table.element.querySelectorAll('tr > [http-equiv]')].filter((cell) => hasTextIn(whole, cell));
  if (cells.length < 2) return '';
  const rows = new Set(cells.map((cell) => /** @type {Element} */ (cell.parentElement)));

  const [before, after] = [whole.cloneRange(), whole.cloneRange()];
  before.setEndBefore(table.element);
  after.setStartAfter(table.element);
  // Only a selection leaves out hidden text.
  const [start, end] = [before, after].map((range) => select(selection, [range]).trim());
  select(selection, ranges);
  return [start, asLines(table, [...rows]), end].filter(Boolean).join('\n');
}

/**
 * A triple click also selects the start of the next cell, with none of its text.
 * @param {Range} range
 * @param {Element} cell
 */
function hasTextIn(range, cell) {
  const [startsHere, endsHere] = [cell.contains(range.startContainer), cell.contains(range.endContainer)];
  if (!startsHere && !endsHere) return range.intersectsNode(cell);
  const part = range.cloneRange();
  if (!startsHere) part.setStartBefore(cell);
  if (!endsHere) part.setEndAfter(cell);
  return String(part) !== '';
}

/**
 * @param {Selection} selection
 * @param {Range[]} ranges
 * @returns {string} their text
 */
function select(selection, ranges) {
  selection.removeAllRanges();
  for (const range of ranges) selection.addRange(range);
  return String(selection);
}

/**
 * @param {Table} table
 * @param {Element[]} rows
 */
function asLines(table, rows) {
  const cells = shownColumns(table).map((column) => `:scope > [http-equiv=${column}]`).join();
  return rows.map((row) => [...row.querySelectorAll(cells)].map(asField).join('\t')).join('\n');
}

/**
 * As in CSV, what a spreadsheet would run as a formula gets an apostrophe.
 * @param {Element | undefined} cell
 */
function asField(cell) {
  const text = (cell?.textContent ?? '').replace(/[\t\r\n]/g, ' ').trim();
  const field = /^[=+\-@＝＋－＠]./s.test(text) ? `'${text}` : text;
  return field.startsWith('"') ? `"${field.replaceAll('"', '""')}"` : field;
}
