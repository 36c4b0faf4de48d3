import { queryParameters } from '../helpers/address.js';

/** @import { Entry, Index } from './entries.js' */

/**
 * @typedef {object} Order
 * @property {string} column an `http-equiv` value
 * @property {'ascending' | 'descending'} direction
 */

/** @type {Record<string, string>} */
const COLUMN_LETTERS = {
  url: 'N',
  'last-modified': 'M',
  'content-length': 'S',
  'content-description': 'D',
  'content-type': 'T',
};

/**
 * What a query asks for. As on the server, the last valid parameter wins.
 * @param {string} query
 */
export function orderIn(query) {
  /** @type {Partial<Order>} */
  const order = {};
  for (const parameter of queryParameters(query)) {
    const column = Object.keys(COLUMN_LETTERS).find((name) => parameter === `C=${COLUMN_LETTERS[name]}`);
    if (column) order.column = column;
    if (/^O=[AD]$/.test(parameter)) order.direction = parameter === 'O=A' ? 'ascending' : 'descending';
  }
  return order;
}

/** @param {Order} order */
export function orderParameters({ column, direction }) {
  return [`C=${COLUMN_LETTERS[column]}`, direction === 'ascending' ? 'O=A' : 'O=D'];
}

/**
 * The page's query, with this order.
 * @param {Order | undefined} order
 */
export function queryFor(order) {
  const others = queryParameters(location.search).filter((parameter) => !/^[CO]=/.test(parameter));
  // An explorer that is kept offline opens only under URLs that start with `?F=explore`.
  const first = others[0] === 'F=explore' ? others.splice(0, 1) : [];
  const query = [...first, ...(order ? orderParameters(order) : []), ...others].join(';');
  return query && `?${query}`;
}

/**
 * The order that a table's headings show.
 * @param {Element} table
 * @returns {Order | undefined}
 */
export function shownOrder(table) {
  const cell = table.querySelector(':scope > thead th:is(.ascending, .descending)');
  if (!cell) return undefined;
  const direction = cell.matches('.ascending') ? 'ascending' : 'descending';
  return { column: cell.getAttribute('http-equiv') ?? '', direction };
}

/**
 * @param {Partial<Order> | undefined} a
 * @param {Partial<Order> | undefined} b
 */
export function isSameOrder(a, b) {
  return a?.column === b?.column && a?.direction === b?.direction;
}

/**
 * The order after a click on the column's heading.
 * @param {Order | undefined} order
 * @param {string} column
 * @returns {Order}
 */
export function nextOrder(order, column) {
  const reverses = order?.column === column && order.direction === 'ascending';
  return { column, direction: reverses ? 'descending' : 'ascending' };
}

/**
 * The same order as sort.xsl and the server give.
 * @param {Index} index
 * @param {Order} order
 */
export function sortByScript({ entries, foldersFirst }, { column, direction }) {
  const byName = sortedBy(entries, 'url');
  const sorted = column === 'url' ? byName : sortedBy(byName, column);
  if (direction === 'descending') sorted.reverse();
  return foldersFirst ? sorted.filter(isFolder).concat(sorted.filter((entry) => !isFolder(entry))) : sorted;
}

/** @param {Entry} entry */
const isFolder = (entry) => entry.isFolder;

/**
 * A stable sort. It sorts the bare keys and then finds each entry's place among them, since a function
 * that compares takes too long for 200,000 entries.
 * @param {Entry[]} entries
 * @param {string} column
 */
function sortedBy(entries, column) {
  const keys = new Float64Array(entries.map((entry) => {
    const key = entry.keys[column] ?? (column === 'content-length' ? entry.sum?.bytes : undefined) ?? NaN;
    return Number.isNaN(key) ? -Infinity : key;
  }));
  const ascending = keys.slice().sort();
  const taken = new Uint32Array(keys.length);
  const sorted = entries.slice();
  keys.forEach((key, position) => {
    let [low, high] = [0, keys.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ascending[middle] < key) low = middle + 1;
      else high = middle;
    }
    sorted[low + taken[low]++] = entries[position];
  });
  return sorted;
}
