// Fits the first view to the window. The whole home picture in a phone's tall window would leave most of it unfilmed.
import { along, dot, orbit, viewFrom } from '../viewer/camera.js';

const MAX_ZOOM = 2.2;

/** Crops the home camera's picture towards the window's shape, and turns it so that the subject stays in the crop. */
export function homeView(scene, aspect) {
  const { home } = scene;
  const cropped = (side, fitted) => Math.min(side, Math.max(fitted || side, side / MAX_ZOOM));
  const width = cropped(home.width, home.height * aspect);
  const height = cropped(home.height, home.width / aspect);

  const toSubject = along(scene.subject, home.eye, -1);
  const bearing = Math.atan2(dot(toSubject, home.right), dot(toSubject, home.forward));
  const maxTurn = Math.atan(home.width / 2 / home.fx) - Math.atan(width / 2 / home.fx);
  const { camera } = orbit({ camera: home, distance: 0 }, scene.up, -Math.max(-maxTurn, Math.min(maxTurn, bearing)), 0);
  return viewFrom({ ...camera, width, height, cx: width / 2, cy: height / 2 }, scene);
}
