// Time to the first rows, to sort and to filter, each until the frame that shows the result.
import { BROWSERS, startSite, visit } from '../tests/browser/support.mjs';

const ROUNDS = 5;
/** @param {number[]} values */
const median = (values) => Math.round(values.sort((a, b) => a - b)[values.length >> 1]);

async function measureInPage() {
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const time = async (action) => {
    await new Promise((resolve) => setTimeout(resolve, 200));
    const start = performance.now();
    action();
    await painted();
    return performance.now() - start;
  };
  const box = document.querySelector('.toolbar input');
  const times = { sort: [], filter: [] };
  await painted();
  const [navigation] = performance.getEntriesByType('navigation');
  times.firstRows = [performance.getEntriesByName('first-contentful-paint')[0].startTime];
  times.ready = [navigation.domContentLoadedEventEnd];
  for (const column of ['content-length', 'last-modified', 'url']) {
    times.sort.push(await time(() => document.querySelector(`th[http-equiv=${column}] a`).click()));
  }
  for (const text of ['p', 'pkg', 'pkg-00001', '']) {
    box.value = text;
    times.filter.push(await time(() => box.dispatchEvent(new Event('input'))));
  }
  return times;
}

const site = await startSite('bench');
console.log('\nMilliseconds in the browser\n');
console.log('| Browser | Rows | First rows | Ready for clicks | Sort | Filter |\n|---|--:|--:|--:|--:|--:|');
for (const [name, launch] of Object.entries(BROWSERS)) {
  const browser = await launch();
  for (const rows of [1000, 10_000]) {
    const rounds = [];
    while (rounds.length < ROUNDS) {
      rounds.push(await visit(browser, `${site.ours}/${rows}/`, (page) => page.evaluate(measureInPage),
        { allowedErrors: /404/ }));
    }
    const cells = ['firstRows', 'ready', 'sort', 'filter'].map((key) => median(rounds.flatMap((round) => round[key])));
    console.log(`| ${name} | ${rows.toLocaleString('en')} | ${cells.join(' | ')} |`);
  }
  await browser.close();
}
await site.stop();
