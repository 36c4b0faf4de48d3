// A worker's scope is a prefix of whole URLs. Ours ends in the explorer's query, so it fits no other
// page, and stands beside a worker of the site's own, not in its place.
import { queryParameters } from '../../helpers/address.js';
import { assetUrl } from '../../helpers/assets.js';

const EXPLORE = 'F=explore';

/** The explorer's URL, without its order and its fragment. */
export const SCOPE = `${location.origin}${location.pathname}?${EXPLORE}`;

export const WORKER_URL = findWorker();

/**
 * A worker may serve only its own folder and those below. The module has one in each folder, even
 * under IndexAssetsURL. `generate` writes one at the top of a tree that has its own assets.
 * @returns {string} empty if there is none
 */
function findWorker() {
  const listingScript = assetUrl('index.js');
  const isGenerated = [...document.scripts].some(({ src }) => src === listingScript);
  if (!isGenerated) return new URL('?asset=offline-worker.js', SCOPE).href;
  const top = /^(.*\/)autoindex-assets\/index\.js/.exec(listingScript)?.[1];
  return top && SCOPE.startsWith(top) ? `${top}autoindex-offline.js` : '';
}

/** Service workers need HTTPS or localhost, and a page cannot read the assets of another origin. */
export function canWorkOffline() {
  return 'serviceWorker' in navigator && WORKER_URL !== '' && queryParameters(location.search).includes(EXPLORE) &&
    location.protocol !== 'file:' && new URL(assetUrl('explorer.js')).origin === location.origin;
}

/**
 * A query such as `?C=S;F=explore` is outside the scope, so Back would not find that page offline.
 * @returns {boolean} whether the URL was changed. The worker serves a page by the URL at which it was loaded.
 */
export function moveIntoScope() {
  if (location.href.startsWith(SCOPE)) return false;
  const others = queryParameters(location.search).filter((parameter) => parameter !== EXPLORE);
  history.replaceState(history.state, '', [SCOPE, ...others].join(';') + location.hash);
  return true;
}
