// For a script with many texts. If it imports this file, the build leaves the translations out of it,
// and makes an asset such as `explorer-de.js` for each language.
import { loadAsset } from './assets.js';
import { LANGUAGE, TEXTS } from './language.js';

/**
 * If they cannot be loaded, the page is in English.
 * @param {string} script the asset's name, without `.js`
 */
export async function loadTexts(script) {
  if (LANGUAGE !== 'en') Object.assign(TEXTS, await loadAsset(`${script}-${LANGUAGE}.js`).catch(() => ({})));
}
