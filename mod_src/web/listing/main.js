import { readIndex } from '../entries/entries.js';
import { sortEntries } from '../entries/xslt.js';
import { create } from '../helpers/dom.js';
import { localize } from '../table/rows.js';
import { Table } from '../table/table.js';

export function startListing() {
  const listing = document.querySelector('#indexlist.listing');
  if (!(listing instanceof HTMLElement)) return;
  const toolbar = create('div', { class: 'toolbar' }, create('span', { role: 'status' }));
  const table = new Table('listing', listing, toolbar, sortEntries);
  table.setIndex(readIndex(listing, table.folderUrl));
  listing.before(toolbar);
  if (!table.entries.length) listing.after(create('p', { class: 'notice' }, 'Nothing is listed in this folder.'));
  table.startFeatures();
  table.render();
  table.entries.forEach(localize);
}
