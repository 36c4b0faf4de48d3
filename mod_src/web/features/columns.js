// Hides the columns that have nothing in them.
import { addFeature } from '../table/table.js';

/** @import { Entry } from '../entries/entries.js' */

/** @type {Record<string, (entry: Entry) => unknown>} */
const HAS_CONTENT = {
  'last-modified': ({ keys }) => keys['last-modified'] !== undefined,
  'content-length': ({ keys }) => keys['content-length'] !== undefined,
  'content-description': ({ cells }) => isFilled(cells['content-description']),
  'content-type': ({ cells }) => isFilled(cells['content-type']),
};

// By all entries, so that the columns stay in place while a filter is typed.
addFeature((table) => table.onChange(() => {
  for (const [column, hasContent] of Object.entries(HAS_CONTENT)) {
    table.element.classList.toggle(`no-${column}`, !table.entries.some(hasContent));
  }
}));

/** @param {Element | undefined} cell */
function isFilled(cell) {
  return cell?.firstElementChild || cell?.textContent?.trim();
}
