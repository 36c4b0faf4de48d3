// `IndexFeatures`. Each listing tells by its classes what its own folder has turned off.

/** @typedef {'download' | 'explorer' | 'offline' | 'grid' | 'viewer'} Feature */

/**
 * @param {{ listingClasses: DOMTokenList }} owner an entry, an index or the table
 * @param {Feature} feature
 */
export function allows({ listingClasses }, feature) {
  return !listingClasses.contains(`without-${feature}`);
}
