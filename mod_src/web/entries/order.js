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

function queryParameters() {
  return location.search.slice(1).split(/[;&]/).filter(Boolean);
}

/**
 * What the URL asks for. As on the server, the last valid parameter wins.
 * @param {Order} order for what it leaves open
 * @returns {Order}
 */
export function orderInQuery({ column, direction }) {
  for (const parameter of queryParameters()) {
    column = Object.keys(COLUMN_LETTERS).find((name) => parameter === `C=${COLUMN_LETTERS[name]}`) ?? column;
    if (/^O=[AD]$/.test(parameter)) direction = parameter === 'O=A' ? 'ascending' : 'descending';
  }
  return { column, direction };
}

/**
 * The page's query, with this order.
 * @param {Order} order
 */
export function queryFor({ column, direction }) {
  const others = queryParameters().filter((parameter) => !/^[CO]=/.test(parameter));
  return [`?C=${COLUMN_LETTERS[column]}`, direction === 'ascending' ? 'O=A' : 'O=D', ...others].join(';');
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
  const sign = direction === 'ascending' ? 1 : -1;
  /** @type {(a: Entry, b: Entry, key: string) => number} */
  const compare = (a, b, key) => (a.keys[key] ?? -1) - (b.keys[key] ?? -1);
  return entries.slice().sort((a, b) =>
    (foldersFirst ? Number(b.isFolder) - Number(a.isFolder) : 0) ||
    sign * (compare(a, b, column) || compare(a, b, 'url')));
}
