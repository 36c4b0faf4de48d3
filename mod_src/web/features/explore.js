// The link to the explorer.
import { allows } from '../entries/features.js';
import { isSameOrder, orderParameters } from '../entries/order.js';
import { create } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { addFeature } from '../table/table.js';

addFeature((table) => {
  if (!isExplorable(table.element)) return;
  const link = table.toolbar.appendChild(create('a', {}, t('Explore')));
  table.onChange(() => {
    const { order } = table.headings;
    const isByName = !order || isSameOrder(order, { column: 'url', direction: 'ascending' });
    link.href = ['?F=explore', ...(isByName ? [] : orderParameters(order))].join(';');
  });
});

/**
 * A page that is not marked is a generated one, or is under IgnoreClient and so unsortable too.
 * @param {Element} listing
 */
export function isExplorable(listing) {
  if (!allows({ listingClasses: listing.classList }, 'explorer')) return false;
  return listing.matches('.explorable') || !listing.matches('.unsortable');
}
