// What a listing links. It is fetched for each folder, so it only loads the listing's script and one language.
import { Arrival } from '../helpers/arrival.js';
import { loadCached } from '../helpers/cached-assets.js';
import { IS_FOR_EXPLORER, sendListing } from '../helpers/send-listing.js';
import { LANGUAGE } from '../helpers/locale.js';
import { parsed } from '../helpers/parsed.js';

async function start() {
  const arrival = new Arrival();
  try {
    const loading = LANGUAGE === 'en' ? {} : loadCached(`listing-${LANGUAGE}.js`).catch(() => ({}));
    /** @type {[typeof import('./listing.js'), {}, unknown]} */
    const [listing, texts] = await Promise.all([loadCached('listing.js'), loading, parsed()]);
    await listing.start(texts, arrival);
  } finally {
    arrival.end();
  }
}

if (IS_FOR_EXPLORER) sendListing();
else start();
