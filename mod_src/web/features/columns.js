// Hides the columns that have nothing in them.
import { addFeature } from '../table/table.js';

/** @import { Entry } from '../entries/entries.js' */

/** @type {Record<string, (entry: Entry) => unknown>} */
const HAS_CONTENT = {
  'last-modified': ({ keys }) => keys['last-modified'] !== undefined,
  'content-length': ({ keys, sum }) => sum ?? keys['content-length'] !== undefined,
  'content-type': ({ contentType }) => contentType,
};

// By all entries, so that the columns stay in place while a filter is typed.
addFeature((table) => table.onIndex(() => {
  for (const [column, hasContent] of Object.entries(HAS_CONTENT)) {
    table.element.classList.toggle(`no-${column}`, !table.entries.some(hasContent));
  }
}));
