// A worker's scope is a prefix of whole URLs. Ours ends in the explorer's query, so it fits no other
// page, and stands beside a worker of the site's own, not in its place.
import { queryParameters } from '../../helpers/address.js';
import { assetUrl } from '../../helpers/assets.js';
import { policy } from '../../helpers/trusted-types.js';

const EXPLORE = 'F=explore';

/** The explorer's URL, without its order and its fragment. */
export const SCOPE = `${location.origin}${location.pathname}?${EXPLORE}`;

const WORKER_URL = findWorker();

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
    new URL(assetUrl('explorer.js')).origin === location.origin;
}

/** Resolves when the worker is running. */
export async function register() {
  const registration = await navigator.serviceWorker.register(policy().createScriptURL(WORKER_URL), { scope: SCOPE });
  const worker = registration.active ?? registration.waiting ?? registration.installing;
  while (worker?.state !== 'activated') {
    if (!worker || worker.state === 'redundant') throw new Error(`${WORKER_URL} did not start`);
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
  worker.postMessage('claim');
}

/** A query such as `?C=S;F=explore` is outside the scope, and only a new page can enter it. */
export function enterScope() {
  if (location.href.startsWith(SCOPE)) return;
  const others = queryParameters(location.search).filter((parameter) => parameter !== EXPLORE);
  location.replace([SCOPE, ...others].join(';') + location.hash);
}

export async function unregister() {
  const registration = await navigator.serviceWorker.getRegistration(SCOPE);
  // Without ours, that is the site's own.
  if (registration?.scope === SCOPE) await registration.unregister();
}
