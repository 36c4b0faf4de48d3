/* global create, focusOnSlash, isPicture, searchable, summarize */
/* exported Toolbar */

/** The filter box, the counts, and the ways to the grid and the explorer. */
class Toolbar {
  /**
   * @param {Entry[]} entries
   * @param {boolean} isExplorable
   * @param {() => void} onChange
   */
  constructor(entries, isExplorable, onChange) {
    this.total = entries.length;
    this.box = create('input', { type: 'search', placeholder: 'Filter (/)', 'aria-label': 'Filter by name' });
    this.status = create('span', { role: 'status' });
    this.element = create('div', { class: 'toolbar' }, this.box, this.status);
    this.showsGrid = false;

    focusOnSlash(this.box);
    this.box.addEventListener('input', onChange);
    this.box.addEventListener('keydown', (event) => {
      if (event.key !== 'Escape') return;
      this.box.value = '';
      onChange();
    });
    if (entries.some(isPicture)) this.element.append(this.gridButton(onChange));
    if (isExplorable) this.element.append(create('a', { href: '?F=explore' }, 'Explore'));
  }

  /** @param {() => void} onChange */
  gridButton(onChange) {
    this.showsGrid = location.hash === '#grid';
    const button = create('button', { type: 'button', 'aria-pressed': String(this.showsGrid) }, 'Grid');
    button.addEventListener('click', () => {
      this.showsGrid = !this.showsGrid;
      button.setAttribute('aria-pressed', String(this.showsGrid));
      history.replaceState(history.state, '', location.href.split('#')[0] + (this.showsGrid ? '#grid' : ''));
      onChange();
    });
    return button;
  }

  /**
   * Keeps the entries that match, and says how many they are.
   * @param {Entry[]} entries
   */
  filter(entries) {
    const wanted = searchable(this.box.value);
    const matches = wanted ? entries.filter((entry) => entry.searchName.includes(wanted)) : entries;
    const share = wanted ? `${matches.length} of ${this.total} match: ` : '';
    this.status.textContent = wanted && !matches.length ? 'No name matches' : share + summarize(matches);
    return matches;
  }
}
