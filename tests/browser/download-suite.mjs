import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { after, before, describe, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { inScratch } from './archives.mjs';
import { BROWSERS, visit } from './support.mjs';

const near = (path) => fileURLToPath(new URL(path, import.meta.url));

async function startServers(script) {
  const options = { env: { ...process.env, PYTHONPATH: near('..') }, stdio: ['pipe', 'pipe', 'inherit'] };
  const child = spawn(near('../../target/venv/bin/python'), [near(script)], options);
  const exit = once(child, 'exit');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const order = (word) => child.stdin.write(`${word}\n`) && lines.next();
  return {
    ...JSON.parse((await lines.next()).value),
    async whileGone(action) {
      await order('stop');
      await action().finally(() => order('start'));
    },
    async end() {
      child.stdin.end();
      assert.deepEqual(await exit, [0, null], 'unexpected lines in a log');
    },
  };
}

/** Like `inEachBrowser`, but each visit has storage and a folder for downloads of its own: `page.downloads`. */
export function withFreshProfiles(title, define, script = 'serve_downloads.py') {
  describe(title, () => {
    const site = {};
    before(async () => Object.assign(site, await startServers(script)));
    after(() => site.end());

    for (const name of ['chromium', 'firefox'].filter((known) => (process.env.BROWSER_NAME ?? known) === known)) {
      describe(name, () => {
        const running = {};
        before(async () => { running.browser = await BROWSERS[name](); });
        after(() => running.browser.close());
        const open = (path, action, options) => inScratch(async (downloads) => {
          const downloadBehavior = { policy: 'allow', downloadPath: downloads };
          const profile = await running.browser.createBrowserContext({ downloadBehavior });
          const url = path.startsWith('/') ? site.ours + path : path;
          await visit(profile, url, (page, requests) => action(Object.assign(page, { downloads }), requests), options)
            .finally(() => profile.close());
        });
        define({ site, open, itInChromium: name === 'chromium' ? it : () => {} });
      });
    }
  });
}

const buttonNamed = (label) => `xpath/.//*[local-name()="button" and .="${label}" and not(ancestor-or-self::*[@hidden])]`;

export const press = async (page, label) => (await page.waitForSelector(buttonNamed(label))).click();

export const hasButton = async (page, label) => await page.$(buttonNamed(label)) !== null;
