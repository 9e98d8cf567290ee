// The scene's time, and the controls under the picture.
const byId = (id) => document.getElementById(id);

export class Timeline {
  time = 0;
  #clip;
  #onMove;
  #animation = 0;

  constructor(onMove) {
    this.#onMove = onMove;
    byId('play').addEventListener('click', () => this.toggle());
    byId('time').addEventListener('input', (event) => {
      this.pause();
      this.seek(event.target.valueAsNumber);
    });
  }

  setClip(clip) {
    this.#clip = clip;
    byId('transport').hidden = clip.frames < 2;
    Object.assign(byId('time'), { min: clip.start, max: clip.end });
    this.#show(this.time);
  }

  seek(time) {
    this.#show(time);
    this.#onMove();
  }

  /** Pauses at the whole frame that lies `frames` from the present one. */
  step(frames) {
    const { start, fps } = this.#clip;
    this.pause();
    this.seek(start + (Math.round((this.time - start) * fps) + frames) / fps);
  }

  toggle() {
    const { start, end } = this.#clip;
    if (this.#animation || end === start) {
      this.pause();
      return;
    }
    this.animate((seconds) => {
      this.seek(start + ((this.time - start + seconds * byId('rate').value) % (end - start)));
    });
  }

  /** Calls `advance` with the seconds since its last call, for each of the screen's frames, until `pause`. */
  animate(advance) {
    this.pause();
    byId('play').ariaPressed = 'true';
    let last;
    const tick = (now) => {
      this.#animation = requestAnimationFrame(tick);
      advance((now - (last ?? now)) / 1000);
      last = now;
    };
    this.#animation = requestAnimationFrame(tick);
  }

  pause() {
    cancelAnimationFrame(this.#animation);
    this.#animation = 0;
    byId('play').ariaPressed = 'false';
  }

  #show(time) {
    const { start, end, fps } = this.#clip;
    this.time = Math.min(end, Math.max(start, time));
    byId('time').value = this.time;
    byId('seconds').textContent = `${this.time.toFixed(3)} s`;
    byId('frame').textContent = `frame ${((this.time - start) * fps).toFixed(1)}`;
  }
}
