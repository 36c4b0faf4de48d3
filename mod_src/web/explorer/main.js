import { summarize } from '../entries/entries.js';
import { Folder, Unlisted } from '../entries/folders.js';
import { fragmentPlace } from '../helpers/address.js';
import { create, focusOnSlash } from '../helpers/dom.js';
import { Pane, entryFor } from './pane.js';
import { Search } from './search.js';
import { Tree } from './tree.js';

const PROGRESS_INTERVAL_MS = 250;

/** Wrench. The URL's fragment names the folder that is shown, below the one it was opened on. */
class Explorer {
  /** @param {HTMLElement} heading */
  constructor(heading) {
    this.heading = heading;
    this.rootPath = (heading.textContent ?? '').replace(/^Explore /, '');
    this.root = new Folder(this.rootPath.split('/').pop() || '/', new URL('.', location.href));
    this.current = this.root;
    /** @type {Search | undefined} */
    this.search = undefined;
    /** Counts what the visitor has asked for, so that a late answer is dropped. */
    this.turn = 0;

    this.tree = new Tree(this.root, (folder) => this.choose(folder));
    this.box = create('input', { type: 'search', placeholder: 'Search (/)', 'aria-label': 'Search names below' });
    this.cancel = create('button', { type: 'button', hidden: '' }, 'Cancel');
    this.progress = create('progress', { hidden: '', 'aria-label': 'Folders searched' });
    this.status = create('span', { role: 'status' });
    this.upLink = create('a', { hidden: '' }, 'Up');
    this.listLink = create('a', { href: './' }, 'Listing');
    const form = create('form', { class: 'toolbar', role: 'search' }, this.box, create('button', {}, 'Search'),
      this.cancel, this.progress, this.status, this.upLink, this.listLink);
    this.pane = new Pane(form);
    document.body.replaceChildren(
      create('header', {}, heading, form), create('nav', {}, this.tree.element), this.pane.element);

    focusOnSlash(this.box);
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      if (this.box.value) this.find(this.box.value);
      else this.navigate();
    });
    this.cancel.addEventListener('click', () => {
      this.search?.stop('Cancelled.');
      this.showSearch(false);
      this.box.focus();
    });
    this.place = fragmentPlace();
    addEventListener('hashchange', () => {
      if (fragmentPlace() !== this.place) this.navigate();
    });
    this.pane.table.startFeatures();
  }

  /** @param {Folder} folder */
  choose(folder) {
    if (fragmentPlace() === folder.path) this.navigate();
    else location.hash = folder.path;
  }

  beginTurn() {
    this.search?.stop('');
    this.search = undefined;
    this.pane.table.isSearch = false;
    this.cancel.hidden = this.progress.hidden = true;
    return ++this.turn;
  }

  /** Follows the fragment through the listings, so that it reaches only what they show. */
  async navigate() {
    const turn = this.beginTurn();
    this.status.textContent = 'Loading…';
    this.place = fragmentPlace();
    let folder = this.root;
    try {
      for (const segment of this.place.split('/').filter(Boolean)) {
        await folder.load();
        await this.tree.expand(folder);
        const child = folder.subfolders.find(({ url }) => sameBytes(url.pathname.split('/').at(-2) ?? '', segment));
        if (!child) throw new Unlisted('The folder that this link names is gone, or is not listed.');
        folder = child;
      }
      const index = await folder.load();
      if (turn !== this.turn) return;
      const entries = index.entries.map((entry) => entryFor(folder, entry, entry.name));
      this.enter(folder, summarize(entries), index.parentRow !== undefined);
      this.pane.show(entries, index.foldersFirst, 'Nothing is listed in this folder.');
      this.tree.expand(folder);
    } catch (error) {
      if (!(error instanceof Unlisted)) throw error;
      if (turn !== this.turn) return;
      this.enter(folder, '', false);
      this.pane.say(error.message, ' ', create('a', { href: folder.url.href }, `Open ${folder.name}`));
    }
  }

  /**
   * @param {Folder} folder
   * @param {string} status
   * @param {boolean} hasParent
   */
  enter(folder, status, hasParent) {
    this.current = folder;
    this.pane.table.folderUrl = folder.url;
    this.tree.select(folder);
    this.status.textContent = status;
    const path = `${this.rootPath.replace(/\/$/, '')}/${folder.label}`.replace(/(.)\/$/s, '$1');
    this.heading.textContent = document.title = `Explore ${path}`;
    this.listLink.href = folder.url.href;
    // Above the root, the explorer opens anew with a larger tree.
    const rootSegment = this.root.url.pathname.split('/').at(-2);
    this.upLink.href = folder.parent ? `#${folder.parent.path}` : '../?F=explore';
    this.upLink.hidden = !folder.parent && !(hasParent && rootSegment);
    this.pane.element.scrollTop = 0;
  }

  /** @param {string} text */
  async find(text) {
    const turn = this.beginTurn();
    const search = this.search = new Search(this.current, text);
    this.pane.table.isSearch = true;
    this.showSearch(true);
    let shownAt = performance.now();
    await search.run(() => {
      if (performance.now() - shownAt < PROGRESS_INTERVAL_MS) return;
      this.showSearch(true);
      shownAt = performance.now();
    });
    if (turn === this.turn) this.showSearch(false);
  }

  /** @param {boolean} isRunning */
  showSearch(isRunning) {
    const { search } = this;
    if (!search) return;
    this.cancel.hidden = this.progress.hidden = !isRunning;
    this.progress.max = Math.max(1, search.started + search.waiting.length);
    this.progress.value = search.searched + search.unreadable;
    this.status.textContent = (isRunning ? 'Searching… ' : '') + search.summary();
    this.pane.show(search.rankedResults(), false, isRunning ? '' : 'No name matches.');
  }
}

/**
 * Compares two URL segments, however each is percent-encoded.
 * @param {string} a
 * @param {string} b
 */
function sameBytes(a, b) {
  /** @param {string} segment */
  const decode = (segment) => segment.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return decode(a) === decode(b);
}

export function startExplorer() {
  new Explorer(/** @type {HTMLElement} */ (document.querySelector('h1'))).navigate();
}
