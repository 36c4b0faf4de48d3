/** @type {Record<string, string>} The build puts the `integrity` of listing.js and of its texts here, by their names. */
export const DIGESTS = {};
