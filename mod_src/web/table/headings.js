import { isSameOrder, nextOrder, orderIn, orderParameters, queryFor, shownOrder } from '../entries/order.js';
import { isPlainClick } from '../helpers/dom.js';
import { keepInHistory, recall, remember } from '../helpers/storage.js';

/** @import { Order } from '../entries/order.js' */

/** A table's headings: they show the order, change it, and keep it in the URL and for other folders. */
export class Headings {
  /**
   * @param {Element} table
   * @param {() => void} onChange
   */
  constructor(table, onChange) {
    this.cells = [...table.querySelectorAll(':scope > thead th[http-equiv]')];
    this.onChange = onChange;
    /** That of the rows as they came. Unknown if the page is sorted by a column that it does not show. */
    this.servedOrder = shownOrder(table);
    this.order = this.servedOrder;
    this.isLocked = false;
    this.isSortable = this.cells.some((cell) => cell.querySelector('a'));
    if (this.isSortable) {
      this.order = this.firstOrder();
      this.listen();
    }
    this.mark();
  }

  /** @returns {Order | undefined} */
  firstOrder() {
    const served = this.servedOrder;
    // No server has sorted a generated page.
    const inUrl = orderIn(location.search);
    if (inUrl.column || inUrl.direction) return served && { ...served, ...inUrl };
    // Back finds the page as it was left, whatever was chosen since.
    if (history.state && 'order' in history.state) return history.state.order ?? served;
    const { column, direction } = orderIn(recall('order'));
    const isShown = this.cells.some((cell) => cell.getAttribute('http-equiv') === column);
    if (!column || !direction || !isShown || isSameOrder({ column, direction }, served)) return served;
    // A link that is copied from the address bar should show the same.
    history.replaceState(history.state, '', queryFor({ column, direction }) + location.hash);
    return { column, direction };
  }

  listen() {
    for (const cell of this.cells) {
      cell.querySelector('a')?.addEventListener('click', (event) => {
        if (!isPlainClick(event) || this.isLocked) return;
        event.preventDefault();
        const order = nextOrder(this.order, cell.getAttribute('http-equiv') ?? '');
        history.pushState({ ...history.state, order }, '', queryFor(order) + location.hash);
        remember('order', orderParameters(order).join(';'));
        this.change(order);
      });
    }
    // A URL without a query does not say what the order is, so the history keeps it.
    keepInHistory({ order: this.order });
    addEventListener('popstate', ({ state }) => {
      if (!state || !('order' in state)) keepInHistory({ order: this.order });
      else if (state.order) this.change(state.order);
      else if (this.order) location.reload();
    });
  }

  /** @param {Order} order */
  change(order) {
    if (isSameOrder(order, this.order)) return;
    this.order = order;
    this.mark();
    this.onChange();
  }

  /**
   * For a folder in the explorer that visitors may not sort.
   * @param {boolean} isLocked
   * @param {Order | undefined} servedOrder
   */
  lock(isLocked, servedOrder) {
    this.isLocked = isLocked;
    this.servedOrder = servedOrder;
    this.mark();
  }

  mark() {
    const order = this.isLocked ? this.servedOrder : this.order;
    for (const cell of this.cells) {
      const column = cell.getAttribute('http-equiv') ?? '';
      const direction = column === order?.column ? order.direction : '';
      cell.className = direction;
      if (direction) cell.setAttribute('aria-sort', direction);
      else cell.removeAttribute('aria-sort');
      if (this.isLocked) cell.querySelector('a')?.removeAttribute('href');
      else cell.querySelector('a')?.setAttribute('href', queryFor(nextOrder(order, column)));
    }
  }
}
