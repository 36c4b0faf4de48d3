import { SORT_XSL } from '../built/sort-xsl.js';
import { parseXml } from '../helpers/trusted-types.js';
import { XLINK } from './entries.js';
import { sortByScript } from './order.js';

/** @import { Index } from './entries.js' */
/** @import { Order } from './order.js' */

/** Past this many entries, XSLT is too slow for a click. */
const XSLT_MAX_ENTRIES = 1000;

/** @type {XSLTProcessor | undefined} */
let processor;

/**
 * @param {Index} index
 * @param {Order} order
 */
export function sortEntries(index, order) {
  const usesXslt = typeof XSLTProcessor === 'function' && index.entries.length <= XSLT_MAX_ENTRIES;
  try {
    const sorted = usesXslt ? sortByXslt(index, order) : [];
    if (sorted.length === index.entries.length) return sorted;
  } catch {
    // A browser that is dropping XSLT may keep the name and lose the function.
  }
  return sortByScript(index, order);
}

/**
 * @param {Index} index
 * @param {Order} order
 */
function sortByXslt(index, order) {
  if (!processor) {
    processor = new XSLTProcessor();
    processor.importStylesheet(parseXml(SORT_XSL));
  }
  processor.setParameter(null, 'column', order.column);
  processor.setParameter(null, 'order', order.direction);
  const result = processor.transformToDocument(asIndexPage(index));
  const byHref = new Map(index.entries.map((entry) => [entry.href, entry]));
  return [...result.querySelectorAll('tr')].flatMap((row) => byHref.get(row.getAttributeNS(XLINK, 'href') ?? '') ?? []);
}

/**
 * An HTML parser has changed the live table, so the stylesheet gets one made of what it sorts by.
 * @param {Index} index
 */
function asIndexPage({ entries, foldersFirst }) {
  const xhtml = 'http://www.w3.org/1999/xhtml';
  const page = document.implementation.createDocument(xhtml, 'table');
  const table = page.documentElement;
  table.setAttributeNS(XLINK, 'xlink:type', 'extended');
  if (foldersFirst) table.setAttribute('foldersFirst', 'true');
  for (const entry of entries) {
    const row = table.appendChild(page.createElementNS(xhtml, 'tr'));
    row.setAttributeNS(XLINK, 'xlink:label', 'member');
    row.setAttributeNS(XLINK, 'xlink:href', entry.href);
    for (const [column, key] of Object.entries(entry.keys)) {
      const cell = row.appendChild(page.createElementNS(xhtml, 'td'));
      cell.setAttribute('http-equiv', column);
      if (key === undefined || Number.isNaN(key)) continue;
      if (column === 'last-modified') cell.setAttribute('lastMod', new Date(key).toISOString().replace('.000', ''));
      else cell.setAttribute(column === 'content-length' ? 'bytes' : 'rank', String(key));
    }
  }
  return page;
}
