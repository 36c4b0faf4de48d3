// The element that shows a file in the viewer. None of them runs a script: SVG is an image, and HTML is text.
import { Failure, ONCE } from '../../entries/exchange.js';
import { urlOf } from '../../entries/entries.js';
import { refusal } from '../../entries/refusal.js';
import { create } from '../../helpers/dom.js';
import { t } from '../../helpers/language.js';
import { kindOf, withVersion } from './kinds.js';
import { showText } from './reading.js';

/** @import { Entry } from '../../entries/entries.js' */

/**
 * An entry, or a file that a readme links to.
 * @typedef {Pick<Entry, 'base' | 'href' | 'name' | 'path' | 'isFolder' | 'contentType' | 'listingClasses'>
 *   & { fragment?: string }} Viewable
 *
 * Once `signal` is aborted, its functions do nothing.
 * @typedef {object} Stage
 * @property {HTMLElement} element it scrolls
 * @property {AbortSignal} signal stops the transfer and the sound
 * @property {(content: HTMLElement) => void} show
 * @property {(note: string) => void} say
 * @property {(...buttons: HTMLElement[]) => void} offer
 * @property {() => void} onEnded
 */

/**
 * It rejects with a `Failure` if the file cannot be shown.
 * @param {Viewable} entry
 * @param {Viewable[]} all in its table, for subtitles
 * @param {Stage} stage
 */
export async function showContent(entry, all, stage) {
  const kind = kindOf(entry);
  if (kind === 'text' || !kind) return showText(entry, stage);
  const { src, answer } = await currentSource(entry);
  if (stage.signal.aborted) return;
  const element = kind === 'picture' ? create('img', { alt: entry.name, src })
    : create(kind, { controls: '', autoplay: '', playsinline: '', src });
  element.classList.toggle('drawing', /\.svg$/i.test(entry.href));
  if (kind === 'video') addSubtitles(element, entry, all);
  element.addEventListener('ended', stage.onEnded);
  stage.signal.addEventListener('abort', () => {
    element.removeAttribute('src');
    if (element instanceof HTMLMediaElement) element.load();
  });
  stage.show(element);

  await new Promise((resolve, reject) => {
    element.addEventListener(kind === 'picture' ? 'load' : 'loadedmetadata', () => {
      const isBlank = element instanceof HTMLVideoElement && element.videoWidth === 0;
      stage.say(isBlank ? t('It has no picture that this browser can decode.') : '');
      resolve(undefined);
    });
    element.addEventListener('error', () => {
      const hasBroken = element instanceof HTMLMediaElement && element.error?.code === MediaError.MEDIA_ERR_NETWORK;
      const cause = hasBroken ? t('The transfer broke off.') : t('It is damaged, or this browser cannot decode it.');
      // In the middle of a track, the player stays.
      if (hasBroken) stage.say(cause);
      // A firewall may refuse HEAD alone, so that counts only now.
      reject(new Failure(answer && answer.status >= 400 ? refusal(answer.status) : cause));
    });
  });
}

/**
 * An element takes what the browser has stored, and does not tell why it fails. So this asks first.
 * @param {Viewable} entry
 * @returns {Promise<{ src: string, answer?: Response }>}
 */
async function currentSource(entry) {
  const url = urlOf(entry);
  if (url.protocol === 'file:') return { src: url.href };
  const { response: answer } = await ONCE.send(url, { method: 'HEAD', cache: 'no-store', redirect: 'manual' });
  const version = answer.ok && (answer.headers.get('ETag') ?? answer.headers.get('Last-Modified'));
  return { src: withVersion(url, version || '').href, answer };
}

/**
 * For `talk.mp4`, those are `talk.vtt`, `talk.mp4.vtt` and such as `talk.de.vtt`.
 * @param {HTMLElement} player
 * @param {Viewable} video
 * @param {Viewable[]} all
 */
function addSubtitles(player, { path }, all) {
  const stem = path.slice(0, path.lastIndexOf('.') + 1);
  const files = all.filter(({ path: other }) =>
    other.startsWith(stem) && /^([\w-]+\.){0,2}vtt$/i.test(other.slice(stem.length)));
  for (const file of files) {
    const track = create('track', { kind: 'subtitles', label: file.name });
    track.default = file === files[0];
    player.append(track);
    // The video does not wait for them, and plays without those that fail.
    currentSource(file).then(({ src }) => { track.src = src; }, () => track.remove());
  }
}
