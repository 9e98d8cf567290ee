// Keeps a canvas up to date. One request is under way at a time and it is always for the latest view: small drafts
// while things move, then one exact frame when they rest.
import { scaled } from './camera.js';
import { ask } from './server.js';

const DRAFT_MILLISECONDS = 50;
const REST_MILLISECONDS = 160;
const RETRY_MILLISECONDS = 1500;
const FEWEST_DRAFT_PIXELS = 256 * 144;

export class Frames {
  #page = Math.random().toString(36).slice(2);
  #canvas;
  #describe;
  #report;
  #wanted = null;
  #drawing = false;
  #exactRequest = null;
  #timer = 0;
  #draftPixels = 640 * 360;
  #roundTrip = Infinity;

  /** `describe()` gives { camera, time, look } at full size; `report` takes a fault's message, or null. */
  constructor(canvas, describe, report) {
    this.#canvas = canvas;
    this.#describe = describe;
    this.#report = report;
  }

  /** For a change that more are likely to follow. */
  moved() {
    this.#want('draft');
  }

  changed() {
    this.#want(this.#wanted ?? 'exact');
  }

  /** The present view as a PNG. It has its own place in the server's queue, so no later frame displaces it. */
  async exactPicture() {
    return (await ask('frame', { ...this.#describe(), page: `${this.#page}-${performance.now()}` })).blob();
  }

  #want(kind) {
    this.#wanted = kind;
    this.#canvas.ariaBusy = 'true';
    clearTimeout(this.#timer);
    this.#exactRequest?.abort();
    if (!this.#drawing) this.#drawWhileWanted();
  }

  async #drawWhileWanted() {
    this.#drawing = true;
    while (this.#wanted) {
      const draft = this.#wanted === 'draft';
      let redrawIn = draft ? REST_MILLISECONDS : null;
      this.#wanted = null;
      try {
        await (draft ? this.#drawDraft() : this.#drawExact());
        this.#report(null);
      } catch (fault) {
        if (fault.name !== 'AbortError') this.#report(fault.message);
        redrawIn = RETRY_MILLISECONDS;
      }
      if (this.#wanted) continue;
      if (redrawIn) this.#timer = setTimeout(() => this.changed(), redrawIn);
      else this.#canvas.ariaBusy = 'false';
    }
    this.#drawing = false;
  }

  async #drawExact() {
    this.#exactRequest = new AbortController();
    await this.#draw(this.#describe(), this.#exactRequest.signal);
  }

  async #drawDraft() {
    const request = this.#describe();
    const fullPixels = request.camera.width * request.camera.height;
    const pixels = Math.min(fullPixels, this.#draftPixels);
    const camera = scaled(request.camera, Math.sqrt(pixels / fullPixels));
    const began = performance.now();
    const serverTime = await this.#draw({ ...request, camera, draft: true });
    const elapsed = performance.now() - began;
    // Smaller pictures do not shorten the network's round trip, so it is subtracted first.
    this.#roundTrip = Math.min(this.#roundTrip, elapsed - serverTime);
    const growth = DRAFT_MILLISECONDS / Math.max(1, elapsed - this.#roundTrip);
    this.#draftPixels = Math.max(FEWEST_DRAFT_PIXELS, pixels * Math.min(1.2, Math.max(0.6, growth)));
  }

  /** Returns the milliseconds that the server took. */
  async #draw(request, signal) {
    const response = await ask('frame', { ...request, page: this.#page }, signal);
    const bitmap = await createImageBitmap(await response.blob());
    this.#canvas.width = bitmap.width;
    this.#canvas.height = bitmap.height;
    this.#canvas.getContext('2d').drawImage(bitmap, 0, 0);
    bitmap.close();
    return Number(response.headers.get('Server-Timing')?.match(/dur=(\d+)/)?.[1] ?? 0);
  }
}
