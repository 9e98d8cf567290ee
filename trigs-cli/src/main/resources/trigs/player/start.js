// Starts the player, or says why it cannot. This is a plain script, since a browser loads no module from file://.
(() => {
  const byId = (id) => document.getElementById(id);

  function fail(message, canRetry) {
    byId('fault-text').textContent = message;
    byId('fault').hidden = false;
    byId('retry').hidden = !canRetry;
    byId('retry').onclick = () => location.reload();
  }

  if (location.protocol === 'file:') {
    fail('A browser does not let a page read its files straight from the disk. Upload this folder to any web host, or run '
      + '“python3 -m http.server” (or “jwebserver”) in it and open http://localhost:8000/.', false);
    return;
  }
  import('./player.js').then(
    (player) => player.start().catch((fault) => fail(fault.message, true)),
    () => fail('The player’s scripts did not load. Check your network, or update your browser. If this is your site, '
      + 'upload the whole exported folder again.', true),
  );
})();
