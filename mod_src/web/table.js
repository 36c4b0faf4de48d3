/* global create, fill, formatCount, formatDate, isPlainClick, nextOrder, orderInQuery, queryFor */
/* exported showRows, localize, Headings */

const GROUP_ROWS = 50;
const ROW_PIXELS = 32;
const GROUPS_AT_ONCE = 10;
let revealTimer = 0;

/**
 * Makes `rows` the only rows of the table or list.
 * @param {Element} listing
 * @param {Element[]} rows
 */
function showRows(listing, rows) {
  const kept = [...listing.querySelectorAll(':scope > :is(caption, colgroup, thead, li:empty)')];
  if (listing.localName === 'ul') return fill(listing, rows.concat(kept));

  const focused = document.activeElement;
  fill(listing, kept);
  listing.classList.add('grouped');
  const groups = [];
  for (let start = 0; start < rows.length; start += GROUP_ROWS) {
    const group = create('tbody', { class: 'pending' }, ...rows.slice(start, start + GROUP_ROWS));
    group.style.setProperty('--rows', String(group.childElementCount));
    groups.push(listing.appendChild(group));
  }
  const firstInView = Math.max(0, Math.floor(scrollY / (GROUP_ROWS * ROW_PIXELS)) - 1);
  reveal(groups.slice(firstInView).concat(groups.slice(0, firstInView).reverse()));
  if (focused instanceof HTMLElement && listing.contains(focused)) focused.focus({ preventScroll: true });
}

/**
 * Firefox builds boxes even for rows that it skips, so groups appear a few at a time.
 * @param {Element[]} groups
 */
function reveal(groups) {
  clearTimeout(revealTimer);
  for (const group of groups.splice(0, GROUPS_AT_ONCE)) group.removeAttribute('class');
  if (groups.length) revealTimer = setTimeout(() => reveal(groups), 20);
}

/**
 * Shows the date in the visitor's time zone, and on hover what is exact or may be cut.
 * @param {Entry} entry
 */
function localize({ cells, keys, contentType }) {
  const [dateCell, time, bytes] = [cells['last-modified'], keys['last-modified'], keys['content-length']];
  if (dateCell && time !== undefined) dateCell.textContent = formatDate(time);
  if (bytes !== undefined) cells['content-length']?.setAttribute('title', formatCount(bytes, 'byte'));
  if (contentType.length > 20) cells['content-type']?.setAttribute('title', contentType);
}

/** A table's headings: they show the order, change it, and keep it in the URL. */
class Headings {
  /**
   * @param {Element} table
   * @param {() => void} onChange
   */
  constructor(table, onChange) {
    this.cells = [...table.querySelectorAll(':scope > thead th[http-equiv]')];
    this.onChange = onChange;
    const marked = this.cells.find((cell) => cell.matches('.ascending, .descending'));
    /** @type {Order | undefined} Unknown if the page is sorted by a column that it does not show. */
    this.order = marked && {
      column: marked.getAttribute('http-equiv') ?? '',
      direction: marked.matches('.ascending') ? 'ascending' : 'descending',
    };
    this.mark();
    if (this.cells.some((cell) => cell.querySelector('a'))) this.listen();
  }

  listen() {
    for (const cell of this.cells) {
      cell.querySelector('a')?.addEventListener('click', (event) => {
        if (!isPlainClick(event)) return;
        event.preventDefault();
        const order = nextOrder(this.order, cell.getAttribute('http-equiv') ?? '');
        history.pushState({ order }, '', queryFor(order) + location.hash);
        this.change(order);
      });
    }
    // A URL without a query does not say what the default order is, so the history keeps it.
    const remember = () => history.replaceState({ order: this.order }, '');
    addEventListener('popstate', ({ state }) => {
      if (state?.order) this.change(state.order);
      else if (state) location.reload();
      else remember();
    });
    // No server has sorted a generated page. The caller is not yet ready to hear of that.
    queueMicrotask(() => {
      if (this.order) this.change(orderInQuery(this.order));
      remember();
    });
  }

  /** @param {Order} order */
  change(order) {
    if (order.column === this.order?.column && order.direction === this.order.direction) return;
    this.order = order;
    this.mark();
    this.onChange();
  }

  mark() {
    for (const cell of this.cells) {
      const column = cell.getAttribute('http-equiv') ?? '';
      const direction = column === this.order?.column ? this.order.direction : '';
      cell.className = direction;
      if (direction) cell.setAttribute('aria-sort', direction);
      else cell.removeAttribute('aria-sort');
      cell.querySelector('a')?.setAttribute('href', queryFor(nextOrder(this.order, column)));
    }
  }
}
