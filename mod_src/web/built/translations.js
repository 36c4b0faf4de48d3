/**
 * The build puts the files of languages/ here, each with only the texts that the asset uses.
 * @type {Record<string, Record<string, string | Record<string, string>>>} by language, then by English text
 */
export const TRANSLATIONS = {};
