import { nextOrder, orderInQuery, queryFor } from '../entries/order.js';
import { isPlainClick } from '../helpers/dom.js';

/** @import { Order } from '../entries/order.js' */

/** A table's headings: they show the order, change it, and keep it in the URL. */
export class Headings {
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
