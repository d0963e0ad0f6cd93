// Keeps the screen on, and returns a function that lets it sleep again.
export function keepAwake() {
  let lock, wanted = true;

  // The browser takes the lock away whenever the tab is hidden, and may refuse it to save the battery.
  async function take() {
    if (document.hidden) return;
    lock = await navigator.wakeLock?.request("screen").catch(() => null);
    if (!wanted) lock?.release();
  }

  document.addEventListener("visibilitychange", take);
  take();
  return () => {
    wanted = false;
    document.removeEventListener("visibilitychange", take);
    lock?.release();
  };
}
