// Markdown, as the server renders a readme. Where it does not, as on a static host, the source is shown.
import { prepareBlocks } from '../../features/readme-blocks.js';
import { t } from '../../helpers/language.js';
import { slug } from '../../helpers/slug.js';
import { policy } from '../../helpers/trusted-types.js';
import { RemoteFile } from '../files/remote.js';
import { showText } from './text.js';

/** @import { Source } from '../files/source.js' */
/** @import { Stage } from '../stage.js' */

const ID_PREFIX = 'user-content-';
/** A fenced block matches too, so that a comment in it is not taken for a heading. */
const HEADINGS =
  /^(?<fence>\x60{3}|~~~)[^]*?(?:^\k<fence>|(?![^]))|^#{1,6} (?<marked>.*)|^(?<underlined>\S.*)(?=\n(?:=+|-+) *$)/gm;

/**
 * @param {Source} source
 * @param {Stage} stage
 */
export async function showMarkdown(source, stage) {
  const isSourceWanted = stage.place.as === 'source';
  const article = !isSourceWanted && source instanceof RemoteFile && await rendered(source, stage);
  if (article || isSourceWanted) stage.offerSwitch(t('Source'), 'source');
  if (!article) {
    const { element } = await showText(source, stage);
    const line = lineOfHeading(element.textContent ?? '', stage.place.heading);
    if (line) stage.go({ line: String(line), heading: '' });
    return;
  }
  stage.show(article);
  prepareBlocks(article);
  stage.reveal = () => {
    const { heading } = stage.place;
    const ids = [heading, ID_PREFIX + heading, ID_PREFIX + slug(heading)];
    const target = heading && ids.map((id) => article.querySelector(`#${CSS.escape(id)}`)).find(Boolean);
    if (target) target.scrollIntoView();
    else stage.element.scrollTo(0, 0);
  };
  stage.reveal();
}

/**
 * @param {RemoteFile} file
 * @param {Stage} stage
 */
async function rendered({ url, client }, stage) {
  const page = url.protocol !== 'file:' && await client.retrying(async () => {
    const exchange = await client.send(new URL('?rendered', url), { cache: 'no-cache', redirect: 'manual' });
    const { status, headers } = exchange.response;
    // Only this header tells the module's markup from an uploader's: other servers ignore the query.
    if (status === 200 && headers.get('Autoindex-Rendered') === 'markdown') return exchange.text();
    exchange.close();
    if (status === 422) stage.remark(t('It is past a limit for rendering, so its source is shown.'));
    return '';
  });
  const article = page && new DOMParser().parseFromString(policy().createHTML(page), 'text/html').querySelector('.markdown');
  if (!article) return undefined;
  // The article's URLs are relative to the file. features/viewer.js follows its links to Markdown, including those to
  // its own headings.
  for (const element of article.querySelectorAll('[href], [src], [srcset]')) {
    for (const { name, value } of element.attributes) {
      if (name === 'href' || name === 'src') element.setAttribute(name, resolved(value, url));
      if (name === 'srcset') element.setAttribute(name, value.replace(/(?<=^|, ?)[^\s,]+/g, (one) => resolved(one, url)));
    }
  }
  return article;
}

/**
 * @param {string} address
 * @param {URL} base
 */
function resolved(address, base) {
  try {
    return new URL(address, base).href;
  } catch {
    return address;
  }
}

/**
 * @param {string} source
 * @param {string} heading as a link names it
 */
function lineOfHeading(source, heading) {
  const headings = heading ? [...source.matchAll(HEADINGS)].filter(({ groups }) => !groups?.fence) : [];
  const named = (/** @type {string} */ name) => headings.filter(({ groups }) =>
    slug((groups?.marked ?? groups?.underlined ?? '').replaceAll('#', '').trim()) === slug(name));
  // `usage-1` is the second heading of that name.
  const [, stem = '', repeat] = /^(.+)-(\d+)$/.exec(heading) ?? [];
  const found = named(heading)[0] ?? named(stem)[Number(repeat)];
  return found && source.slice(0, found.index).split('\n').length;
}
