// Fetches the manifest and the chunks. Every error has a message that can be shown as it is.
import { knowsMotion } from './decoder.js';

const VERSION = 1;
const UPLOAD_AGAIN = 'If this is your site, upload the whole exported folder again.';

function unreachable(file) {
  return new Error(`The connection failed while fetching ${file}. Check your network and try again.`);
}

async function request(file, options) {
  const response = await fetch(file, options).catch(() => Promise.reject(unreachable(file)));
  if (response.ok) return response;
  const problem = response.status === 404 ? 'is missing' : `was refused by the server (status ${response.status})`;
  throw new Error(`${file} ${problem}. ${UPLOAD_AGAIN}`);
}

export async function fetchManifest() {
  // The manifest is the one file whose name stays the same when a scene is exported again.
  const manifest = await (await request('scene.json', { cache: 'no-cache' })).json().catch(() => null);
  if (manifest?.format !== 'trigs-web') throw new Error(`scene.json is cut off or damaged. ${UPLOAD_AGAIN}`);
  if (manifest.version !== VERSION || !knowsMotion(manifest.motion)) {
    throw new Error(`scene.json has version ${manifest.version} of the format, and this player reads version ${VERSION}. `
      + `Reload the page. ${UPLOAD_AGAIN}`);
  }
  return manifest;
}

/** Fetches chunks, and decodes them in a worker. */
export class ChunkLoader {
  #worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  #waiting = [];
  #workerFault = null;
  /** A file that failed is fetched past the browser's cache from then on, or a repair would go unnoticed. */
  #failed = new Set();

  constructor() {
    this.#worker.onmessage = ({ data }) => this.#waiting.shift()?.resolve(data);
    this.#worker.onerror = (event) => {
      this.#workerFault = new Error(`The decoder stopped (${event.message ?? 'worker.js did not load'}). Reload the page. ${UPLOAD_AGAIN}`);
      for (const { reject } of this.#waiting.splice(0)) reject(this.#workerFault);
    };
  }

  /** `onBytes` gets the number of bytes received so far. */
  async load(entry, signal, onBytes) {
    try {
      const bytes = await this.#download(entry, signal, onBytes);
      if (this.#workerFault) throw this.#workerFault;
      const decoded = await new Promise((resolve, reject) => {
        this.#waiting.push({ resolve, reject });
        this.#worker.postMessage({ bytes, entry }, [bytes.buffer]);
      });
      if (!decoded) throw new Error(`${entry.file} is damaged. ${UPLOAD_AGAIN}`);
      return decoded;
    } catch (fault) {
      if (!signal.aborted) this.#failed.add(entry.file);
      throw fault;
    }
  }

  async #download({ file, bytes: length }, signal, onBytes) {
    const reader = (await request(file, { signal, cache: this.#failed.has(file) ? 'reload' : 'default' })).body.getReader();
    const bytes = new Uint8Array(length);
    let received = 0;
    for (;;) {
      const { done, value } = await reader.read().catch(() => Promise.reject(unreachable(file)));
      if (done) break;
      if (received + value.length > length) throw new Error(`${file} is damaged. ${UPLOAD_AGAIN}`);
      bytes.set(value, received);
      received += value.length;
      onBytes(received);
    }
    if (received < length) throw new Error(`${file} is cut off after ${received} of its ${length} bytes. ${UPLOAD_AGAIN}`);
    return bytes;
  }
}
