import { readIndex } from '../entries/entries.js';
import { INDEX_FILE } from '../helpers/address.js';
import { create } from '../helpers/dom.js';
import { linkIn, localize } from './rows.js';
import { View } from './view.js';

/** @import { Entry } from '../entries/entries.js' */

/**
 * Takes the rows out of the served listing. They keep the site's own icons and descriptions.
 * @param {HTMLElement} listing
 * @param {URL} base
 */
export async function takeRows(listing, base) {
  /** @type {Map<Entry, Element>} */
  const served = new Map();
  let parent = /** @type {Element | undefined} */ (undefined);
  const kept = [...listing.querySelectorAll(':scope > :is(caption, colgroup, thead, li:empty)')];
  const index = await readIndex(listing, base, (row, entry) => {
    if (entry) served.set(entry, row);
    else parent = row;
  });
  if (parent) {
    parent.toggleAttribute('data-parent');
    linkToIndexFile(parent);
    dropBlankPicture(parent);
    kept.push(parent.localName === 'tr' ? create('tbody', {}, parent) : parent);
  }
  listing.replaceChildren(...kept);
  listing.classList.add('grouped');
  const rows = new View(listing, (entry) => {
    const row = /** @type {Element} */ (served.get(entry));
    if (entry.isFolder) linkToIndexFile(row);
    dropBlankPicture(row);
    return row;
  }, localize);
  return { index, rows };
}

/**
 * The blank picture over an icon is for scrapers. A browser would load each, and a screen reader would say its text.
 * @param {Element} row
 */
function dropBlankPicture(row) {
  row.querySelector('td[class^=icon-] > img')?.remove();
}

/** @param {Element} row of a folder */
function linkToIndexFile(row) {
  const link = linkIn(row);
  link?.setAttribute('href', link.getAttribute('href') + INDEX_FILE);
}
