import { after, before, describe, it } from 'node:test';
import { BROWSERS, startSite, visit } from './support.mjs';

/** Calls `define` once for each browser. Its `open(path, action)` visits the site. `BROWSER_NAME=firefox` picks one. */
export function inEachBrowser(title, define, names = Object.keys(BROWSERS), ...siteArguments) {
  describe(title, () => {
    const site = {};
    before(async () => Object.assign(site, await startSite(...siteArguments)));
    after(() => site.stop());

    for (const [name, launch] of Object.entries(BROWSERS)) {
      if (!names.includes(name) || (process.env.BROWSER_NAME ?? name) !== name) continue;
      describe(name, () => {
        let browser;
        before(async () => { browser = await launch(); });
        after(() => browser.close());
        const open = (path, action, options) =>
          visit(browser, path.startsWith('/') ? site.ours + path : path, action, options);
        // For what only Chromium's own protocol can emulate. It is defined once, not skipped elsewhere.
        const itInChromium = name === 'chromium' ? it : () => {};
        define({ site, open, itInChromium, hasXslt: name !== 'chromium without XSLT' });
      });
    }
  });
}
