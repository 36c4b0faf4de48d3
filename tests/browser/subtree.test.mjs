// The explorer's sums, and the explorer on a disk.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { inEachBrowser } from './suite.mjs';
import { assertAccessible, assertFitsPhone, clickHeading, eventually, leave, shownNames, texts } from './support.mjs';

const status = async (page) => (await texts(page, '[role=status]'))[0];
const press = async (page, label) => (await page.waitForSelector(`xpath/.//button[.="${label}" and not(@hidden)]`)).click();
const sizes = (page) => page.$$eval('tbody tr', (rows) => rows.map((row) =>
  `${row.querySelector('a').textContent} ${row.querySelector('[http-equiv=content-length]').textContent}`));
const REFUSALS = { allowedErrors: /status of 403/ };

inEachBrowser('subtrees', ({ site, open }) => {
  it('adds up folders on request, and marks what is incomplete', () => open('/sums/?F=explore', async (page, requests) => {
    await eventually(() => status(page), /^6 folders/);
    assert.deepEqual(requests.filter((url) => /\/sums\/\w|subtree/.test(url)), []);
    await press(page, 'Folder sizes');
    await eventually(() => status(page), 'With subfolders: ≥ 12K. 2 folders could not be read.');
    assert.deepEqual(await sizes(page), ['a/ 10K', 'b/ 5', 'c/ ≥ 2.0K', 'd/ ≥ 0', 'empty/ 0', 'own/ ≥ 0', 'top.bin 100']);
    assert.deepEqual(await page.$$eval('td[http-equiv=content-length]', (cells) => [cells[0].title, cells[2].title]),
      ['10,240 bytes', 'At least 2,048 bytes. Not all could be added up.']);
    await clickHeading(page, 'content-length');
    assert.deepEqual((await shownNames(page)).slice(-4), ['b/', 'top.bin', 'c/', 'a/']);
    await assertAccessible(page);
    await assertFitsPhone(page);
    await page.click('main a[href$="a/"]');
    await eventually(async () => (await sizes(page)).filter((line) => line.includes('/')), ['back/ -', 'deep/ 7.1K']);
    await press(page, 'Folder sizes');
    await eventually(() => status(page), 'With subfolders: 10K.');
  }, REFUSALS));

  it('marks the sums that were cancelled', () => open('/sums/?F=explore', async (page) => {
    await eventually(() => status(page), /^6 folders/);
    await page.evaluate(() => {
      const { fetch } = window;
      window.fetch = (url, options) => (url.endsWith('/deep/') ? new Promise(() => {}) : fetch(url, options));
    });
    await press(page, 'Folder sizes');
    
    await page.waitForNetworkIdle();
    await press(page, 'Cancel');
    assert.match(await status(page), /≥ .*Cancelled\.$/);
    assert.deepEqual((await sizes(page)).slice(0, 2), ['a/ ≥ 2.9K', 'b/ 5']);
  }, REFUSALS));

  it('explores, searches and adds up generated pages from file://', () => open(`${site.static}/index.html`, async (page) => {
    await leave(page, () => page.click('.toolbar a'));
    await (await page.waitForSelector('[title="a #?%"] bdi')).click();
    await eventually(() => shownNames(page), ['é.txt']);
    assert.equal(await page.$eval('td a', (link) => link.href), `${site.static}/a%20%23%3F%25/%C3%A9.txt`);
    assert.deepEqual(await texts(page, '.toolbar button:not([hidden])'), ['Search']);
    await page.evaluate(() => history.back());
    await press(page, 'Folder sizes');
    await eventually(async () => (await sizes(page)).includes('a/ 10K'), true);
    await page.keyboard.type('/two\n');
    await eventually(() => status(page), /^1 result in .* 2 folders could not be read\./);
    await page.reload();
    await eventually(() => shownNames(page), ['a/deep/two']);
    await assertAccessible(page);
    await page.click('[title=own] bdi');
    await eventually(() => texts(page, '[role=alert]'), ['This folder has no page that can be read from here. Open own']);
  }, { allowedErrors: /ERR_FILE_NOT_FOUND|navigat|insecure/i }));

  it('leaves the table most of a window at 200%', () => open('/sums/?F=explore', async (page) => {
    await page.waitForSelector('td a');
    assert.ok(await page.$eval('main', (main) => main.clientHeight > 0.75 * innerHeight));
    await assertAccessible(page);
  }, { prepare: (page) => page.setViewport({ width: 640, height: 330 }) }));
}, ['chromium', 'firefox'], 'large');
