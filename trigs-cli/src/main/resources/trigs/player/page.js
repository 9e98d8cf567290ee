// The text, the messages and the buttons around the picture. Names from the scene are only ever set as text.
const byId = (id) => document.getElementById(id);

const NOTICE_MILLISECONDS = 5000;
const IDLE_MILLISECONDS = 3000;

let noticeTimer = 0;

export function showTitle(scene) {
  const { frames, fps } = scene.clip;
  const gaussians = [...scene.still, ...scene.moving].reduce((sum, chunk) => sum + chunk.gaussians, 0);
  const length = frames > 1 ? `${(frames / fps).toFixed(1)} s` : 'still scene';
  byId('name').textContent = scene.name;
  byId('facts').textContent = `${length} · ${gaussians.toLocaleString('en')} Gaussians`;
  byId('camera').hidden = scene.cameras.length === 0;
  document.querySelector('footer').classList.toggle('with-time', frames > 1);
}

export function showControls(shown) {
  for (const element of document.querySelectorAll('.controls')) element.hidden = !shown;
}

/** Shows a line for a few seconds. Null hides it. */
export function notify(message) {
  Object.assign(byId('notice'), { textContent: message, hidden: !message });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => { byId('notice').hidden = true; }, NOTICE_MILLISECONDS);
}

/** Shows a message until it is called without one. */
export function showFault(message, retry) {
  byId('fault').hidden = !message;
  if (message && byId('fault-text').textContent !== message) byId('fault-text').textContent = message;
  byId('retry').onclick = retry;
}

/** Null hides the bar. */
export function showProgress(share) {
  byId('loading').hidden = share === null;
  byId('progress').value = share ?? 0;
}

function toggleHelp() {
  byId('help').hidden = !byId('help').hidden;
  byId('show-help').setAttribute('aria-pressed', !byId('help').hidden);
}

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else if (document.fullscreenEnabled) document.documentElement.requestFullscreen().catch(() => {});
}

async function copy(address) {
  try {
    await navigator.clipboard.writeText(address);
    notify('A link to this view and time is on your clipboard.');
  } catch {
    // Pages that are served without HTTPS, and most embedded ones, may not use the clipboard.
    prompt('Copy this link to the view and time:', address);
  }
}

/** Returns the actions of the buttons' keys. */
export function enableButtons(address) {
  byId('share').addEventListener('click', () => copy(address()));
  byId('show-help').addEventListener('click', toggleHelp);
  byId('full-screen').hidden = !document.fullscreenEnabled;
  byId('full-screen').addEventListener('click', toggleFullScreen);
  document.addEventListener('fullscreenchange', () => byId('full-screen').setAttribute('aria-pressed', !!document.fullscreenElement));

  let idleTimer = 0;
  const wake = () => {
    document.body.classList.remove('idle');
    clearTimeout(idleTimer);
    idleTimer = setTimeout(() => document.body.classList.add('idle'), IDLE_MILLISECONDS);
  };
  for (const type of ['pointermove', 'pointerdown', 'keydown']) document.addEventListener(type, wake);
  return { f: toggleFullScreen, '?': toggleHelp };
}
