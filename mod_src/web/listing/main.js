import { sortEntries } from '../entries/xslt.js';
import { isExplorable } from '../features/explore.js';
import { queryParameters } from '../helpers/address.js';
import { loadAsset } from '../helpers/assets.js';
import { create, ours } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { takeRows } from '../table/rows.js';
import { Table } from '../table/table.js';

export function startListing() {
  const listing = document.querySelector('#indexlist.listing');
  if (!(listing instanceof HTMLElement)) return;
  // A static host ignores the query and sends the listing. The explorer then takes the page over.
  const wantsExplorer = queryParameters(location.search).includes('F=explore');
  if (wantsExplorer && isExplorable(listing) && !listing.matches('.explorable')) {
    loadAsset('explorer.css').then(() => loadAsset('explorer.js')).catch(() => enhance(listing));
  } else {
    enhance(listing);
  }
}

/** @param {HTMLElement} listing */
function enhance(listing) {
  const toolbar = create('div', ours('toolbar'), create('span', { role: 'status' }));
  const { index, rows } = takeRows(listing, new URL('.', location.href));
  const table = new Table('listing', rows, toolbar, sortEntries, index);
  listing.before(toolbar);
  if (!index.entries.length) listing.after(create('p', ours('notice'), t('Nothing is listed in this folder.')));
  table.startFeatures();
  table.update({ index });
}
