import { INDEX_FILE } from '../helpers/address.js';
import { create } from '../helpers/dom.js';
import { addFeature } from '../table/table.js';

addFeature((table) => addBreadcrumbs(table.toolbar, table.parentRow !== undefined));

/**
 * They go into the page's own heading, or above the listing if a header has replaced that.
 * @param {Element} toolbar
 * @param {boolean} hasParent
 */
function addBreadcrumbs(toolbar, hasParent) {
  const prefix = 'Index of ';
  const title = document.querySelector('title')?.textContent ?? '';
  if (!title.startsWith(prefix)) return;
  const trail = breadcrumbs(title.slice(prefix.length), hasParent);
  const heading = toolbar.previousElementSibling;
  if (heading?.localName === 'h1' && heading.textContent === title) heading.replaceChildren(prefix, trail);
  else toolbar.before(create('div', {}, trail));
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
