// A folder of which only the entries near the window are on the page.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertAccessible, eventually } from './support/assertions.mjs';
import { clickHeading, serverNames } from './support/listing.mjs';
import { copied, pressWith, texts } from './support/page.mjs';
import { blocking, inWindowOf } from './support/prepare.mjs';
import { inEachBrowser } from './support/suite.mjs';

const ITEMS = '#indexlist [aria-rowindex]:has(td a):not([data-parent]), [aria-posinset]';

/** Each is its position and its name. */
const inWindow = (page) => page.$$eval(ITEMS, (items) => items
  .filter((item) => item.getBoundingClientRect().bottom > 0 && item.getBoundingClientRect().top < innerHeight)
  .map((item) => {
    const above = item.ariaPosInSet ? 0 : document.querySelectorAll('thead tr, [data-parent]').length;
    return [(item.ariaPosInSet ?? item.ariaRowIndex) - 1 - above, item.querySelector('a').textContent];
  }));

const scroll = (page, share, pixels = 0) => page.evaluate(async (...[by, more]) => {
  const scroller = document.documentElement;
  // As with a visitor, this ends the last jump, which takes some frames.
  scroller.dispatchEvent(new WheelEvent('wheel'));
  scroller.scrollTop = (by === null ? scroller.scrollTop : scroller.scrollHeight * by) + more;
  for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
}, share, pixels);

async function assertSteadyUpwards(page) {
  for (let step = 0; step < 14; step++) {
    const link = await page.$(`a[href$="${(await inWindow(page))[0][1]}"]`);
    const top = () => link.evaluate((element) => element.getBoundingClientRect().top);
    const before = await top();
    await scroll(page, null, -400);
    assert.ok(Math.abs(await top() - before - 400) < 2, `step ${step}`);
  }
}

async function assertRightEntriesAnywhere(page, names) {
  for (const share of [0.5, 0.8, 0.1, 0]) {
    await scroll(page, share);
    const shown = await inWindow(page);
    const [[first]] = shown;
    assert.ok(shown.length > 7 && Math.abs(first / names.length - share) < 0.1, `${shown.length} from ${first}`);
    assert.deepEqual(shown, names.slice(first, first + shown.length).map((name, at) => [first + at, name]));
    assert.ok((await page.$$(ITEMS)).length < 400);
  }
}

async function assertGoesToEndAndCopiesAll(page, names) {
  for (const key of ['/', 'ArrowDown', 'End']) await page.keyboard.press(key);
  await eventually(async () => (await inWindow(page)).at(-1), [names.length - 1, names.at(-1)]);
  await page.evaluate(() => getSelection().selectAllChildren(document.body));
  const lines = (await copied(page)).split('\n').map((line) => line.split('\t')[0]);
  assert.deepEqual(lines.filter((line) => /^(p\d+\.svg|README\.md)$/.test(line)), names);
}

