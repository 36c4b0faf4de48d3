/* global create */
/* exported breadcrumbs, linkToIndexFiles */

/** From `file://` and in plain object storage, a folder's URL does not lead to its page. */
const INDEX_FILE = location.pathname.endsWith('/index.html') ? 'index.html' : '';

/** @param {Element} listing */
function linkToIndexFiles(listing) {
  if (!INDEX_FILE) return;
  for (const link of listing.querySelectorAll('[http-equiv=url] > a[href$="/"], li > a[href$="/"]')) {
    link.setAttribute('href', link.getAttribute('href') + INDEX_FILE);
  }
}

/**
 * The path, with a link on each folder above. The links are relative, so they hold behind a proxy.
 * @param {string} path as the server names the folder
 * @param {boolean} hasParent
 */
function breadcrumbs(path, hasParent) {
  const names = ['/', ...path.split('/').filter(Boolean)];
  const reachableLevels = hasParent ? location.pathname.split('/').length - 2 : 0;
  const trail = create('span', { class: 'breadcrumbs', role: 'navigation', 'aria-label': 'Breadcrumbs' });
  names.forEach((name, position) => {
    const levels = names.length - 1 - position;
    const label = create('bdi', levels ? {} : { 'aria-current': 'page' }, name);
    const isLink = levels > 0 && levels <= reachableLevels;
    if (position > 1) trail.append('/');
    trail.append(isLink ? create('a', { href: '../'.repeat(levels) + INDEX_FILE }, label) : label);
  });
  return trail;
}
