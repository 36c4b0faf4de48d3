// A text file in the viewer.
import { urlOf } from '../../entries/entries.js';
import { button, create } from '../../helpers/dom.js';
import { formatSize } from '../../helpers/format.js';
import { t } from '../../helpers/language.js';
import { slug } from '../../helpers/slug.js';
import { TextFile } from './text.js';

/** @import { Stage, Viewable } from './content.js' */

/** A fenced block matches too, so that a comment in it is not taken for a heading. */
const HEADINGS =
  /^(?<fence>\x60{3}|~~~)[^]*?^\k<fence>|^#{1,6} +(?<marked>.*[^\s#])|^(?<underlined>\S.*)(?=\r?\n(?:=+|-+)\s*$)/gm;

/**
 * @param {Viewable} entry
 * @param {Stage} stage
 */
export async function showText(entry, stage) {
  const legacy = /\bcharset-(\S+)/.exec(entry.listingClasses.value)?.[1] ?? 'windows-1252';
  const file = new TextFile(urlOf(entry), legacy, stage.signal);
  const text = create('pre', { dir: 'auto' }, await file.first());
  const { element: scroller } = stage;
  let isBusy = false;

  /**
   * @param {string} label
   * @param {() => Promise<void>} read
   */
  const step = (label, read) => button(label, async () => {
    if (isBusy) return;
    isBusy = true;
    await read().then(update, (error) => stage.say(error.message));
    isBusy = false;
  });
  const earlier = step(t('Earlier'), async () => {
    const piece = await file.earlier();
    const below = scroller.scrollHeight - scroller.scrollTop;
    text.prepend(piece);
    scroller.scrollTop = scroller.scrollHeight - below;
  });
  const later = step(t('More'), async () => text.append(await file.later()));
  const last = step(t('To the end'), async () => {
    text.replaceChildren(await file.last());
    scroller.scrollTop = scroller.scrollHeight;
  });

  function update() {
    const size = formatSize(file.end - file.start);
    earlier.hidden = file.start === 0;
    later.hidden = file.isAtEnd;
    if (file.start > 0) stage.say(t('Only the last {size} are shown.', { size }));
    else stage.say(file.isAtEnd ? '' : t('Only the first {size} are shown.', { size }));
  }

  stage.show(text);
  update();
  // At the end, the last button fetches what a log has gained since.
  if (!file.isAtEnd) stage.offer(earlier, later, last);
  showHeading(text, entry.fragment ?? '');
}

/**
 * @param {HTMLElement} text of a Markdown file
 * @param {string} fragment of the link to it
 */
function showHeading(text, fragment) {
  const source = text.textContent ?? '';
  const headings = fragment ? [...source.matchAll(HEADINGS)].filter(({ groups }) => !groups?.fence) : [];
  const named = (/** @type {string} */ name) =>
    headings.filter(({ groups }) => slug(groups?.marked ?? groups?.underlined ?? '') === slug(name));
  // `usage-1` is the second heading of that name.
  const [, stem = '', repeat] = /^(.+)-(\d+)$/.exec(fragment) ?? [];
  const found = named(fragment)[0] ?? named(stem)[Number(repeat)];
  if (!found) return;
  const mark = create('mark', {}, found[0]);
  text.replaceChildren(source.slice(0, found.index), mark, source.slice(found.index + found[0].length));
  mark.scrollIntoView();
}
