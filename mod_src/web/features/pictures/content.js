// The element that shows a file in the viewer. None of them runs a script: SVG is an image, and HTML is text.
import { urlOf } from '../../entries/entries.js';
import { create } from '../../helpers/dom.js';
import { formatSize } from '../../helpers/format.js';
import { t } from '../../helpers/language.js';
import { kindOf } from './kinds.js';
import { TEXT_BYTES, fetchText } from './text.js';

/** @import { Entry } from '../../entries/entries.js' */

/**
 * @typedef {object} Content
 * @property {HTMLElement} element
 * @property {Promise<string>} note what to say once it has loaded. It rejects if the file cannot be shown.
 */

/**
 * @param {Entry} entry
 * @param {AbortSignal} signal stops the transfer and the sound
 * @returns {Content}
 */
export function contentOf(entry, signal) {
  const kind = kindOf(entry);
  const src = urlOf(entry).href;
  if (kind === 'picture') return media(create('img', { alt: entry.name, src }), 'load', signal);
  if (kind === 'video' || kind === 'audio') {
    return media(create(kind, { controls: '', autoplay: '', playsinline: '', src }), 'loadedmetadata', signal);
  }
  const element = create('pre', { dir: 'auto' });
  const note = fetchText(src, signal).then(({ text, isWhole }) => {
    element.textContent = text;
    return isWhole ? '' : t('Only the first {size} are shown.', { size: formatSize(TEXT_BYTES) });
  });
  return { element, note };
}

/**
 * @param {HTMLImageElement | HTMLMediaElement} element
 * @param {string} readyEvent
 * @param {AbortSignal} signal
 * @returns {Content}
 */
function media(element, readyEvent, signal) {
  signal.addEventListener('abort', () => {
    element.removeAttribute('src');
    if (element instanceof HTMLMediaElement) element.load();
  });
  const note = new Promise((resolve, reject) => {
    element.addEventListener(readyEvent, () => resolve(''));
    element.addEventListener('error', reject);
  });
  return { element, note };
}
