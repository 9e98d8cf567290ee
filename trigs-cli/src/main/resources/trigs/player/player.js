// The player's state, and what ties its parts together.
import { viewFrom } from '../viewer/camera.js';
import { listCameras, listenForNavigation } from '../viewer/navigation.js';
import { Timeline } from '../viewer/timeline.js';
import { Display } from './display.js';
import { fetchManifest } from './files.js';
import { homeView } from './home.js';
import { formatLink, parseLink } from './link.js';
import { enableButtons, notify, showControls, showFault, showProgress, showTitle } from './page.js';
import { Renderer } from './renderer.js';
import { Stream } from './stream.js';

const LINK_MILLISECONDS = 300;

const byId = (id) => document.getElementById(id);

export async function start() {
  showProgress(0);
  try {
    new Player(await fetchManifest());
  } catch (fault) {
    showProgress(null);
    throw fault;
  }
}

class Player {
  #scene;
  #renderer;
  #display;
  #stream;
  #timeline;
  #view;
  #cameraIndex = null;
  #isHome = false;
  #controls = true;
  /** The last time whose chunks were all there. It stays on show while those of another load. */
  #wholeTime = null;
  #scheduled = false;
  #stopped = false;
  #linkTimer = 0;

  constructor(scene) {
    const schedule = () => this.#schedule();
    this.#scene = scene;
    this.#renderer = new Renderer(byId('picture'), scene);
    this.#display = new Display(byId('picture'), this.#renderer, schedule);
    this.#stream = new Stream(scene, this.#renderer, schedule);
    this.#timeline = new Timeline(() => this.#changed(), (time) => this.#stream.isReady(time));
    this.#timeline.setClip(scene.clip);
    showTitle(scene);
    listCameras(byId('camera'), scene);
    this.#listen();
    this.#followLink();
  }

  #listen() {
    const goHome = () => this.#goHome();
    const buttonKeys = enableButtons(() => new URL(this.#link(), location.href).href);
    listenForNavigation(byId('stage'), () => ({ view: this.#view, scene: this.#scene }), (view) => this.#setView(view), {
      ...this.#timeline.keys, ...buttonKeys, h: goHome,
    });
    byId('home').addEventListener('click', goHome);
    byId('camera').addEventListener('change', (event) => this.#jumpTo(Number(event.target.value)));
    byId('picture').addEventListener('webglcontextlost', () => {
      this.#stop('The browser took the graphics card away from this page, perhaps for lack of memory. Close other tabs and try again.');
    });
    window.addEventListener('hashchange', () => this.#followLink());
    window.addEventListener('resize', () => {
      if (this.#isHome) this.#view = homeView(this.#scene, innerWidth / innerHeight);
      this.#schedule();
    });
  }

  #followLink() {
    const { cameraIndex, view, time, controls, problem } = parseLink(location.hash, this.#scene);
    this.#controls = controls;
    showControls(controls);
    notify(problem);
    if (cameraIndex !== null) this.#jumpTo(cameraIndex);
    else if (view) this.#setView(view);
    else this.#goHome();
    this.#timeline.pause();
    this.#timeline.seek(time ?? this.#scene.clip.start, this.#scene.clip.frames > 1 ? this.#scene.margin : 0);
    if (time === null && !matchMedia('(prefers-reduced-motion: reduce)').matches) this.#timeline.play();
    // The address stays as it was given until the visitor changes something.
    clearTimeout(this.#linkTimer);
  }

  #link() {
    const cameraName = this.#scene.cameras[this.#cameraIndex]?.name ?? null;
    return formatLink({ cameraName, view: this.#view, time: this.#timeline.time, controls: this.#controls });
  }

  #goHome() {
    this.#setView(homeView(this.#scene, innerWidth / innerHeight));
    this.#isHome = true;
  }

  #jumpTo(index) {
    this.#setView(viewFrom(this.#scene.cameras[index].camera, this.#scene), index);
  }

  #setView(view, cameraIndex = null) {
    this.#view = view;
    this.#cameraIndex = cameraIndex;
    this.#isHome = false;
    byId('camera').value = cameraIndex ?? '';
    this.#changed();
  }

  /** The address follows the view whenever that rests. */
  #changed() {
    this.#schedule();
    clearTimeout(this.#linkTimer);
    if (this.#timeline.isPlaying) return;
    this.#linkTimer = setTimeout(() => history.replaceState(null, '', this.#link()), LINK_MILLISECONDS);
  }

  #schedule() {
    if (this.#scheduled || this.#stopped) return;
    this.#scheduled = true;
    byId('picture').setAttribute('aria-busy', true);
    requestAnimationFrame((now) => {
      this.#scheduled = false;
      try {
        if (!this.#stopped) this.#frame(now);
      } catch (fault) {
        this.#stop(fault.message);
      }
    });
  }

  #frame(now) {
    const { time, loops } = this.#timeline;
    const ready = this.#stream.isReady(time);
    if (ready) this.#wholeTime = time;
    const shownTime = this.#wholeTime ?? time;
    this.#display.update(this.#stream.texturesAt(shownTime), this.#view.camera, shownTime, now);
    this.#stream.update(time, shownTime, loops);

    const fault = this.#stream.faultAt(time);
    showFault(fault, () => this.#stream.retry());
    showProgress(ready || fault ? null : this.#stream.progress(time));
    this.#timeline.showBuffered(this.#stream.readyUntil(time));
    if (this.#renderer.isBusy) this.#schedule();
    else byId('picture').setAttribute('aria-busy', !(ready && this.#display.isExact));
  }

  #stop(message) {
    this.#stopped = true;
    this.#timeline.pause();
    showProgress(null);
    showFault(message, () => location.reload());
  }
}
