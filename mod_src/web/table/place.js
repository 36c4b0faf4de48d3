// A place on the page, as an entry or a paragraph. Unlike a scroll position, it holds at another width, and where
// what lies above has only an estimated height.

/** @import { Entry } from '../entries/entries.js' */
/** @import { Table } from './table.js' */

/**
 * It holds no name, since it is stored. Version 0.2 stored `scrollTop` and `row` with other fields than the rest.
 * @typedef {object} Place
 * @property {number} scrollTop serves if the entry or the paragraph is gone
 * @property {number} row the entry's position among the visible ones, or -1
 * @property {number} [mark] a hash of its path, to find it when others have come or gone
 * @property {number[]} [steps] from parent to child, down to the paragraph
 * @property {number} [offset] of the reading line from its top
 * @property {number} [height] that it had
 */

/** The reading line lies this far down, clear of the table's headings. */
const LINE_PIXELS = 80;

/** @param {Table} table */
function frameOf({ view: { scroller } }) {
  const line = Math.max(0, scroller.getBoundingClientRect().top) + LINE_PIXELS;
  return { scroller, line, root: scroller === document.documentElement ? document.body : scroller };
}

/** @param {Entry} entry */
function markOf({ path }) {
  let hash = 0;
  for (let at = 0; at < path.length; at++) hash = (Math.imul(hash, 31) + path.charCodeAt(at)) | 0;
  return hash;
}

/**
 * @param {Table} table
 * @returns {Place}
 */
export function currentPlace(table) {
  const { view, visible } = table;
  const { scroller, line, root } = frameOf(table);
  const { scrollTop } = scroller;
  /** @param {Element} child */
  const endsBelow = (child) => child.getBoundingClientRect().bottom > line && isBlockInFlow(child);
  const steps = [];
  let block = root;
  while (scrollTop && block !== view.element) {
    const step = [...block.children].findIndex(endsBelow);
    if (step < 0) break;
    steps.push(step);
    block = block.children[step];
  }
  const entry = block === view.element ? view.entryBelow(line) : undefined;
  const { top, height } = (entry ? view.itemOf(entry) : block).getBoundingClientRect();
  const found = entry ? { row: visible.indexOf(entry), mark: markOf(entry) } : { row: -1, steps };
  return { scrollTop, ...found, offset: line - top, height };
}

/** @param {Element} element */
function isBlockInFlow(element) {
  const { display, position } = getComputedStyle(element);
  return display !== 'inline' && position !== 'fixed' && position !== 'sticky';
}

/**
 * @param {Table} table
 * @param {Place} place
 * @returns {() => void} scrolls there
 */
export function wayTo(table, { scrollTop, row, mark, steps = [], offset = 0, height = 0 }) {
  const { view, visible } = table;
  const { scroller, root } = frameOf(table);
  const isSame = (/** @type {Entry} */ entry) => markOf(entry) === mark;
  const entry = visible[row] && ([visible[row]].find(isSame) ?? visible.find(isSame) ?? visible[row]);
  const paragraph = steps.reduce((parent, step) => parent?.children[step], root);
  return () => {
    const block = entry ? view.bringIn(entry) : paragraph !== root && paragraph;
    if (!block || !scrollTop) return scroller.scrollTo({ top: scrollTop, behavior: 'instant' });
    const now = block.getBoundingClientRect();
    const inside = offset > 0 && height ? offset * now.height / height : offset;
    return scroller.scrollBy({ top: Math.round(now.top + inside - frameOf(table).line), behavior: 'instant' });
  };
}
