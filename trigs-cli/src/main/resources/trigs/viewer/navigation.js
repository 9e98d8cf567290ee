// Moves the view by pointer and keys, and lists the capture's cameras. The viewer and the player both use it.
import { dolly, orbit, pan } from './camera.js';
import { listenForGestures } from './gestures.js';

const RADIANS_PER_PIXEL = 0.005;
/** A key press moves the view as a drag of this length does. */
const PIXELS_PER_KEY = 16;
const ZOOM_PER_KEY = 1.1;

/** The screen's pixels for each of the camera's, when its whole picture fits in an element. */
export function fit(camera, element) {
  return Math.min(element.clientWidth / camera.width, element.clientHeight / camera.height);
}

/** Fills a select after its first option. Each option's value is the camera's index. */
export function listCameras(select, scene) {
  const chosen = select.value;
  select.replaceChildren(select.options[0], ...scene.cameras.map(({ name, heldOut }, index) => {
    return new Option(heldOut ? `${name} (held out)` : name, index);
  }));
  select.value = chosen;
}

/** `current()` gives { view, scene }. `keys` maps further keys, in lower case, to their actions. */
export function listenForNavigation(element, current, setView, keys) {
  const move = (change) => (...amounts) => setView(change(current(), ...amounts));
  const moves = {
    orbit: move(({ view, scene }, dx, dy) => orbit(view, scene.up, -dx * RADIANS_PER_PIXEL, -dy * RADIANS_PER_PIXEL)),
    pan: move(({ view }, ...pixels) => pan(view, ...pixels.map((value) => value / fit(view.camera, element) / view.camera.width))),
    zoom: move(({ view, scene }, factor) => dolly(view, factor, scene)),
  };
  listenForGestures(element, moves);

  const drag = (dx, dy) => (event) => (event.shiftKey ? moves.pan : moves.orbit)(dx * PIXELS_PER_KEY, dy * PIXELS_PER_KEY);
  listenForKeys({
    w: drag(0, 1),
    a: drag(1, 0),
    s: drag(0, -1),
    d: drag(-1, 0),
    '+': () => moves.zoom(1 / ZOOM_PER_KEY),
    '=': () => moves.zoom(1 / ZOOM_PER_KEY),
    '-': () => moves.zoom(ZOOM_PER_KEY),
    ...keys,
  });
}

function listenForKeys(actions) {
  document.addEventListener('keydown', (event) => {
    const isCharacter = event.key.length === 1;
    const action = actions[isCharacter ? event.key.toLowerCase() : event.key];
    // A control that has the focus keeps the keys that work it.
    const owners = event.key === ' ' ? 'button, select' : isCharacter ? 'select, [type=number]' : 'select, input:not(#time)';
    if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target.matches(owners)) return;
    event.preventDefault();
    action(event);
  });
}
