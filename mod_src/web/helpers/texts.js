// The build makes an asset of each script's texts in each language, such as `explorer-de.js`.
import { loadAsset } from './assets.js';
import { TEXTS } from './language.js';
import { LANGUAGE } from './locale.js';

/**
 * If they cannot be loaded, the page is in English.
 * @param {string} script the asset's name, without `.js`
 */
export async function loadTexts(script) {
  if (LANGUAGE !== 'en') Object.assign(TEXTS, await loadAsset(`${script}-${LANGUAGE}.js`).catch(() => ({})));
}
