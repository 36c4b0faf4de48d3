// All that an explorer without copies needs of the store.

/** @param {string} scope the explorer's URL */
export const databaseOf = (scope) => `autoindex-xml offline ${scope}`;

/**
 * Opening it would make it.
 * @param {string} database
 */
export async function exists(database) {
  return (await indexedDB.databases()).some(({ name }) => name === database);
}
