// The rules for retries, cycles and order, the manifest's reader, and the words for progress, in Node.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { COMMAND } from './support/project.mjs';
import { startServer } from './support/servers.mjs';

process.env.TZ = 'Asia/Kolkata';
Object.defineProperty(globalThis, 'navigator', { value: { languages: ['en'], language: 'en', onLine: true } });
Object.assign(globalThis, { location: new URL('http://127.0.0.1/'), window: {}, document: { currentScript: {} } });
const { Client } = await import('../../mod_src/web/entries/client.js');
const { Failure } = await import('../../mod_src/web/entries/exchange.js');
const { Folder } = await import('../../mod_src/web/entries/folders.js');
const { Manifest } = await import('../../mod_src/web/entries/manifest.js');
const { sortByScript } = await import('../../mod_src/web/entries/order.js');
const { Walk } = await import('../../mod_src/web/entries/walk.js');
const { Recent } = await import('../../mod_src/web/explorer/search.js');
const { Progress } = await import('../../mod_src/web/features/zip/progress.js');

describe('the rule for retries', () => {
  const DATED = { Date: 'Fri, 30 Jan 2015 13:27:21 GMT', 'Retry-After': 'Fri, 30 Jan 2015 13:27:28 GMT' };

  for (const [status, headers, expected] of [
    [404, {}, []],
    [501, {}, []],
    [503, {}, [250, 500, 1000, 2000, 4000]],
    [503, { 'Retry-After': 'soon' }, [250, 500, 1000, 2000, 4000]],
    [429, { 'Retry-After': '3' }, [3000, 3000, 3000, 3000, 4000]],
    [429, DATED, [7000, 7000, 7000, 7000, 7000]],
    [429, { ...DATED, 'Retry-After': 'Fri Jan 30 13:27:28 2015' }, [7000, 7000, 7000, 7000, 7000]],
    [429, { ...DATED, 'Retry-After': 'Friday, 30-Jan-15 13:27:28 GMT' }, [7000, 7000, 7000, 7000, 7000]],
    [429, { 'Retry-After': '121' }, []],
  ]) {
    it(`${status} ${JSON.stringify(headers)}`, async (test) => {
      const times = [];
      let now = 0;
      test.mock.method(Date, 'now', () => now);
      test.mock.method(globalThis, 'fetch', async () => times.push(now) && new Response('', { status, headers }));
      const client = new Client({ signal: new AbortController().signal, home: '/' });
      client.pause = async (milliseconds) => { now += milliseconds; };
      await client.retrying(() => client.send('/file')).catch((error) => assert.equal(error.status, status));
      assert.deepEqual(times.slice(1).map((time, position) => time - times[position]), expected);
    });
  }

  it('repeats a transfer that broke off at once, and then with pauses', async (test) => {
    const pauses = [];
    test.mock.method(globalThis, 'fetch', async () => new Response(new ReadableStream({ pull: (body) => body.error() })));
    const client = new Client({ signal: new AbortController().signal, home: '/' });
    client.pause = async (milliseconds) => pauses.push(milliseconds);
    await assert.rejects(client.retrying(async () => (await client.send('/file')).bytes()), /broke off/);
    assert.deepEqual(pauses, [0, 500, 1000, 2000, 4000]);
  });

  it('sends fewer requests at once to a busy server, and more again as it answers', async (test) => {
    let [now, underWay] = [0, 0];
    const counts = [];
    test.mock.method(Date, 'now', () => now);
    test.mock.method(globalThis, 'fetch', async () => {
      const isFirst = counts.push(++underWay) === 1;
      await new Promise(setImmediate);
      underWay--;
      return new Response('', { status: isFirst ? 429 : 200 });
    });
    const client = new Client({ signal: new AbortController().signal, home: '/' });
    client.pause = async (milliseconds) => { now += milliseconds; };
    await Promise.all(Array.from({ length: 80 }, () => client.retrying(() => client.send('/file'))));
    assert.deepEqual([counts.slice(5, 15), counts.slice(-20)].map((part) => Math.max(...part)), [2, 4]);
  });
});

