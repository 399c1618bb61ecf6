// A strip at the foot of the page, which shows what start.js reports from the kernel's worker.
const strip = document.createElement("div");
strip.id = "loading";
strip.role = "status";
strip.hidden = true;
strip.style.cssText = `position: fixed; inset: auto 0 0; z-index: 10000; padding: 12px 20px; text-align: center;
  font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff4d6; border-top: 1px solid #d9b44a`;
strip.innerHTML = '<div></div><progress aria-label="Loading" style="width: min(100%, 480px)"></progress>';
const [label, bar] = strip.children;
document.body.append(strip);

// Null hides the strip. Without a total, the bar only shows that something is happening.
function show(progress) {
  strip.hidden = !progress;
  if (!progress) return;
  label.textContent = progress.text;
  bar.hidden = Boolean(progress.failed);
  if (progress.total) bar.value = progress.done / progress.total;
  else bar.removeAttribute("value");
}

// JupyterLite keeps its workers to itself, and a BroadcastChannel would also reach the other lessons' tabs.
window.Worker = class extends Worker {
  constructor(...args) {
    super(...args);
    this.addEventListener("message", ({ data }) => {
      if (data?.progress !== undefined) show(data.progress);
    });
  }

  terminate() {
    show(null);
    super.terminate();
  }
};
