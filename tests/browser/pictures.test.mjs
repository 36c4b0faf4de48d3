import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { before, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { inEachBrowser } from './suite.mjs';
import { assertAccessible, assertFitsPhone, eventually, leave, texts } from './support.mjs';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const FAILED_LOAD = /Failed to load resource/;
const ODD_NAME = '1 <b>&#?%.jpg';

const pressGrid = (page) => page.click('.toolbar button[aria-pressed]');

/** The width of each card's picture, or 0 for an icon. */
const faces = (page) => page.$$eval('.gallery a', (links) =>
  Object.fromEntries(links.map((link) => [link.textContent, link.querySelector('img')?.naturalWidth ?? 0])));

const card = async (page, name, part) => {
  await eventually(async () => name in await faces(page), true);
  return (await page.$$(`.gallery ${part}`))[(await texts(page, '.gallery a')).indexOf(name)];
};

const focusRow = (page, name) => page.$$eval('.listing a', (links, wanted) =>
  links.find((link) => link.textContent === wanted).focus(), name);

const focused = (page) => page.evaluate(() => document.activeElement.textContent);

/** What the viewer shows once it has loaded, or null if it is closed. */
const viewed = (page) => page.evaluate(() => {
  const viewer = document.querySelector('.viewer[open]');
  const content = viewer?.querySelector('.stage > *');
  const shown = content?.naturalWidth ?? content?.videoWidth ?? content?.duration ?? content?.textContent;
  return viewer && [viewer.querySelector('a').textContent, shown ?? '', viewer.querySelector('p').textContent];
});

/** A proxy that shows `intercept` each request for a thumbnail, and passes it on unless that returns true. */
async function withThumbnailProxy(origin, intercept, action) {
  const proxy = createServer((request, response) => {
    if (request.url.endsWith('?thumbnail') && intercept(request.url, response)) return;
    forward(origin + request.url, { headers: request.headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers))).end();
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  try {
    await action(`http://127.0.0.1:${proxy.address().port}`);
  } finally {
    proxy.closeAllConnections();
    proxy.close();
  }
}

/** A proxy that never answers for a thumbnail, and knows which ones the browser still waits for. */
function withStalledThumbnails(origin, action) {
  const waiting = new Set();
  const stall = (url, response) => {
    const name = /p\d+/.exec(url)[0];
    waiting.add(name);
    response.on('close', () => waiting.delete(name));
    return true;
  };
  return withThumbnailProxy(origin, stall, (proxy) => action(proxy, () => [...waiting].sort()));
}

inEachBrowser('pictures', ({ site, open, itInChromium }) => {
  before(() => existsSync(`${site.root}/album`) || execFileSync(beside('../../target/venv/bin/python'),
    [beside('build_album.py'), `${site.root}/album`], { env: { ...process.env, PYTHONPATH: beside('..') } }));

  const WITH_THUMBNAILS = { 'a #1&?.jpg': 400, 'big.jpg': 400, 'broken.jpg': 0, 'claims.png': 0, 'sub/': 0 };
  const WITHOUT = { ...WITH_THUMBNAILS, 'a #1&?.jpg': 600, 'big.jpg': 0 };
  const wholeFiles = (requests) => requests.filter((url) => /\.(jpg|png)$/.test(url) && !url.includes('.thumbnails/'));

  for (const [where, url] of Object.entries({
    'the module': () => '/album/on/',
    'a proxy': () => `${site.proxied}/album/on/`,
    'the explorer': () => '/album/?F=explore#/on/',
    'a static host': () => '/album/static/',
    'the disk': () => `file://${site.root}/album/static/index.html`,
  })) {
    it(`shows thumbnails, and icons for bad pictures, from ${where}`, () => open(url(), async (page, requests) => {
      await page.waitForSelector('.toolbar button[aria-pressed]', { visible: true });
      await pressGrid(page);
      await eventually(() => faces(page), WITH_THUMBNAILS);
      assert.deepEqual(wholeFiles(requests), []);
      await (await card(page, 'big.jpg', '.face')).click();
      await eventually(() => viewed(page), ['big.jpg', 600, '']);
      await page.reload();
      await eventually(() => viewed(page), ['big.jpg', 600, '']);
    }, { allowedErrors: FAILED_LOAD }));
  }

  it('loads only small pictures where there are no thumbnails', () => open('/album/off/#grid', async (page, requests) => {
    await eventually(() => faces(page), WITHOUT);
    assert.deepEqual(requests.filter((url) => /big|thumbnail/.test(url)), []);
  }));

  it('asks for the sizes that a listing lacks', () => open('/album/sizeless/', async (page) => {
    const methods = [];
    page.on('response', (response) => response.url().endsWith('big.jpg') && methods.push(response.request().method()));
    await pressGrid(page);
    await eventually(async () => [await faces(page), methods], [WITHOUT, ['HEAD']]);
  }));

  it('cancels what leaves the view', () => withStalledThumbnails(site.ours, (proxy, waiting) =>
    open(`${proxy}/album/many/`, async (page) => {
      await pressGrid(page);
      await eventually(waiting, ['p000', 'p001', 'p002', 'p003']);
      await page.$eval('.gallery li:last-child', (last) => last.scrollIntoView());
      await eventually(() => waiting().map((name) => name > 'p080'), [true, true, true, true]);
      await pressGrid(page);
      await eventually(waiting, []);
    })));

  it('asks first for what is in view', () => withStalledThumbnails(site.ours, (proxy, waiting) =>
    open(`${proxy}/album/many/`, async (page) => {
      await pressGrid(page);
      await eventually(() => waiting().length, 4);
      await page.$eval('.gallery li:nth-child(90)', (middle) => middle.scrollIntoView());
      const inView = await page.$$eval('.gallery li', (cards) => cards
        .filter((one) => one.getBoundingClientRect().bottom >= 0 && one.getBoundingClientRect().top <= innerHeight)
        .map((one) => one.textContent.slice(0, 4)));
      await eventually(() => waiting().map((name) => inView.includes(name)), [true, true, true, true]);
    })));

  it('tries again while the server is busy, and not for a bad picture', () => {
    const asked = {};
    const isBusyThrice = (url, response) => {
      asked[url] = (asked[url] ?? 0) + 1;
      return asked[url] <= 3 && response.writeHead(503, { 'Retry-After': '1' }).end();
    };
    return withThumbnailProxy(site.ours, isBusyThrice, (proxy) => open(`${proxy}/album/on/#grid`, async (page) => {
      await eventually(() => faces(page), WITH_THUMBNAILS);
      await eventually(() => Object.values(asked), [4, 4, 4, 4]);
    }, { allowedErrors: FAILED_LOAD }));
  });

  it('keeps the chosen view from folder to folder', () => open('/album/off/', async (page) => {
    await pressGrid(page);
    await page.goto(`${site.ours}/album/texts/`);
    assert.deepEqual(await faces(page), {});
    await page.goto(`${site.ours}/album/mixed/`);
    assert.ok('4.zip' in await faces(page));
    await pressGrid(page);
    await page.goto(`${site.ours}/album/off/`);
    assert.deepEqual(await faces(page), {});
  }));

  it('goes through pictures, video, audio and text, and runs none', () => open('/album/mixed/', async (page, requests) => {
    assert.deepEqual(requests.filter((url) => url.includes('viewer')), []);
    await focusRow(page, ODD_NAME);
    await page.keyboard.press('v');
    const files = [[ODD_NAME, 600], ['2.webm', 160], ['3.wav', 60],
      ['5.html', '<h1>Title</h1><script>alert(\'ran\')</script>'], ['6.svg', 40], ['6.svg', 40]];
    for (const file of files) {
      await eventually(() => viewed(page), [...file, '']);
      await page.keyboard.press('ArrowRight');
    }
    assert.deepEqual(await texts(page, '.viewer .title span'), ['5 of 5']);
    await page.click('.viewer .previous');
    await eventually(async () => (await viewed(page))[0], '5.html');
    await assertAccessible(page);
    await page.keyboard.press('Escape');
    await eventually(async () => [await viewed(page), await focused(page)], [null, '5.html']);
    await eventually(() => page.evaluate(() => location.href), `${site.ours}/album/mixed/`);
  }));

  it('has a URL to share, and one step in the history', () => open('/album/mixed/#grid', async (page) => {
    await (await card(page, '2.webm', '.face')).click();
    await eventually(() => viewed(page), ['2.webm', 160, '']);
    const player = await page.$('video');
    await page.keyboard.press('ArrowLeft');
    await eventually(() => viewed(page), [ODD_NAME, 600, '']);
    assert.deepEqual(await player.evaluate((video) => [video.paused, video.readyState]), [true, 0]);
    const shared = await page.evaluate(() => location.href);
    await page.evaluate(() => history.back());
    await eventually(async () => [await viewed(page), await focused(page)], [null, ODD_NAME]);
    await page.evaluate(() => history.forward());
    await eventually(() => viewed(page), [ODD_NAME, 600, '']);

    await open(shared, async (other) => {
      await eventually(() => viewed(other), [ODD_NAME, 600, '']);
      await assertFitsPhone(other);
      await other.click('.viewer .close');
      await eventually(() => other.evaluate(() => location.href), `${site.ours}/album/mixed/#grid`);
    });
  }));

  it('opens a card by Enter, and pauses by Space', () => open('/album/mixed/#grid', async (page) => {
    const isPaused = () => page.$eval('video', (video) => video.paused);
    await (await card(page, '2.webm', 'a')).press('Enter');
    await eventually(() => viewed(page), ['2.webm', 160, '']);
    await page.$eval('video', (video) => Object.assign(video, { loop: true }).play());
    for (const expected of [true, false]) {
      await page.keyboard.press(' ');
      await eventually(isPaused, expected);
    }
  }));

  it('opens only what the listing shows', () => open('/album/mixed/#?view=../off/big.jpg', async (page, requests) => {
    await focusRow(page, '4.zip');
    await page.keyboard.press('v');
    await page.keyboard.type('/v');
    assert.equal(await viewed(page), null);
    assert.deepEqual(requests.filter((url) => /viewer|\/off\/big.jpg$/.test(url.split('#')[0])), []);
  }));

  it('follows a plain click on a name', () => open('/album/off/#grid', async (page) => {
    const name = await card(page, 'big.jpg', '.name');
    await leave(page, () => name.click());
    assert.equal(page.url(), `${site.ours}/album/off/big.jpg`);
  }, { allowedErrors: /Content.Security.Policy/ }));

  it('steps through what the filter leaves', () => open('/album/many/', async (page) => {
    await page.keyboard.type('/49');
    await focusRow(page, 'p049.jpg');
    await page.keyboard.press('v');
    await eventually(() => viewed(page), ['p049.jpg', 600, '']);
    await page.click('.viewer .next');
    await eventually(() => viewed(page), ['p149.jpg', 600, '']);
  }));

  it('opens a search result', () => open('/album/on/?F=explore#/?q=inner&view=sub/inner.jpg', async (page) => {
    await eventually(() => viewed(page), ['sub/inner.jpg', 600, '']);
    await page.keyboard.press('Escape');
    await pressGrid(page);
    await eventually(() => faces(page), { 'sub/inner.jpg': 400 });
  }));

  it('reads text in its encoding, and only its start', () => open('/album/texts/', async (page) => {
    const CANNOT = ['', 'This file cannot be shown here.'];
    for (const [name, expected] of Object.entries({
      README: ['Grüße\n\tindented', ''],
      'legacy.txt': ['Grüße', ''],
      'wide.txt': ['Grüße', ''],
      'russian.koi.txt': ['Привет', ''],
      'long.log': ['語'.repeat(Math.floor(256 * 1024 / 3)), 'Only the first 256K are shown.'],
      binary: CANNOT,
      'moved.txt': CANNOT,
    })) {
      await page.evaluate((file) => { location.hash = `?view=${file}`; }, name);
      await eventually(() => viewed(page), [name, ...expected]);
    }
  }, { allowedErrors: FAILED_LOAD }));

  itInChromium('steps on a swipe sideways', () => open('/album/many/#?view=p001.jpg', async (page) => {
    async function swipe(across, down, expected) {
      await page.touchscreen.touchStart(180, 300);
      await page.touchscreen.touchMove(180 + across, 300 + down);
      await page.touchscreen.touchEnd();
      await eventually(() => viewed(page), [expected, 600, '']);
    }
    await eventually(() => viewed(page), ['p001.jpg', 600, '']);
    await swipe(-120, 10, 'p002.jpg');
    await swipe(-60, 200, 'p002.jpg');
    await swipe(120, 0, 'p001.jpg');
  }, { prepare: (page) => page.setViewport({ width: 360, height: 700, hasTouch: true }) }));

  itInChromium('follows the link if the viewer cannot be loaded', () => open('/album/off/#grid', async (page) => {
    await page.setRequestInterception(true);
    page.on('request', (request) => (request.url().includes('viewer.js') ? request.abort() : request.continue()));
    await eventually(() => faces(page), WITHOUT);
    await (await card(page, 'big.jpg', '.face')).click();
    await eventually(() => page.url(), `${site.ours}/album/off/big.jpg`);
  }, { allowedErrors: /Failed to load resource|Content.Security.Policy/ }));
}, ['chromium', 'firefox']);