it('the scripts try as often as the command, and go as deep', async () => {
  const STATUSES = [403, 404, 408, 429, 500, 501, 502, 503, 504, 521];
  const requests = { command: {}, scripts: {} };
  // Below /deep/, each folder has one more.
  const { origin, stop } = await startServer(({ url }, response) => {
    const [, who, kind] = url.split('/');
    requests[who][kind] = (requests[who][kind] ?? 0) + 1;
    response.writeHead(Number(kind) || 200, { 'Content-Type': 'text/html' });
    response.end(`<html xmlns:xlink="http://www.w3.org/1999/xlink"><ul xlink:type="extended"><li xlink:type="locator"
      xlink:label="member" xlink:href="a${url.length}/" http-equiv="url">a${url.length}/</li><li xlink:type="arc"
      xlink:to="member" xlink:arcrole="http://www.iana.org/assignments/relation/item"></li></ul></html>`);
  });

  await Promise.all([...STATUSES, 'deep'].map(async (kind) => {
    const client = new Client({ signal: new AbortController().signal, home: '/' });
    Object.assign(client, { pause: async () => {}, slowDown() {} });
    async function read(url) {
      const exchange = await client.retrying(() => client.send(url));
      const href = `a${url.pathname.length}/`;
      return { entries: exchange.response.ok ? [{ href, name: href, isFolder: true, keys: {} }] : [] };
    }
    const visitor = { read, visit: (folder) => folder.subfolders, skip() {} };
    await new Walk(new Folder('', new URL(`${origin}/scripts/${kind}/`)), visitor).run();
    await once(execFile(COMMAND, ['ls', '--recursive', `${origin}/command/${kind}/`]), 'close');
  }));
  stop();
  assert.deepEqual(requests.scripts, requests.command);
  assert.deepEqual([requests.command[503], requests.command.deep], [6, 32]);
});

describe('the rule for cycles', () => {
  const entry = (href, time, isLink = false) =>
    ({ href, name: href, isFolder: href.endsWith('/'), isLink, keys: { 'last-modified': time } });

  for (const [title, entries, folders, limit] of [
    ['a marked link', [entry('a/', 1, true), entry('b', 1)], 1, 'cycle'],
    ['different dates and no link', [entry('a/', 1), entry('b', 2)], 32, 'depth'],
    ['a marked link that does not lead there', [entry('a/', 1), entry('b', 2, true)], 32, 'depth'],
    ['one date and one subfolder', [entry('a/', 1), entry('b', 1)], 32, 'depth'],
    ['one date and two subfolders', [entry('a/', 1), entry('b/', 1)], 63, 'cycle'],
  ]) {
    it(`ends a listing that repeats, with ${title}`, async () => {
      const [visited, limits] = [[], new Set()];
      await new Walk(new Folder('', new URL(location)), {
        read: async () => ({ entries }),
        visit: (folder) => visited.push(folder) && folder.subfolders,
        skip: (_, reason) => limits.add(reason),
      }).run(() => {});
      assert.deepEqual([visited.length, [...limits]], [folders, [limit]]);
    });
  }
});

it('a walk reads last and alone what only ShowForbidden lists, until a prompt is declined', async () => {
  const folder = (href, isRefused) => ({ href, name: href, isFolder: true, isRefused, keys: {} });
  const listings = { '/': [folder('x/', true), folder('y/', true), folder('a/')], '/a/': [folder('b/')], '/a/b/': [] };
  const [asked, skipped] = [[], []];
  await new Walk(new Folder('', new URL(location)), {
    async read({ pathname }) {
      asked.push(pathname);
      if (!listings[pathname]) throw new Failure('refused', 1, 401);
      return { entries: listings[pathname] };
    },
    visit: ({ subfolders }) => subfolders,
    skip: ({ path }) => skipped.push(path),
  }).run();
  assert.deepEqual([asked, skipped], [['/', '/a/', '/a/b/', '/x/'], ['/x/', '/y/']]);
});

it('Recent keeps the newest of too many, wherever they lie', () => {
  const recent = new Recent(1);
  const survey = { pathOf: () => '', caveats: new Set() };
  const now = Date.now();
  for (let folder = 0; folder < 50; folder++) {
    const entries = Array.from({ length: 1000 }, (_, file) => ({ keys: { 'last-modified': now - file * 50 - folder } }));
    recent.visit({ subfolders: [] }, { entries }, survey);
  }
  recent.keepNewest(survey);
  assert.deepEqual(recent.results.map(({ keys }) => now - keys['last-modified']), [...Array(10_000).keys()]);
  assert.deepEqual([...survey.caveats], ['Only the newest 10,000 are shown.']);
});

it('the order is that of a plain comparison, for keys of any size', () => {
  const values = [undefined, -86_400_000, 0, 1, 65_535, 65_536, 2 ** 32, 5 * 2 ** 40, 5 * 2 ** 40 + 1, 2 ** 62];
  const entries = Array.from({ length: 3000 }, (_, at) =>
    ({ isFolder: at % 7 === 0, keys: { url: at * 7919 % 100_003, key: values[at * at % 97 % values.length] } }));
  const compare = ({ keys: a }, { keys: b }) => values.indexOf(a.key) - values.indexOf(b.key) || a.url - b.url;
  for (const [direction, sign, foldersFirst] of [['ascending', 1, false], ['descending', -1, true]]) {
    assert.deepEqual(sortByScript({ entries, foldersFirst }, { column: 'key', direction }),
      entries.slice().sort((a, b) => (foldersFirst && b.isFolder - a.isFolder) || sign * compare(a, b)));
  }
});

