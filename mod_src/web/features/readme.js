// What a rendered readme needs of the script.
import { addFeature } from '../table/table.js';

addFeature(() => {
  // Keys must reach what scrolls sideways, and need not stop at the rest.
  const watcher = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      if (target.scrollWidth > target.clientWidth) target.setAttribute('tabindex', '0');
      else target.removeAttribute('tabindex');
    }
  });
  for (const block of document.querySelectorAll('.markdown[data-autoindex] :is(pre, table)')) watcher.observe(block);

  // In a readme of two languages, a list's marks belong on the side where its own text starts.
  for (const block of document.querySelectorAll('.markdown[data-autoindex] > :is(ul, ol, blockquote, table):not([dir])')) {
    block.setAttribute('dir', 'auto');
  }
});
