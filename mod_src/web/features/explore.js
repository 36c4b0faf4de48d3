// The link to the explorer.
import { allows } from '../entries/features.js';
import { create } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { addFeature } from '../table/table.js';

addFeature((table) => {
  if (isExplorable(table.element)) table.toolbar.append(create('a', { href: '?F=explore' }, t('Explore')));
});

/**
 * A page that is not marked is a generated one, or is under IgnoreClient and so unsortable too.
 * From `file://`, the explorer could read no other page.
 * @param {Element} listing
 */
export function isExplorable(listing) {
  if (!allows({ listingClasses: listing.classList }, 'explorer')) return false;
  return listing.matches('.explorable') || (!listing.matches('.unsortable') && location.protocol.startsWith('http'));
}
