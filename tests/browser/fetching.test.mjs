// The rules for retries, cycles and order, and the words for progress, in Node.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';

Object.defineProperty(globalThis, 'navigator', { value: { languages: ['en'], language: 'en', onLine: true } });
Object.assign(globalThis, { location: new URL('http://127.0.0.1/'), window: {}, document: { currentScript: {} } });
const { Client } = await import('../../mod_src/web/entries/client.js');
const { Folder } = await import('../../mod_src/web/entries/folders.js');
const { sortByScript } = await import('../../mod_src/web/entries/order.js');
const { Walk } = await import('../../mod_src/web/entries/walk.js');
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
});

describe('the rule for cycles', () => {
  const entry = (href, time, isLink = false) =>
    ({ href, name: href, isFolder: href.endsWith('/'), isLink, keys: { 'last-modified': time } });

  for (const [title, entries, folders, limit] of [
    ['a marked link', [entry('a/', 1, true), entry('b', 1)], 1, 'cycle'],
    ['different dates', [entry('a/', 1), entry('b', 2)], 1, 'cycle'],
    ['one date and one subfolder', [entry('a/', 1), entry('b', 1)], 21, 'depth'],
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

describe('progress', () => {
  const MB = 2 ** 20;

  it('gives files, bytes and the time left at the latest speed', () => {
    const progress = new Progress(7, 69 * MB);
    assert.equal(progress.after(0, 0, 0).text, '0 of 7 files, 0 of 69 MB');
    assert.equal(progress.after(3, 18 * MB, 6000).text, '3 of 7 files, 18 of 69 MB, 17 seconds left');
    assert.equal(progress.after(3, 18 * MB, 60_000).text, '3 of 7 files, 18 of 69 MB');
    assert.equal(progress.after(3, 19 * MB, 66_000).text, '3 of 7 files, 19 of 69 MB, 5 minutes left');
  });

  it('does without sizes, and without bytes', () => {
    assert.deepEqual(new Progress(4, undefined).after(1, 1.5 * MB, 0), { share: 0.25, text: '1 of 4 files, 1.5 MB' });
    assert.deepEqual(new Progress(0, 0).after(0, 0, 0), { share: 0, text: '0 of 0 files, 0 of 0 bytes' });
  });
});
