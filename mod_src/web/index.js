/* global Gallery, Headings, Toolbar, breadcrumbs, create, linkToIndexFiles, localize, readIndex */
/* global showRows, sortEntries, whenReady */

/** @param {Element} listing */
function enhance(listing) {
  const index = readIndex(listing);
  let sorted = index.entries;
  const gallery = new Gallery();
  const toolbar = new Toolbar(index.entries, listing.classList.contains('explorable'), render);
  const headings = new Headings(listing, () => {
    if (headings.order) sorted = sortEntries(index, headings.order);
    render();
  });

  function render() {
    const entries = toolbar.filter(sorted);
    const rows = toolbar.showsGrid ? [] : entries.map((entry) => entry.row);
    showRows(listing, index.parentRow ? [index.parentRow].concat(rows) : rows);
    gallery.show(toolbar.showsGrid ? entries : []);
  }

  addBreadcrumbs(listing, index.parentRow !== undefined);
  linkToIndexFiles(listing);
  listing.before(toolbar.element);
  listing.after(gallery.element);
  if (!index.entries.length) listing.after(create('p', { class: 'notice' }, 'Nothing is listed in this folder.'));
  render();
  index.entries.forEach(localize);
}

/**
 * They go into the page's own heading, or above the listing if a header has replaced that.
 * @param {Element} listing
 * @param {boolean} hasParent
 */
function addBreadcrumbs(listing, hasParent) {
  const prefix = 'Index of ';
  const title = document.querySelector('title')?.textContent ?? '';
  if (!title.startsWith(prefix)) return;
  const trail = breadcrumbs(title.slice(prefix.length), hasParent);
  const heading = listing.previousElementSibling;
  if (heading?.localName === 'h1' && heading.textContent === title) heading.replaceChildren(prefix, trail);
  else listing.before(create('div', {}, trail));
}

whenReady(() => {
  const listing = document.querySelector('#indexlist.listing');
  if (listing) enhance(listing);
});
