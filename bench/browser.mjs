// For browsers.py: the time to the frame that shows each result. It prints one line of JSON for each row.
import { BROWSERS } from '../tests/browser/support/browsers.mjs';
import { reach } from '../tests/browser/support/listing.mjs';
import { visit, visitAfresh } from '../tests/browser/support/visit.mjs';

const [OURS, STOCK, OURS_FAR_AWAY] = process.argv.slice(2);
const OPTIONS = { allowedErrors: /404/, prepare: (page) => page.setDefaultNavigationTimeout(300_000) };

/**
 * Runs in the page. Without `action`, the time counts from the start of the navigation.
 * @param {string} selector matches once the result is there
 * @param {string} [action] a statement
 */
async function timeInPage(selector, action) {
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  if (action) await new Promise((resolve) => setTimeout(resolve, 300));
  const start = action ? performance.now() : 0;
  if (action) new Function(action)();
  while (document.querySelector('.autoindex-starting') || !document.querySelector(selector)) {
    if (performance.now() - start > 60_000) throw new Error(`no ${selector} in ${location}`);
    await painted();
  }
  await painted();
  return performance.now() - start;
}

/**
 * @param {string} title
 * @param {number} turns
 * @param {Record<string, () => Promise<number>>} jobs
 * @param {string} [downloaded] a path for the peer to copy
 */
async function printRow(title, turns, jobs, downloaded = '') {
  const times = Object.keys(jobs).map(() => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [position, job] of Object.values(jobs).entries()) times[position].push(await job());
  }
  const medians = Object.keys(jobs).map((name, position) => [name, times[position].sort((a, b) => a - b)[turns >> 1]]);
  console.log(JSON.stringify([title, Object.fromEntries(medians), downloaded]));
}

for (const name of ['Chromium', 'Firefox']) {
  // A browser that reports each request to Puppeteer takes up to twice as long for it.
  const browser = await BROWSERS[name.toLowerCase()]({ networkEnabled: false });
  /** @type {(url: string, selector: string, action?: string) => () => Promise<number>} */
  const job = (url, selector, action) => () =>
    visit(browser, url, (page) => page.evaluate(timeInPage, selector, action), OPTIONS);

  for (const [length, turns] of [[20, 15], [1000, 15], [30_000, 1]]) {
    const jobs = { ours: job(`${OURS}/${length}/`, 'td a'), stock: job(`${STOCK}/${length}/`, 'td a') };
    await printRow(`${name}: page of ${length.toLocaleString('en')} is ready`, turns, jobs);
  }
  let visits = 0;
  const newFolder = () => `${OURS_FAR_AWAY}download-1000/${[...String(10 + visits++)].join('/')}/`;
  /** @type {(borrows: boolean) => () => Promise<number>} */
  const nextFolder = (borrows) => () => visit(browser, newFolder(), async (page) => {
    await page.evaluate(timeInPage, 'td a');
    if (!borrows) await page.evaluate(() => sessionStorage.clear());
    await page.goto(newFolder());
    return page.evaluate(timeInPage, 'td a');
  }, OPTIONS);
  await printRow(`${name}: the next folder, at 30 ms`, 5, { ours: nextFolder(true), 'its own script': nextFolder(false) });
  await printRow(`${name}: sorting 1,000 by size`, 5, {
    ours: job(`${OURS}/1000/`, 'th[http-equiv=content-length]:is(.ascending, .descending)',
      'document.querySelector("th[http-equiv=content-length] a").click()'),
    stock: job(`${STOCK}/1000/?C=S`, 'td a'),
  });
  await printRow(`${name}: explorer on 50,000`, 3, {
    ours: job(`${OURS}/50000/?F=explore`, 'td[http-equiv=url] a'),
    'our page': job(`${OURS}/50000/`, 'td a'),
  });
  for (const kilobytes of [10, 5000]) {
    await printRow(`${name}: viewer on ${kilobytes.toLocaleString('en')} KB of text`, 3, {
      ours: job(`${OURS}/logs/`, '.viewer [data-line]', `location.hash = '?view=${kilobytes}.txt'`),
      'the file itself': job(`${STOCK}/logs/${kilobytes}.txt`, 'pre'),
    });
  }
  for (const files of [10, 1000]) {
    const download = () => visitAfresh(browser, `${OURS}/download-${files}/`, async (page) => {
      await page.evaluate(() => delete window.showSaveFilePicker);
      await page.evaluate((button) => { window.button = button; }, await reach(page, 'Download'));
      return page.evaluate(timeInPage, '.download-panel .note[data-icon=success]', 'window.button.click()');
    }, OPTIONS);
    await printRow(`${name}: Download of ${files.toLocaleString('en')} files`, 3, { ours: download }, `/download-${files}/`);
  }
  await browser.close();
}
