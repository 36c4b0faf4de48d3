/* global create, fill, isPicture */
/* exported Gallery */

/** The grid view. A picture loads when it nears the viewport. */
class Gallery {
  constructor() {
    this.element = create('ul', { class: 'gallery', hidden: '' });
    /** @type {Map<Entry, Element>} */
    this.cards = new Map();
  }

  /** @param {Entry[]} entries */
  show(entries) {
    this.element.hidden = entries.length === 0;
    fill(this.element, entries.map((entry) => this.cards.get(entry) ?? this.addCard(entry)));
  }

  /** @param {Entry} entry */
  addCard(entry) {
    const icon = entry.row.querySelector('[class^=icon-]')?.className ?? (entry.isFolder ? 'icon-folder' : 'icon-file');
    const face = isPicture(entry)
      ? create('img', { loading: 'lazy', decoding: 'async', alt: '', src: entry.href })
      : create('span', { class: icon });
    const href = entry.cells.url?.querySelector('a')?.getAttribute('href') ?? entry.href;
    const card = create('li', {}, create('a', { href }, face, entry.name));
    this.cards.set(entry, card);
    return card;
  }
}
