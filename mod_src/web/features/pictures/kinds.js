// What the grid and the viewer take a file for.

/** @import { Entry } from '../../entries/entries.js' */

/** @typedef {'picture' | 'video' | 'audio' | 'text'} Kind */

/** @type {[Kind, RegExp][]} By name, since a site may give every file the type of a download. */
const NAMES = [
  ['picture', /\.(apng|avif|bmp|gif|ico|jpe?g|png|svg|webp)$/i],
  ['video', /\.(m4v|mkv|mov|mp4|ogv|webm)$/i],
  ['audio', /\.(aac|flac|m4a|mp3|og[ag]|opus|wav)$/i],
  ['text', /\.(asc|cfg|conf|csv|go|html?|ini|json|log|md|md5|rs|rst|sh|sha\d+|sql|toml|ts|txt|xml|ya?ml)$/i],
];
const TEXT_TYPES = /^text\/|[/+](json|xml|javascript)$/;

/**
 * @param {Entry} entry
 * @returns {Kind | undefined}
 */
export function kindOf({ href, name, isFolder, contentType }) {
  if (isFolder) return undefined;
  // Such as README or SHA256SUMS.
  const isBare = !contentType && !name.includes('.', 1);
  const named = NAMES.find(([, pattern]) => pattern.test(href));
  return named?.[0] ?? (isBare || TEXT_TYPES.test(contentType) ? 'text' : undefined);
}
