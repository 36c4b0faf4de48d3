// What the grid and the viewer take a file for.

/** @import { Entry } from '../../entries/entries.js' */

/** @typedef {'picture' | 'video' | 'audio' | 'text'} Kind */

/** @type {[Kind, RegExp][]} By name, since a site may give every file the type of a download. */
const NAMES = [
  ['picture', /\.(apng|avif|bmp|gif|ico|jfif|jpe?g|png|svg|webp)$/i],
  ['video', /\.(m4v|mkv|mov|mp4|ogv|webm)$/i],
  ['audio', /\.(aac|flac|m4a|mp3|og[ag]|opus|wav)$/i],
  ['text', /\.(asc|cfg|conf|csv|diff|err|html?|ini|jsonl?|lock|log|markdown|md|md5|ndjson|out|patch|properties)$/i],
  ['text', /\.(rst|sha\d+(sum)?|srt|toml|tsv|txt|vtt|xml|ya?ml)$/i],
  ['text', /(log|\.txt|\.out|\.err)[.-]([\d_-]+|old)$/i],
  ['text', /\.(bash|bat|c|cc|cpp|cs|go|h|hpp|java|jsx|kt|lua|m?js|ps1|py|r|rb|rs|sh|sql|swift|tex|tsx?)$/i],
];
const TEXT_TYPES = /^text\/|[/+](json|xml|javascript)$/;

/**
 * @param {Pick<Entry, 'href' | 'name' | 'isFolder' | 'contentType'>} entry
 * @returns {Kind | undefined}
 */
export function kindOf({ href, name, isFolder, contentType }) {
  if (isFolder) return undefined;
  // Such as SHA256SUMS or README.Debian.
  const isBare = !contentType && (!name.includes('.', 1) || name.startsWith('README.'));
  const named = NAMES.find(([, pattern]) => pattern.test(href));
  return named?.[0] ?? (isBare || TEXT_TYPES.test(contentType) ? 'text' : undefined);
}

/**
 * A URL under which the browser has stored no other version of the file.
 * @param {URL} url
 * @param {string} version
 */
export function withVersion(url, version) {
  return version && url.protocol !== 'file:' ? new URL(`?v=${version.replace(/\W/g, '')}`, url) : url;
}
