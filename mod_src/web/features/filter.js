import { searchable, summarize } from '../entries/entries.js';
import { create, focusOnSlash } from '../helpers/dom.js';
import { addFeature } from '../table/table.js';

/** @import { Table } from '../table/table.js' */

addFeature((table) => {
  const box = create('input', { type: 'search', placeholder: 'Filter (/)', 'aria-label': 'Filter by name' });
  table.toolbar.prepend(box);
  focusOnSlash(box);

  function apply() {
    const wanted = searchable(box.value);
    table.filter = wanted ? (entry) => entry.searchName.includes(wanted) : undefined;
    table.render();
  }

  box.addEventListener('input', apply);
  box.addEventListener('keydown', (event) => {
    if (event.key !== 'Escape') return;
    box.value = '';
    apply();
  });
  table.onChange(() => {
    table.status.textContent = describeMatches(table);
  });
});

/** @param {Table} table */
function describeMatches({ filter, visible, entries }) {
  if (!filter) return summarize(visible);
  return visible.length ? `${visible.length} of ${entries.length} match: ${summarize(visible)}` : 'No name matches';
}
