import { urlOf } from '../../entries/entries.js';

/** @import { Choice } from './plan.js' */

/** Listings get a name of their own, so that no real `index.html` is dropped with them. */
const WITHOUT_LISTINGS = '--default-page=.index-page -R \'.index-page*\' --reject-regex \'[?]\'';

/**
 * A command for a POSIX shell that fetches the same files, into a folder of the same name.
 * @param {Choice} choice
 */
export function wgetCommand({ url, index, entries }) {
  const isWholeFolder = entries.length === index?.entries.length && !/[?;&]P=/.test(location.search);
  const urls = isWholeFolder ? [url] : entries.map(urlOf);
  const foldersAbove = Math.max(0, url.pathname.split('/').length - 3);
  const quoted = urls.map(({ origin, pathname }) => `'${(origin + pathname).replaceAll('\'', '%27')}'`);
  return `wget -r -l inf -np -nH --cut-dirs=${foldersAbove} ${WITHOUT_LISTINGS} ${quoted.join(' ')}`;
}