inEachBrowser('a large folder', { site: 'large' }, ({ site, open, itInChromium }) => {
  for (const [view, width, test = it] of [
    ['', 360], ['?F=xml', 1200], ['#grid', 700],
    ['', 1200, itInChromium], ['?F=0', 1200, itInChromium], ['?F=explore', 1200, itInChromium],
  ]) {
    // One visit does all three, since loading the page is what takes time.
    test(`scrolls steadily, shows the right entries and copies all: /${view} at ${width}`, () =>
      open(`/large/${view}`, async (page) => {
        const names = await serverNames(`${site.ours}/large/`);
        await page.waitForSelector(ITEMS);
        await scroll(page, 0.6);
        await assertSteadyUpwards(page);
        await assertRightEntriesAnywhere(page, names);
        await assertAccessible(page);
        await assertGoesToEndAndCopiesAll(page, names);
      }, { prepare: inWindowOf(width, 700) }));
  }

  it('sorts, filters and selects all of it, and tells a screen reader the count', () => open('/large/', async (page) => {
    const rowCount = () => page.$eval('table', (table) => table.ariaRowCount - 2);
    await page.waitForSelector('td input');
    assert.equal(await rowCount(), 5201);
    await clickHeading(page, 'content-length');
    await clickHeading(page, 'content-length');
    const sorted = await serverNames(`${site.ours}/large/?C=S;O=D`);
    assert.deepEqual((await inWindow(page)).slice(0, 9).map(([, name]) => name), sorted.slice(0, 9));
    await page.click('th input');
    await scroll(page, 0.5);
    assert.equal(await page.$('td input:not(:checked)'), null);
    await pressWith(page, 'Control', 'f');
    await page.keyboard.type('p51?7*');
    await eventually(async () => (await texts(page, 'td a')).slice(1), sorted.filter((name) => /^p51.7/.test(name)));
    assert.equal(await rowCount(), 10);
  }));

  it('knows Ctrl+F with Caps Lock, and on a Russian keyboard', () => open('/large/', async (page) => {
    await page.waitForSelector('td input');
    for (const key of ['F', 'а']) {
      await page.evaluate((typed) => {
        document.activeElement.blur();
        document.body.dispatchEvent(
          new KeyboardEvent('keydown', { key: typed, code: 'KeyF', ctrlKey: true, bubbles: true }));
      }, key);
      assert.equal(await page.evaluate(() => document.activeElement.type), 'search', key);
    }
  }));

  it('scrolls steadily, and to either end, where rows differ in height', () => open('/uneven/', async (page) => {
    const isAt = (position) => eventually(async () => (await inWindow(page)).some(([at]) => at === position), true);
    await page.waitForSelector('td input');
    await page.keyboard.press('End');
    await isAt(5099);
    await assertSteadyUpwards(page);
    await page.keyboard.press('Home');
    await isAt(0);
  }, { prepare: inWindowOf(400, 700) }));

  for (const [start, keys] of [['the page', ['End']], ['a row', ['/', 'ArrowDown', 'End']]]) {
    it(`lets the visitor scroll at once after End on ${start}, with slow frames`, () => open('/uneven/', async (page) => {
      await page.waitForSelector('td input');
      await page.evaluate(() => { window.requestAnimationFrame = (callback) => setTimeout(callback, 200); });
      for (const key of keys) await page.keyboard.press(key);
      const isAtEnd = async () => (await inWindow(page)).some(([at]) => at === 5099);
      await eventually(isAtEnd, true);
      await scroll(page, null, -400);
      assert.equal(await isAtEnd(), false);
    }));
  }

  it('leaves every row of an ordinary folder to the browser\'s Find', () => open('/long/', async (page) => {
    const last = (await serverNames(`${site.ours}/long/`)).at(-1);
    await eventually(() => page.evaluate((name) => window.find(name), last), true);
  }));

  itInChromium('prints every row', () => open('/large/', async (page) => {
    await page.waitForSelector('td input');
    await page.evaluate(() => addEventListener('beforeprint', () => {
      window.printed = document.querySelectorAll('td[http-equiv=url]').length - 1;
    }));
    await page.pdf({ pageRanges: '1', timeout: 120_000 });
    assert.equal(await page.evaluate(() => window.printed), 5201);
    await eventually(async () => (await page.$$(ITEMS)).length < 400, true);
  }));

  itInChromium('shows its first rows while its script is late, and then no blank pictures', () =>
    open('/first/a.txt', async (page) => {
      let release;
      const held = new Promise((resolve) => { release = resolve; });
      await page.setRequestInterception(true);
      page.on('request', async (request) => {
        if (request.url().includes('listing.js')) await held;
        await request.continue();
      });
      const loaded = page.goto(`${site.ours}/large/`);
      await page.waitForSelector('td[http-equiv=url] a', { visible: true });
      assert.ok((await page.$$('td[class^=icon-] > img')).length > 50);
      release();
      await loaded;
      await page.waitForSelector(ITEMS);
      assert.deepEqual(await page.$$('td[class^=icon-] > img'), []);
    }));

  itInChromium('is whole if its script cannot be loaded', () => open('/large/', async (page) => {
    await eventually(async () => (await texts(page, 'td[http-equiv=url]')).length, 5202);
  }, { allowedErrors: /Failed to load|could not be loaded/, prepare: blocking('listing.js') }));
});
