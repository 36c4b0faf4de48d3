// The first rows of one column. hyparquet's own reader fetches a column's whole chunk, which may have 100 MB, and one
// page alone often has 1 MB. Here only the start of a page is fetched and unpacked, and more if decoding runs past it.
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage, readDataPage } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel, getTreePath } from 'hyparquet/src/schema.js';
// hyparquet checks its reads only against a buffer's end, so each needs a buffer of exactly its size.
import { joined } from '../../helpers/joined.js';
import { COMPRESSORS, unpackStart } from './compression.js';
import { converted } from './values.js';

/** @import { ColumnChunk as ChunkFacts, PageHeader, SchemaTree } from 'hyparquet/src/types.js' */

/**
 * @typedef {(start: number, end: number) => Promise<Uint8Array>} Read
 * @typedef {{ header: PageHeader, offset: number, bodyStart: number }} Page `bodyStart` counts from `offset`
 */

/**
 * The most bytes that one batch of rows may fetch, and that one page may unpack to. docs/viewer.md states this limit.
 */
export const MAX_BYTES = 128 * 2 ** 20;
const MAX_PAGE_VALUES = 2 ** 24;
const FIRST_FETCH_BYTES = 8 * 1024;
/** Enough for one whole Snappy literal, which has up to 64 KiB and gives nothing if it is cut. */
const SECOND_FETCH_BYTES = 66 * 1024;
/** In these, the first values of a page can be decoded without the rest. */
const SEQUENTIAL_ENCODINGS = ['PLAIN', 'PLAIN_DICTIONARY', 'RLE_DICTIONARY'];

/** The file is not damaged, but `large` or `encrypted`, as the message says. */
export class Refusal extends Error {}

export class ColumnChunk {
  /**
   * @param {ChunkFacts} chunk
   * @param {SchemaTree} schema
   * @param {Read} read
   */
  constructor({ meta_data: facts, crypto_metadata: encryption, file_path: otherFile }, schema, read) {
    if (!facts || encryption) throw new Refusal('encrypted');
    if (otherFile) throw new Error('its columns are in other files');
    const schemaPath = getTreePath(schema, facts.path_in_schema);
    const { element } = schemaPath[schemaPath.length - 1];
    /** @type {any} What hyparquet's decoders need to know. */
    this.column = { type: facts.type, codec: facts.codec, element, schemaPath, compressors: COMPRESSORS };
    /** In a repeated column a row has any number of values, and is known to be whole only when the next has begun. */
    this.isRepeated = schemaPath.slice(1).some((node) => node.element.repetition_type === 'REPEATED');
    this.path = facts.path_in_schema.join('.');
    this.start = Number(facts.dictionary_page_offset || facts.data_page_offset);
    this.end = this.start + Number(facts.total_compressed_size);
    this.read = read;
    /** @type {Map<number, Uint8Array>} What has been fetched of each page, by its offset. */
    this.fetched = new Map();
  }

  /** @param {number} count */
  async firstRows(count) {
    const parts = [];
    /** @type {Page | undefined} */
    let dictionary;
    for (let offset = this.start, rows = 0; rows < count || (rows === count && this.isRepeated && offset < this.end);) {
      const page = await this.pageAt(offset);
      offset += page.bodyStart + page.header.compressed_page_size;
      if (page.header.type === 'DICTIONARY_PAGE') dictionary = page;
      if (!page.header.type.startsWith('DATA_PAGE')) continue;
      const part = await this.decode(page, count - rows);
      const values = part.encoding.endsWith('_DICTIONARY') ? await this.lookUp(part.dataPage, dictionary) : part.dataPage;
      parts.push({ ...part, values: converted(values, this.column) });
      rows += part.rows;
    }
    return {
      data: parts.map(({ values }) => values),
      skipped: 0,
      definitionLevels: joined(parts.map((part) => part.definitionLevels)),
      repetitionLevels: joined(parts.map((part) => part.repetitionLevels)),
    };
  }

  /**
   * @param {number} offset
   * @returns {Promise<Page>}
   */
  async pageAt(offset) {
    if (offset >= this.end) throw new Error(`the column ${this.path} has too few values`);
    const page = await this.withEnoughBytes(offset, Math.min(this.end - offset, MAX_BYTES), (bytes) => {
      const reader = { view: new DataView(bytes.slice().buffer), offset: 0 };
      return { header: parquetHeader(reader), offset, bodyStart: reader.offset };
    });
    const { compressed_page_size: packed, uncompressed_page_size: size, ...kinds } = page.header;
    const values = (kinds.data_page_header ?? kinds.data_page_header_v2 ?? kinds.dictionary_page_header)?.num_values ?? 0;
    if (!(packed >= 0 && size >= 0 && kinds.type)) throw new Error(`a page of the column ${this.path} has no header`);
    if (Math.max(packed, size) > MAX_BYTES || values > MAX_PAGE_VALUES) throw new Refusal('large');
    return page;
  }

