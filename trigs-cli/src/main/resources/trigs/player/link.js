// The part of the address after "#". It holds a capture camera or a free view, the time, and whether to show controls.
import { along, cross, unit } from '../viewer/camera.js';

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    // A name with a bare "%" was typed in as it is.
    return text;
  }
}

/** Null unless the text is `count` finite numbers with commas between them. */
function numbers(text, count) {
  const values = text?.split(',').map((word) => (word.trim() ? Number(word) : NaN));
  return values?.length === count && values.every(Number.isFinite) ? values : null;
}

function freeView(fields) {
  const [eye, target, up] = ['eye', 'target', 'up'].map((name) => numbers(fields.get(name), 3));
  const lens = numbers(fields.get('lens'), 6);
  if (!eye || !target || !up || !lens?.slice(0, 4).every((value) => value > 0)) return null;
  const ahead = along(target, eye, -1);
  const forward = unit(ahead);
  const right = unit(cross(forward, up));
  if (!right.every(Number.isFinite)) return null;
  const [width, height, fx, fy, cx, cy] = lens;
  return { camera: { width, height, fx, fy, cx, cy, eye, right, down: cross(forward, right), forward }, distance: Math.hypot(...ahead) };
}

/** Returns { cameraIndex, view, time, controls, problem }. What the link does not give is null. */
export function parseLink(hash, scene) {
  const fields = new Map(hash.slice(1).split('&').map((pair) => {
    const [name, ...value] = pair.split('=');
    return [name, decoded(value.join('='))];
  }));
  const name = fields.get('camera');
  // Some programs write a space as "+".
  const cameraIndex = [name, name?.replaceAll('+', ' ')]
    .map((spelling) => scene.cameras.findIndex((camera) => camera.name === spelling))
    .find((index) => index >= 0) ?? null;
  const view = freeView(fields);
  const time = numbers(fields.get('time'), 1)?.[0] ?? null;
  const { start, end, frames } = scene.clip;

  const problems = [
    name !== undefined && cameraIndex === null && `This scene has no camera “${name}”, so this is its first view.`,
    fields.has('eye') && !view && 'The link’s view is incomplete, so this is the first view. Copy the whole link.',
    fields.has('time') && time === null && 'The link’s time is not a number of seconds.',
    time !== null && frames > 1 && (time < start - scene.margin || time > end + scene.margin)
      && `The link’s time is outside the clip, which ends at ${end.toFixed(3)} s.`,
  ];
  return { cameraIndex, view, time, controls: fields.get('controls') !== '0', problem: problems.find(Boolean) ?? null };
}

/** `cameraName` is null for a free view. */
export function formatLink({ cameraName, view: { camera, distance }, time, controls }) {
  const list = (values, decimals) => values.map((value) => Number(value.toFixed(decimals))).join(',');
  // Positions keep five digits of the distance to the target, wherever the origin is.
  const decimals = Math.min(20, Math.max(0, 5 - Math.floor(Math.log10(distance))));
  const view = cameraName !== null ? [`camera=${encodeURIComponent(cameraName)}`] : [
    `eye=${list(camera.eye, decimals)}`,
    `target=${list(along(camera.eye, camera.forward, distance), decimals)}`,
    `up=${list(camera.down.map((value) => -value), 5)}`,
    `lens=${list([camera.width, camera.height, camera.fx, camera.fy, camera.cx, camera.cy], 2)}`,
  ];
  return `#${[...view, `time=${list([time], 4)}`, ...(controls ? [] : ['controls=0'])].join('&')}`;
}
