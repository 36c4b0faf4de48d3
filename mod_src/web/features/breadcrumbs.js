// The folder's path with links, in the page's own heading, or above the listing if a header has replaced that.
import { INDEX_FILE, pathInTitle } from '../helpers/address.js';
import { create, ours, ownHeadingBefore } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { addFeature } from '../table/table.js';

addFeature(({ toolbar, index }) => {
  const path = pathInTitle();
  if (path === undefined) return;
  const trail = breadcrumbs(path, index.hasParent);
  const title = /** @type {Element} */ (document.querySelector('title'));
  const heading = ownHeadingBefore(toolbar);
  const [before, after] = t('Index of {path}', { path: '\0' }).split('\0');
  if (heading) heading.replaceChildren(before, trail, after);
  else toolbar.before(create('div', {}, trail));
  title.textContent = before + path + after;
});

/**
 * The path, with a link on each folder above. The links are relative, so they hold behind a proxy.
 * @param {string} path as the server names the folder
 * @param {boolean} hasParent
 */
function breadcrumbs(path, hasParent) {
  const names = ['/', ...path.split('/').filter(Boolean)];
  const reachableLevels = hasParent ? location.pathname.split('/').length - 2 : 0;
  const trail = create('span', { ...ours('breadcrumbs'), role: 'navigation', 'aria-label': t('Breadcrumbs') });
  names.forEach((name, position) => {
    const levels = names.length - 1 - position;
    const label = create('bdi', levels ? {} : { 'aria-current': 'page' }, name);
    const isLink = levels > 0 && levels <= reachableLevels;
    if (position > 1) trail.append('/');
    trail.append(isLink ? create('a', { href: '../'.repeat(levels) + INDEX_FILE }, label) : label);
  });
  return trail;
}
