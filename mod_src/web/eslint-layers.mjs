// An ESLint rule: a script imports only from its own layer and those before it, and never in a circle.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const WEB = dirname(fileURLToPath(import.meta.url));
/** Folders that share a layer do not import each other. */
const LAYERS = [
  ['built'], ['helpers'], ['entries', 'libraries'], ['table'], ['features'], ['viewer', 'listing', 'explorer'], ['assets'],
];

/** @param {string} file */
const folderOf = (file) => relative(WEB, file).split(sep)[0];

/** @param {string} file */
const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));

/**
 * The files that a script imports. The pattern finds every form of import that the bundler accepts.
 * @param {string} file
 */
function importsOf(file) {
  const source = existsSync(file) ? readFileSync(file, 'utf8') : '';
  return [...source.matchAll(/^import [^']*'([^']+)';/gm)].map(([, target]) => resolve(dirname(file), target));
}

/**
 * @param {string} start
 * @param {string} goal
 */
function leadsTo(start, goal) {
  const reached = new Set([start]);
  for (const file of reached) importsOf(file).forEach((next) => reached.add(next));
  return reached.has(goal);
}

/** @type {import('eslint').Rule.RuleModule} */
export const layers = {
  create: (context) => ({
    Program(node) {
      if (layerOf(context.filename) < 0) context.report({ node, message: 'This file is in no layer\'s folder.' });
    },
    ImportDeclaration(node) {
      const file = context.filename;
      const target = resolve(dirname(file), String(node.source.value));
      const isBelow = layerOf(target) >= 0 && layerOf(target) < layerOf(file);
      // A library is an asset of its own, which `loadLibrary` fetches.
      if ((!isBelow || folderOf(target) === 'libraries') && folderOf(target) !== folderOf(file)) {
        context.report({ node, message: `${folderOf(file)}/ must not import from ${folderOf(target)}/.` });
      } else if (leadsTo(target, file)) {
        context.report({ node, message: 'This import closes a circle.' });
      }
    },
  }),
};
