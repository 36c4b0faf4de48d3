import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import puppeteer from 'puppeteer-core';

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const onPath = (name) => execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).trim();
const env = { ...process.env, TZ: 'Asia/Kolkata' };

const chromium = (...args) => puppeteer.launch({
  executablePath: onPath('chromium'),
  env,
  args: [
    '--disable-quic', '--disable-component-update', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ...(process.getuid() === 0 ? ['--no-sandbox'] : []), ...args,
  ],
});

export const BROWSERS = {
  chromium: () => chromium('--enable-blink-features=XSLT'),
  'chromium without XSLT': () => chromium('--disable-blink-features=XSLT'),
  firefox: () => puppeteer.launch({ browser: 'firefox', executablePath: onPath('firefox-esr'), env }),
};

export async function startSite(...args) {
  const child = spawn(inProject('target/venv/bin/python'), [inProject('tests/browser/serve_site.py'), ...args], {
    env: { ...process.env, PYTHONPATH: inProject('tests') },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exit = once(child, 'exit');
  for await (const line of createInterface(child.stdout)) {
    const stop = async () => {
      child.stdin.end();
      assert.equal((await exit)[0], 0, 'the servers\' logs are clean');
    };
    return { ...JSON.parse(line), stop };
  }
  throw new Error('the site did not start');
}

/** Runs `action` on a new page. It fails on a console error, a dialog or a request to another origin. */
export async function visit(browser, url, action, { prepare, allowedErrors = /^$/ } = {}) {
  const page = await browser.newPage();
  // Puppeteer's own takes round trips for each element, and so many seconds for a long listing.
  page.$$eval = (selector, read, ...values) =>
    page.evaluate(`(${read})([...document.querySelectorAll(${JSON.stringify(selector)})], ...${JSON.stringify(values)})`);
  const problems = [];
  const requests = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on('dialog', (dialog) => problems.push('dialog') && dialog.dismiss());
  const isFirefox = /firefox/i.test(await page.browser().version());
  page.on('request', (request) => {
    // Firefox at times reports a second use of a cached icon as a request.
    const isRepeatedIcon = isFirefox && request.url().endsWith('.svg') && requests.includes(request.url());
    if (!request.url().startsWith('data:') && !isRepeatedIcon) requests.push(request.url());
  });
  try {
    await page.setViewport({ width: 1200, height: 800 });
    await prepare?.(page);
    await page.goto(url);
    const result = await action(page, requests);
    assert.deepEqual(problems.filter((problem) => !allowedErrors.test(problem)), []);
    assert.deepEqual(requests.filter((request) => new URL(request).origin !== new URL(url).origin), []);
    return result;
  } finally {
    // The next visit starts without this one's order and view.
    await page.evaluate(() => localStorage.clear()).catch(() => {});
    await page.close();
  }
}

export const texts = (page, selector) => page.$$eval(selector, (found) => found.map((element) => element.textContent));

export const shownNames = async (page) =>
  (await texts(page, 'td[http-equiv=url], li[http-equiv=url]')).filter((name) => name !== 'Parent Directory');

export const listed = async (url) => (await fetch(url, { headers: { Accept: 'application/json' } })).json();

export const serverNames = async (url) =>
  (await listed(url)).map(({ name, type }) => name + (type === 'directory' ? '/' : ''));

/** Waits for the page that `action` leads to. Unlike `waitForNavigation`, it takes no change of the history for one. */
export async function leave(page, action) {
  const loaded = new Promise((resolve) => page.once('load', resolve));
  await action();
  await loaded;
}

export const clickHeading = (page, column) => page.click(`th[http-equiv=${column}] a`);

/** Retries an assertion about something that happens in the background. */
export async function eventually(read, expected) {
  const holds = (value) => (expected instanceof RegExp ? assert.match : assert.deepEqual)(value, expected);
  for (const deadline = Date.now() + 30_000; ; await new Promise((resolve) => setTimeout(resolve, 20))) {
    try {
      return holds(await read());
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export async function assertAccessible(page) {
  await page.evaluate(readFileSync(inProject('node_modules/axe-core/axe.min.js'), 'utf8'));
  const findings = await page.evaluate(async () => (await window.axe.run({ preload: false })).violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`));
  assert.deepEqual(findings, []);
}

export async function assertFitsPhone(page) {
  await page.setViewport({ width: 360, height: 700 });
  await eventually(() => page.evaluate(() => [...document.querySelectorAll('body *')]
    .filter((element) => element.getBoundingClientRect().right > 360.5).map((element) => element.outerHTML)), []);
}

/** So that Back loads the page anew, as it does once the browser has dropped it. */
export const withoutPageCache = (page) => page.evaluateOnNewDocument(() => {
  addEventListener('unload', () => {});
  addEventListener('pageshow', (event) => event.persisted && location.reload());
});

export const back = (page) => page.evaluate(() => { setTimeout(() => history.back()); });

/** Copies with the keys, and gives what a paste then brings. */
export async function copied(page) {
  await page.keyboard.down('Control');
  await page.keyboard.press('c');
  await page.evaluate(() => document.body.appendChild(document.createElement('textarea')).focus());
  await page.keyboard.press('v');
  await page.keyboard.up('Control');
  await eventually(() => page.$eval('textarea', (area) => area.value), /./);
  return page.$eval('textarea', (area) => area.parentNode.removeChild(area).value);
}
