import { sortEntries } from '../entries/xslt.js';
import { isExplorable } from '../features/explore.js';
import { queryParameters } from '../helpers/address.js';
import { loadAsset } from '../helpers/assets.js';
import { create, ours } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { takeRows } from '../table/served-rows.js';
import { Table } from '../table/table.js';

/** @param {import('../helpers/arrival.js').Arrival} arrival */
export async function startListing(arrival) {
  const { listing } = arrival;
  if (!listing) return;
  // A static host ignores the query and sends the listing. The explorer then takes the page over.
  const wantsExplorer = queryParameters(location.search).includes('F=explore');
  if (wantsExplorer && isExplorable(listing) && !listing.matches('.explorable')) {
    const explorer = await loadAsset('explorer.css').then(() => loadAsset('explorer.js')).catch(() => undefined);
    if (explorer) return explorer.started;
  }
  const { index, rows } = await takeRows(listing, new URL('.', location.href));
  arrival.end();
  const toolbar = create('div', ours('toolbar'), create('span', { role: 'status' }));
  const table = new Table('listing', rows, toolbar, sortEntries, index);
  listing.before(toolbar);
  if (!index.entries.length) listing.after(create('p', ours('notice'), t('Nothing is listed in this folder.')));
  table.startFeatures();
  table.update({ index });
}