describe('the manifest', () => {
  const TOP = 'http://127.0.0.1/pub/';
  const tree = (members, attributes = 'version="1" made="2026-01-31T05:00:00+01:00"') =>
    `<?xml version="1.0"?>\n<tree ${attributes}>${members}</tree>\n<!-- a seal -->`;

  async function read(content, step = Infinity) {
    let bytes = Buffer.from(content);
    const manifest = new Manifest(new URL('manifest.xml', TOP), []);
    await manifest.read(async () => {
      const chunk = bytes.subarray(0, step);
      bytes = bytes.subarray(chunk.length);
      return chunk.length ? chunk : undefined;
    });
    return manifest;
  }

  it('is read alike however it is written, packed and cut into pieces', async () => {
    const text = `\ufeff${tree(`
      <!-- <file path="no" href="no"/> -->
      <folder href='./a:%C3%A9/' path='a:é/'
        lastMod = "2000-12-01T19:41:07Z" ></folder>
      <file path="a:é/x > &quot;&#x1F600;&#39; &amp;lt;" href="./a:%C3%A9/x:y" bytes="0" new="1"/><other/>
      <file path="up" href="../up" skipped="href"/>
      <folder path="it's/" href="it%27s/"/>
      <folder path="part/" href="part/" skipped="filter"/><file path="part/f" href="part/f"/>
      <folder path="part/whole/" href="part/whole/"/>`)}`;
    for (const content of [text, gzipSync(text)]) {
      for (const step of [1, 7, Infinity]) {
        const manifest = await read(content, step);
        const members = (path) => manifest.indexOf(new URL(TOP + path))?.entries
          .map(({ name, href, keys }) => [name, href, keys['content-length'], keys['last-modified']]);
        assert.equal(manifest.time, Date.UTC(2026, 0, 31, 4));
        assert.deepEqual(members('').slice(0, 2),
          [['a:é/', './a:%C3%A9/', undefined, 975699667000], ['it\'s/', 'it%27s/', undefined, undefined]]);
        assert.deepEqual(members('a%3a%c3%a9/'), [['x > "😀\' &lt;', './x:y', 0, undefined]]);
        assert.deepEqual(['it\'s/', 'part/', 'part/whole/', 'new/'].map(members), [[], undefined, [], undefined]);
      }
    }
  });

  const hrefs = ['../a', 'a/%2e%2E/b', '/a', 'a//b', 'a%2Fb', 'a%00', '\\\\host', 'a?b', 'http://host/a', '', 'a/'];
  for (const [title, content] of [
    ['an empty file', ''],
    ['a web page', '<!DOCTYPE html><p>Sign in'],
    ['a cut one', tree('<file path="a" href="a"/>').split('</tree>')[0]],
    ['cut gzip', gzipSync(tree('<file path="a" href="a"/>')).subarray(0, 60)],
    ['another version', tree('', 'version="2" made="2026-01-31T04:00:00Z"')],
    ['one without its time', tree('', 'version="1"')],
    ['an unknown entity', tree('<file path="&constructor;" href="a"/>')],
    ['a tag without end', tree(`<file ${'a="b" '.repeat(200_000)}`)],
    ...hrefs.map((href) => [`the href ${href}`, tree(`<file path="a" href="${href}"/>`)]),
  ]) {
    it(`refuses ${title}`, () => assert.rejects(read(content), /It is damaged/));
  }
});

describe('progress', () => {
  const MB = 2 ** 20;

  it('gives files, bytes and the time left at the latest speed', () => {
    const progress = new Progress(7, 69 * MB);
    assert.equal(progress.after(0, 0, 0).text, '0 of 7 files, 0 B of 69 MiB');
    assert.equal(progress.after(3, 18 * MB, 6000).text, '3 of 7 files, 18 MiB of 69 MiB, 17 seconds left');
    assert.equal(progress.after(3, 18 * MB, 60_000).text, '3 of 7 files, 18 MiB of 69 MiB');
    assert.equal(progress.after(3, 19 * MB, 66_000).text, '3 of 7 files, 19 MiB of 69 MiB, 5 minutes left');
  });

  it('does without sizes, and without bytes', () => {
    assert.deepEqual(new Progress(4, undefined).after(1, 1.5 * MB, 0), { share: 0.25, text: '1 of 4 files, 1.5 MiB' });
    assert.deepEqual(new Progress(0, 0).after(0, 0, 0), { share: 0, text: '0 B of 0 B' });
  });
});
