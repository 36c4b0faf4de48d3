/**
 * GitHub's name for a heading in a link, as in `markdown/anchors.rs`.
 * @param {string} text
 */
export function slug(text) {
  return text.toLowerCase().normalize().replace(/[^\p{Alphabetic}\p{N} _-]/gu, '').replaceAll(' ', '-');
}
