import { Failure } from '../entries/exchange.js';
import { summarize } from '../entries/entries.js';
import { Folder } from '../entries/folders.js';
import { INDEX_FILE, fragmentParameter, fragmentPlace, pathInTitle, readable } from '../helpers/address.js';
import { loadAsset } from '../helpers/assets.js';
import { button, create, ours, ownHeadingBefore, searchBox } from '../helpers/dom.js';
import { setPageLanguage, t } from '../helpers/language.js';
import { Pane } from './pane.js';
import { Tree } from './tree.js';

/** @import { Index } from '../entries/entries.js' */
/** @import { Search } from './search.js' */
/** @import { Sizes } from './sizes.js' */
/** @import { Setting } from './survey.js' */

const PROGRESS_INTERVAL_MS = 250;

/** Wrench. The URL's fragment names the folder that is shown, below the one it was opened on, and the search. */
class Explorer {
  /** @param {Element} place the listing, or what the module has put in its stead */
  constructor(place) {
    const rootUrl = new URL('.', location.href);
    this.rootPath = (pathInTitle() ?? readable(rootUrl.pathname)).replace(/\/$/, '');
    this.root = new Folder(this.rootPath.split('/').pop() || '/', rootUrl);
    this.current = this.root;
    /** @type {Search | Sizes | undefined} The one whose result is shown. */
    this.survey = undefined;
    /** Counts what the visitor has asked for, so that a late answer is dropped. */
    this.turn = 0;
    /** The part of the fragment that was last followed. */
    this.followed = '';

    this.heading = create('h1', {}, t('Explore {path}', { path: this.rootPath || '/' }));
    this.tree = new Tree(this.root, (folder) => this.go(folder, ''));
    this.box = searchBox(t('Search'), t('Search names below'));
    this.cancel = create('button', { type: 'button', hidden: '' }, t('Cancel'));
    this.progress = create('progress', { hidden: '', 'aria-label': t('Folders searched') });
    this.sizesButton = button(t('Folder sizes'), () => this.addUp());
    this.status = create('span', { role: 'status' });
    this.upLink = create('a', { hidden: '' }, t('Up'));
    this.listLink = create('a', { href: `./${INDEX_FILE}` }, t('Listing'));
    const form = create('form', { ...ours('toolbar'), role: 'search' }, this.box, create('button', {}, t('Search')),
      this.cancel, this.progress, this.status, this.sizesButton, this.upLink, this.listLink);
    this.pane = new Pane(form, place.classList);
    this.table = this.pane.table;
    ownHeadingBefore(place)?.remove();
    place.replaceWith(create('div', ours('explorer'),
      create('header', {}, this.heading, form), create('nav', {}, this.tree.element), this.pane.element));
    this.listen();
    this.table.startFeatures();
  }

  listen() {
    this.table.toolbar.addEventListener('submit', (event) => {
      event.preventDefault();
      this.go(this.current, this.box.value.trim());
    });
    this.box.addEventListener('keydown', (event) => {
      if (event.key !== 'Escape' || event.isComposing) return;
      this.box.value = '';
      if (fragmentParameter('q')) this.go(this.current, '');
    });
    this.cancel.addEventListener('click', () => {
      this.survey?.stop(t('Cancelled.'));
      this.showSurvey(false);
      this.box.focus();
    });
    // Features have parameters of their own in the fragment.
    addEventListener('hashchange', () => {
      if (destination() !== this.followed) this.navigate();
    });
  }

  /**
   * @param {Folder} folder
   * @param {string} text to search for, if any
   */
  go(folder, text) {
    const hash = `#${folder.path}${text && `?${new URLSearchParams({ q: text })}`}`;
    if (location.hash !== hash) location.hash = hash;
    this.navigate();
  }

  beginTurn() {
    this.survey?.stop('');
    this.survey = undefined;
    this.table.isSearch = false;
    this.table.isLoading = true;
    this.cancel.hidden = this.progress.hidden = this.sizesButton.hidden = true;
    this.status.textContent = t('Loading…');
    this.followed = destination();
    return ++this.turn;
  }

