// Time to the first rows, to a page that is ready, to sort and to filter, each until the frame that shows the result.
import { BROWSERS, startSite, visit } from '../tests/browser/support.mjs';

/** By the number of entries. */
const ROUNDS = new Map([[1000, 5], [5000, 5], [30_000, 3], [200_000, 3]]);
const COMPARED_WITH_STOCK = 30_000;

/** @param {number[]} values */
const median = (values) => Math.round(values.sort((a, b) => a - b)[values.length >> 1]);

async function measureInPage() {
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const time = async (action) => {
    await new Promise((resolve) => setTimeout(resolve, 300));
    const start = performance.now();
    action();
    await painted();
    return performance.now() - start;
  };
  while (document.querySelector('.autoindex-starting')) await painted();
  await painted();
  const times = { ready: performance.now(), sort: 0, filter: 0 };
  times.firstPaint = performance.getEntriesByName('first-contentful-paint')[0]?.startTime ?? times.ready;
  const box = document.querySelector('.toolbar input');
  if (!box) return times;
  for (const column of ['content-length', 'last-modified', 'last-modified', 'url']) {
    times.sort = Math.max(times.sort, await time(() => document.querySelector(`th[http-equiv=${column}] a`).click()));
  }
  for (const text of ['p', 'pkg', 'pkg-00001', '*.pdf', '']) {
    box.value = text;
    times.filter = Math.max(times.filter, await time(() => box.dispatchEvent(new Event('input'))));
  }
  return times;
}

/**
 * @param {import('puppeteer-core').Browser} browser
 * @param {string} url
 * @param {number} count
 * @returns {Promise<Record<string, number>>} the medians
 */
async function measure(browser, url, count) {
  const options = { allowedErrors: /404/, prepare: (page) => page.setDefaultNavigationTimeout(300_000) };
  const rounds = [];
  while (rounds.length < count) rounds.push(await visit(browser, url, (page) => page.evaluate(measureInPage), options));
  return Object.fromEntries(Object.keys(rounds[0]).map((key) => [key, median(rounds.map((round) => round[key]))]));
}

const site = await startSite('bench', ...[...ROUNDS.keys()].map(String));
console.log('\nMilliseconds in the browser\n');
console.log('| Browser | Entries | First paint | Ready | Slowest sort | Slowest key | Stock\'s page is ready |');
console.log('|---|--:|--:|--:|--:|--:|--:|');
for (const name of ['chromium', 'firefox']) {
  const browser = await BROWSERS[name]();
  for (const [entries, count] of ROUNDS) {
    const { firstPaint, ready, sort, filter } = await measure(browser, `${site.ours}/${entries}/`, count);
    const stock = entries <= COMPARED_WITH_STOCK ? (await measure(browser, `${site.stock}/${entries}/`, count)).ready : '';
    console.log(`| ${[name, entries.toLocaleString('en'), firstPaint, ready, sort, filter, stock].join(' | ')} |`);
  }
  await browser.close();
}
await site.stop();
