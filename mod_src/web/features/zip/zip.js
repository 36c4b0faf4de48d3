import { crc32 } from './crc32.js';
import { centralHeader, endRecords, localHeader } from './zip-records.js';

/**
 * Where an archive goes.
 * @typedef {object} Sink
 * @property {(position: number, bytes: Uint8Array<ArrayBuffer>) => Promise<void>} write does not keep `bytes`
 * @property {(size: number) => Promise<void>} truncate
 */

const BUFFER_BYTES = 4 * 2 ** 20;

/** Writes a zip file, one member after the other. No reader takes it for one before `finish`. */
export class ZipWriter {
  /** @param {Sink} sink */
  constructor(sink) {
    this.output = new BufferedOutput(sink);
    /** @type {import('./zip-records.js').Member[]} */
    this.members = [];
  }

  /**
   * @param {string} path without a slash at its end
   * @param {number} time
   */
  async addFolder(path, time) {
    const member = this.newMember(`${path}/`, time);
    await this.output.append(localHeader(member));
    this.members.push(member);
  }

  /**
   * If `chunks` fails, nothing of the file stays, and the archive can go on.
   * @param {string} path
   * @param {number} time
   * @param {AsyncIterable<Uint8Array> | Iterable<Uint8Array>} chunks
   */
  async addFile(path, time, chunks) {
    const member = this.newMember(path, time);
    await this.output.append(localHeader(member));
    try {
      for await (const chunk of chunks) {
        member.size += chunk.length;
        member.crc = crc32(chunk, member.crc);
        await this.output.append(chunk);
      }
    } catch (error) {
      if (!this.output.hasFailed) await this.output.truncate(member.offset);
      throw error;
    }
    await this.output.overwrite(member.offset, localHeader(member));
    this.members.push(member);
  }

  async finish() {
    const start = this.output.size;
    for (const member of this.members) await this.output.append(centralHeader(member));
    await this.output.append(endRecords(this.members.length, start, this.output.size));
    await this.output.flush();
  }

  /**
   * @param {string} path
   * @param {number} time
   */
  newMember(path, time) {
    const name = new TextEncoder().encode(path);
    return { name, isFolder: path.endsWith('/'), time, offset: this.output.size, size: 0, crc: 0 };
  }
}

/** Gathers small writes, since each write to a browser's file is a call to another process. */
class BufferedOutput {
  /** @param {Sink} sink */
  constructor(sink) {
    this.sink = sink;
    this.buffer = new Uint8Array(BUFFER_BYTES);
    this.size = 0;
    /** How much of `size` is in the sink. The rest is in the buffer. */
    this.flushed = 0;
    this.hasFailed = false;
  }

  /** @param {Uint8Array} bytes */
  async append(bytes) {
    while (bytes.length) {
      const part = bytes.subarray(0, BUFFER_BYTES - (this.size - this.flushed));
      this.buffer.set(part, this.size - this.flushed);
      this.size += part.length;
      bytes = bytes.subarray(part.length);
      if (this.size - this.flushed === BUFFER_BYTES) await this.flush();
    }
  }

  /**
   * @param {number} position
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  async overwrite(position, bytes) {
    if (position >= this.flushed) return this.buffer.set(bytes, position - this.flushed);
    await this.flush();
    await this.sink.write(position, bytes);
  }

  /** @param {number} size */
  async truncate(size) {
    this.size = size;
    if (size >= this.flushed) return;
    this.flushed = size;
    await this.sink.truncate(size);
  }

  async flush() {
    try {
      await this.sink.write(this.flushed, this.buffer.subarray(0, this.size - this.flushed));
    } catch (error) {
      this.hasFailed = true;
      throw error;
    }
    this.flushed = this.size;
  }
}
