import { create } from './dom.js';
import { policy } from './trusted-types.js';

const OWN_SCRIPT = /** @type {HTMLScriptElement} */ (document.currentScript);
const OWN_URL = OWN_SCRIPT.src;

/** @type {Map<string, Promise<any>>} */
const requested = new Map();

/**
 * An asset is beside this script, and has the same version.
 * @param {string} name of a file in assets/
 */
export function assetUrl(name) {
  const url = new URL(OWN_URL);
  if (url.search.startsWith('?asset=')) return OWN_URL.replace(/\?asset=[^;]*/, `?asset=${name}`);
  return new URL(name + url.search, url).href;
}

/**
 * Loads a script or a style sheet, once. A failure is not remembered.
 * @param {string} name of a file in assets/
 * @returns {Promise<any>} what a script exports
 */
export function loadAsset(name) {
  const loading = requested.get(name) ?? new Promise((resolve, reject) => {
    const url = assetUrl(name);
    const element = name.endsWith('.css') ? create('link', { rel: 'stylesheet', href: url })
      : Object.assign(create('script', { src: policy().createScriptURL(url) }), { policy: policy() });
    element.addEventListener('load', () => resolve(Reflect.get(element, 'exports')));
    element.addEventListener('error', () => {
      requested.delete(name);
      element.remove();
      reject(new Error(`${url} could not be loaded`));
    });
    // The site's own style sheets come after this script, and so after ours.
    OWN_SCRIPT.before(element);
  });
  requested.set(name, loading);
  return loading;
}