  /**
   * The levels and values of at least so many rows, or of the whole page.
   * @param {Page} page
   * @param {number} rows
   */
  async decode(page, rows) {
    const facts = page.header.data_page_header ?? page.header.data_page_header_v2;
    if (!facts) throw new Error(`a page of the column ${this.path} has no header`);
    const { encoding, num_values: all } = facts;
    for (let wanted = SEQUENTIAL_ENCODINGS.includes(encoding) ? rows : all; ; wanted *= 4) {
      const count = Math.min(wanted, all);
      const part = await this.fromStart(page, count === all,
        (bytes) => readDataPage(bytes, /** @type {any} */ ({ encoding, num_values: count }), this.column));
      const begun = this.isRepeated ? part.repetitionLevels.filter((level) => level === 0).length : count;
      if (count === all || begun > rows || !this.isRepeated) return { ...part, encoding, rows: begun };
    }
  }

  /**
   * The dictionary's values at these indexes. It lists values as they first occur, so the first rows need only its
   * start.
   * @param {any} indexes
   * @param {Page | undefined} dictionary
   */
  async lookUp(indexes, dictionary) {
    const positions = /** @type {number[]} */ (Array.from(indexes));
    const count = positions.reduce((most, position) => Math.max(most, position + 1), 0);
    const all = dictionary?.header.dictionary_page_header?.num_values ?? 0;
    if (count > all) throw new Error(`the dictionary of the column ${this.path} is too short`);
    const { type, element } = this.column;
    const values = dictionary && await this.fromStart(dictionary, count === all, (bytes) =>
      readPlain({ view: new DataView(bytes.buffer), offset: 0 }, type, count, element.type_length));
    return positions.map((position) => values?.[position]);
  }

  /**
   * @template Result
   * @param {Page} page
   * @param {boolean} needsAll
   * @param {(bytes: Uint8Array) => Result} decode gets the start of the unpacked body, and throws if that is too short
   */
  async fromStart({ header, offset, bodyStart }, needsAll, decode) {
    const length = bodyStart + header.compressed_page_size;
    if (needsAll) await this.bytesAt(offset, length);
    return this.withEnoughBytes(offset, length, (bytes) => decode(this.unpacked(bytes.slice(bodyStart), header)));
  }

  /**
   * A page's body, unpacked. A page of version 2 has its levels in front of the packed part. It gets the form of
   * version 1, so that one decoder serves both.
   * @param {Uint8Array} body or its start
   * @param {PageHeader} header
   */
  unpacked(body, { compressed_page_size: packed, uncompressed_page_size: size, data_page_header_v2: second }) {
    const { schemaPath } = this.column;
    const codec = second?.is_compressed === false ? 'UNCOMPRESSED' : this.column.codec;
    const middle = second?.repetition_levels_byte_length ?? 0;
    const end = middle + (second?.definition_levels_byte_length ?? 0);
    if (body.length < end) throw new Error(`a page of the column ${this.path} is too short`);
    const levels = !second ? [] : [
      ...getMaxRepetitionLevel(schemaPath) ? withLength(body.subarray(0, middle)) : [],
      ...getMaxDefinitionLevel(schemaPath) ? withLength(body.subarray(middle, end)) : [],
    ];
    if (size === end) return joined(levels);
    const rest = body.subarray(end);
    const isWhole = body.length === packed;
    const values = isWhole ? decompressPage(rest, size - end, codec, COMPRESSORS) : unpackStart(rest, size, codec);
    return joined([...levels, values]);
  }

  /**
   * @template Result
   * @param {number} offset
   * @param {number} most
   * @param {(bytes: Uint8Array) => Result} attempt runs with more and more bytes, until it no longer throws
   */
  async withEnoughBytes(offset, most, attempt) {
    const first = this.fetched.get(offset)?.length ?? FIRST_FETCH_BYTES;
    for (let length = first; ; length = Math.max(2 * length, SECOND_FETCH_BYTES)) {
      const bytes = await this.bytesAt(offset, Math.min(length, most));
      try {
        return attempt(bytes);
      } catch (error) {
        if (length >= most) throw error;
      }
    }
  }

  /**
   * @param {number} offset of a page
   * @param {number} length
   */
  async bytesAt(offset, length) {
    const had = this.fetched.get(offset) ?? new Uint8Array();
    if (had.length >= length) return had.subarray(0, length);
    const added = await this.read(offset + had.length, offset + length);
    if (had.length + added.length < length) throw new Error('unexpected end of file');
    const bytes = joined([had, added]);
    this.fetched.set(offset, bytes);
    return bytes;
  }
}

/** @param {Uint8Array} bytes */
function withLength(bytes) {
  return [Uint8Array.from([0, 8, 16, 24], (shift) => bytes.length >> shift), bytes];
}
