// While a long listing arrives, a browser would lay out its rows again and again, even for minutes, and load each
// row's icon. So the listing is moved into a template, where the parser goes on filling it at a fraction of the
// cost, and a copy of its first rows stands in.

const ROWS = 60;
/** How long styles/starting.css hides the page. Most listings arrive sooner, and then the copy is never laid out. */
const WAIT_MS = 1000;

export class Arrival {
  constructor() {
    /** @type {{ listing: HTMLElement, copy: Element } | undefined} */
    this.aside = undefined;
    this.watcher = new MutationObserver(() => this.look());
    this.watcher.observe(document, { childList: true, subtree: true });
    // See styles/starting.css.
    document.documentElement.classList.add('autoindex-starting');
  }

  /** @returns {HTMLElement | null} wherever it is now */
  get listing() {
    return this.aside?.listing ?? document.querySelector('#indexlist.listing');
  }

  /** @returns {HTMLElement | undefined} the listing, unless the script runs twice and the other run has it */
  take() {
    const { listing } = this;
    return listing && !Reflect.has(listing, 'isTaken') ? Object.assign(listing, { isTaken: true }) : undefined;
  }

  look() {
    const { listing } = this;
    if (!listing) return;
    // An HTML parser puts the rows into a `<tbody>`, and an XML parser does not.
    const end = (listing.querySelector(':scope > tbody') ?? listing).children[ROWS];
    if (end || !listing.matches('.long')) this.watcher.disconnect();
    if (!end || !listing.matches('.long')) return;
    const range = new Range();
    range.setStart(listing, 0);
    range.setEndBefore(end);
    const copy = Object.assign(/** @type {HTMLElement} */ (listing.cloneNode()), { isTaken: true, hidden: true });
    copy.style.animation = 'none';
    setTimeout(() => { copy.hidden = false; }, WAIT_MS);
    copy.append(range.cloneContents());
    // Move the range away, or the browser would update it for each row that is added.
    range.selectNode(document.head);
    listing.replaceWith(copy);
    const template = document.createElementNS('http://www.w3.org/1999/xhtml', 'template');
    /** @type {HTMLTemplateElement} */ (template).content.append(listing);
    this.aside = { listing, copy };
  }

  /** Shows the listing in its place. */
  end() {
    this.watcher.disconnect();
    this.aside?.copy.replaceWith(this.aside.listing);
    this.aside = undefined;
    document.documentElement.classList.remove('autoindex-starting');
  }
}
