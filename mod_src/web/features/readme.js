// What a rendered readme needs of the script.
import { readable, slug } from '../helpers/address.js';
import { addFeature } from '../table/table.js';

addFeature((table) => {
  // Keys must reach what scrolls sideways, and need not stop at the rest.
  const watcher = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      if (target.scrollWidth > target.clientWidth) target.setAttribute('tabindex', '0');
      else target.removeAttribute('tabindex');
    }
  });
  for (const block of document.querySelectorAll('.markdown[data-autoindex] :is(pre, table)')) watcher.observe(block);

  if (table.page !== 'listing') return;
  addEventListener('hashchange', showTarget);
  // After the rows are in place. Back has a position of its own to return to.
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType('navigation'));
  if (navigation?.type === 'navigate') queueMicrotask(showTarget);
});

/** A readme's ids have a prefix, so that none clashes with the page's. Links from elsewhere do not know it. */
function showTarget() {
  const id = readable(location.hash.slice(1));
  if (id && !document.getElementById(id)) document.getElementById(`user-content-${slug(id)}`)?.scrollIntoView();
}
