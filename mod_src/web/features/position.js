// Back and a reload return to the same place. The browser cannot do that alone: the explorer's rows
// come late, and rows far from the view have only an estimated height.
import { settle } from '../helpers/dom.js';
import { keepInHistory, recall, remember } from '../helpers/storage.js';
import { addFeature } from '../table/table.js';

/** @import { Table } from '../table/table.js' */

/**
 * It holds no name, since it is stored.
 * @typedef {object} Position
 * @property {number} visit the history entry that it belongs to
 * @property {number} scrollTop
 * @property {number} row the number of one in the middle of the window, or -1
 * @property {number} rowTop
 * @property {number} focusedRow
 */

/** As many as a browser's history has entries. */
const POSITIONS_KEPT = 50;

addFeature((table) => {
  let visit = currentVisit();
  let wanted = storedPosition(visit);

  function save() {
    if (table.isLoading) return;
    const others = storedPositions().filter((position) => position.visit !== visit);
    const positions = [{ visit, ...measure(table) }, ...others].slice(0, POSITIONS_KEPT);
    remember('positions', JSON.stringify(positions), 'sessionStorage');
  }

  async function restore() {
    const position = wanted;
    if (!position || table.isLoading) return;
    const focused = table.visible[position.focusedRow];
    if (focused) table.focus(focused);
    await settle(() => wanted === position && moveTo(table, position));
    // While the page loads, the browser may still scroll, and pictures may still move the rows.
    if (wanted === position && document.readyState === 'complete') wanted = undefined;
  }

  table.onChange(() => queueMicrotask(restore));
  addEventListener('pageshow', restore);
  addEventListener('pagehide', save);
  for (const type of ['keydown', 'pointerdown', 'wheel']) {
    addEventListener(type, () => { wanted = undefined; }, { capture: true, passive: true });
  }
  addEventListener('popstate', () => {
    if (currentVisit() === visit) return;
    save();
    visit = currentVisit();
    // Within a listing, the browser does it.
    wanted = table.page === 'explorer' ? storedPosition(visit) : undefined;
  });
});

/** @returns {number} */
function currentVisit() {
  if (!history.state?.visit) keepInHistory({ visit: Math.random() });
  return history.state?.visit;
}

/** @returns {Position[]} */
function storedPositions() {
  try {
    return [...JSON.parse(recall('positions', 'sessionStorage'))];
  } catch {
    return [];
  }
}

/** @param {number} visit */
function storedPosition(visit) {
  return storedPositions().find((position) => position.visit === visit);
}

/** @param {Table} table */
function scrollerOf(table) {
  return table.element.closest('.explorer[data-autoindex] > main') ?? document.documentElement;
}

/** @param {Table} table */
function measure(table) {
  /** @param {Element | null} element */
  const rowOf = (element) => table.visible.findIndex((entry) => entry === table.rows.entryAt(element));
  const { left, width } = table.element.getBoundingClientRect();
  const row = rowOf(document.elementFromPoint(left + width / 2, innerHeight * 0.6));
  return {
    scrollTop: scrollerOf(table).scrollTop,
    row,
    rowTop: row < 0 ? 0 : table.rows.itemOf(table.visible[row]).getBoundingClientRect().top,
    focusedRow: rowOf(document.querySelector(':focus-visible')),
  };
}

/**
 * @param {Table} table
 * @param {Position} position
 */
function moveTo(table, { scrollTop, row, rowTop }) {
  const scroller = scrollerOf(table);
  const middle = scrollTop > 0 && table.rows.bringIn(table.visible[row]);
  scroller.scrollTop = middle ? scroller.scrollTop + middle.getBoundingClientRect().top - rowTop : scrollTop;
}
