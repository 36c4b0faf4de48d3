/** @type {string[]} The build puts the names of the files in languages/ here. */
export const LANGUAGES = [];
