// Starts the browsers that Puppeteer drives.
import puppeteer from 'puppeteer-core';
import { run } from './project.mjs';

const onPath = (name) => run('sh', '-c', `command -v ${name}`).trim();
const env = { ...process.env, TZ: 'Asia/Kolkata' };

const chromium = (options, ...args) => puppeteer.launch({
  ...options,
  executablePath: onPath('chromium'),
  env,
  args: [
    '--disable-quic', '--disable-component-update', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ...(process.getuid() === 0 ? ['--no-sandbox'] : []), ...args,
  ],
});

/** Each takes further options for Puppeteer. */
export const BROWSERS = {
  chromium: (options) => chromium(options, '--enable-blink-features=XSLT'),
  'chromium without XSLT': (options) => chromium(options, '--disable-blink-features=XSLT'),
  firefox: (options) => puppeteer.launch({ ...options, browser: 'firefox', executablePath: onPath('firefox-esr'), env }),
};
