// Reads zip files with programs that share no code with the writer.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const env = { ...process.env, LC_ALL: 'C.UTF-8' };
export const run = (program, ...args) => execFileSync(program, args, { env, encoding: 'utf8', maxBuffer: 2 ** 28 });
export const python = (code, zip, ...args) =>
  run('python3', '-c', `import sys, zipfile\narchive = zipfile.ZipFile(sys.argv[1])\n${code}`, zip, ...args);

export const EXTRACTORS = {
  zipfile: (zip, folder) => python('archive.extractall(sys.argv[2])', zip, folder),
  unzip: (zip, folder) => run('unzip', '-q', zip, '-d', folder),
  bsdtar: (zip, folder) => run('bsdtar', '-xf', zip, '-C', folder),
  'bsdtar from a pipe': (zip, folder) => run('sh', '-c', 'cat "$0" | bsdtar -xf - -C "$1"', zip, folder),
};

export function inScratch(action) {
  const folder = mkdtempSync(join(tmpdir(), 'autoindex-test-'));
  return Promise.resolve(folder).then(action).finally(() => rmSync(folder, { recursive: true }));
}

/** Each file's bytes as Latin-1, and null for each folder. */
export function treeOf(folder) {
  const read = (path) =>
    (statSync(join(folder, path)).isDirectory() ? [`${path}/`, null] : [path, readFileSync(join(folder, path), 'latin1')]);
  return Object.fromEntries(readdirSync(folder, { recursive: true }).map(read));
}

/** The tree that all the programs extract. */
export async function unpack(zip) {
  const trees = [];
  for (const extract of Object.values(EXTRACTORS)) {
    await inScratch((folder) => {
      extract(zip, folder);
      trees.push(treeOf(folder));
    });
  }
  for (const tree of trees) assert.deepEqual(tree, trees[0]);
  return trees[0];
}