  /** Follows the fragment through the listings, so that it reaches only what they show. */
  async navigate() {
    const turn = this.beginTurn();
    const text = this.box.value = fragmentParameter('q').trim();
    let folder = this.root;
    try {
      for (const segment of fragmentPlace().split('/').filter(Boolean)) {
        await folder.load();
        await this.tree.expand(folder);
        const child = folder.subfolders.find(({ url }) => sameBytes(url.pathname.split('/').at(-2) ?? '', segment));
        if (!child) throw new Failure(t('The folder that this link names is gone, or is not listed.'));
        folder = child;
      }
      const index = await folder.load();
      if (turn !== this.turn) return;
      this.enter(folder, index);
      this.tree.expand(folder);
      if (text) return await this.run(({ Search }, setting) => new Search(setting, text));
      this.sizesButton.hidden = !folder.subfolders.length;
      this.status.textContent = summarize(index.entries);
      this.table.isLoading = false;
      this.pane.show(index.entries, t('Nothing is listed in this folder.'), index);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (turn !== this.turn) return;
      this.enter(folder);
      this.status.textContent = '';
      this.table.isLoading = false;
      const link = create('a', { href: folder.url + INDEX_FILE }, t('Open {name}', { name: folder.name }));
      this.pane.say(error.message, ' ', link);
    }
  }

  /**
   * @param {Folder} folder
   * @param {Index} [index] its page, if that could be read
   */
  enter(folder, index) {
    this.current = folder;
    this.table.folderUrl = folder.url;
    if (index) this.table.index = { ...this.table.index, listingClasses: index.listingClasses };
    this.tree.select(folder);
    const path = `${this.rootPath}/${folder.label}`.replace(/(.)\/$/s, '$1');
    this.heading.textContent = document.title = t('Explore {path}', { path });
    this.listLink.href = folder.url + INDEX_FILE;
    // Above the root, the explorer opens anew with a larger tree.
    const rootSegment = this.root.url.pathname.split('/').at(-2);
    this.upLink.href = folder.parent ? `#${folder.parent.path}` : `../${INDEX_FILE}?F=explore`;
    this.upLink.hidden = !folder.parent && !(index?.hasParent && rootSegment);
    this.pane.element.scrollTop = 0;
  }

  addUp() {
    this.run(({ Sizes }, setting) => new Sizes(setting)).catch((error) => {
      if (!(error instanceof Failure)) throw error;
      this.status.textContent = error.message;
    });
  }

  /** @param {(classes: Awaited<ReturnType<typeof loadSurveys>>, setting: Setting) => Search | Sizes} make */
  async run(make) {
    const { turn } = this;
    const classes = await loadSurveys();
    if (turn !== this.turn) return;
    this.survey?.stop('');
    const setting = { start: this.current, usesCopy: this.table.usesCopy, onNotice: () => this.showStatus(true) };
    const survey = this.survey = make(classes, setting);
    this.showSurvey(true);
    let shownAt = performance.now();
    await survey.walk.run(() => {
      if (performance.now() - shownAt < PROGRESS_INTERVAL_MS) return;
      this.showSurvey(true);
      shownAt = performance.now();
    });
    if (survey === this.survey) this.showSurvey(false);
  }

  /** @param {boolean} isRunning */
  showSurvey(isRunning) {
    const { survey, table } = this;
    if (!survey) return;
    this.cancel.hidden = this.progress.hidden = !isRunning;
    this.progress.max = survey.walk.found;
    this.progress.value = survey.walk.done;
    this.showStatus(isRunning);
    if ('results' in survey) {
      table.isSearch = true;
      table.isLoading = isRunning;
      this.pane.show(survey.rankedResults(), isRunning ? '' : survey.gaps() || t('No name matches'));
    } else if (!isRunning) {
      table.rows.forgetItems();
      table.update({ index: table.index });
    }
  }

  /** @param {boolean} isRunning */
  showStatus(isRunning) {
    const { survey } = this;
    if (!survey) return;
    const activity = survey.client.notice || ('results' in survey ? t('Searching…') : t('Loading…'));
    this.status.textContent = (isRunning ? `${activity} ` : '') + survey.summary();
  }
}

async function loadSurveys() {
  /** @type {typeof import('../assets/subtree.js') | undefined} */
  const subtree = await loadAsset('subtree.js').catch(() => undefined);
  if (!subtree) throw new Failure(t('The server did not answer.'));
  return subtree.loaded;
}

function destination() {
  return `${fragmentPlace()}?${fragmentParameter('q')}`;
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

/** It takes the listing's place, in the module's shell or on a generated page. The site's own markup stays around it. */
export function startExplorer() {
  const place = /** @type {Element} */ (document.querySelector('#indexlist'));
  setPageLanguage([place]);
  document.body.classList.add('wrench');
  new Explorer(place).navigate();
}
