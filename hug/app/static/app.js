// The server keeps the study and writes the page. This sends it each choice, and shows the page that follows.

const byId = (id) => document.getElementById(id);
const POLL_MS = 400;
let queue = Promise.resolve();
let waiting = 0;

// Choices reach the server in the order in which they were made, and the page is redrawn after the last.
function inTurn(work) {
  waiting += 1;
  document.body.setAttribute("aria-busy", "true");
  queue = queue
    .then(work)
    .then((hasLeft) => hasLeft === true || waiting > 1 || redraw())
    .then(() => (byId("trouble").hidden = true), complain)
    .finally(() => --waiting || document.body.removeAttribute("aria-busy"));
}

function complain(error) {
  byId("trouble").textContent =
    error instanceof TypeError
      ? "Hug no longer answers. Start hug app again, and open the address that it prints. Your finished runs are safe."
      : error.message;
  byId("trouble").hidden = false;
}

async function ask(address, options) {
  const response = await fetch(address, options);
  // With 422, the page that follows shows the error beside its control.
  if (response.ok || response.status === 422) return response;
  if (response.status === 403) throw new Error(await response.text());
  throw new Error(`Hug failed (status ${response.status}). The window in which you started it says more.`);
}

async function redraw() {
  const html = await (await ask(location.href)).text();
  if (waiting > 1) return;
  const before = byId("problem")?.textContent;
  update(byId("page"), new DOMParser().parseFromString(html, "text/html").getElementById("page"));
  if (byId("problem")?.textContent !== before) byId("problem")?.scrollIntoView({ block: "nearest" });
}

// Elements stay where they can, and with them the focus, the scrolling and a click that has begun.
function update(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE || old instanceof SVGElement) {
    if (!old.isEqualNode(fresh)) old.replaceWith(fresh);
    return;
  }
  const { checked, value } = fresh;
  if (old.open) fresh.open = true;
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const spare = [...old.childNodes];
  const pairs = [...fresh.childNodes].map((child) => {
    const place = spare.findIndex((each) => each.nodeName === child.nodeName && each.id === child.id);
    return [place < 0 ? null : spare.splice(place, 1)[0], child];
  });
  for (const child of spare) child.remove();
  pairs.forEach(([kept, child], place) => {
    while (kept?.parentNode === old && old.childNodes[place] !== kept && !old.childNodes[place].tagName) {
      old.childNodes[place].remove();
    }
    if (old.childNodes[place] !== kept) old.insertBefore(kept ?? child, old.childNodes[place] ?? null);
    if (kept) update(kept, child);
  });
  if (old.matches("[type=checkbox], [type=radio]")) old.checked = checked;
  else if (old.matches("select, input:not([type], :focus)")) old.value = value;
}

function leaveFor(address) {
  location.assign(address);
  return true;
}

function send(control) {
  const { action, name = control.name, column = "", then } = control.dataset;
  const value = control.type === "text" ? control.value.trim() : control.value;
  const body = new URLSearchParams({ name, column, value, on: control.checked });
  inTurn(async () => {
    await ask(`actions/${action}`, { method: "POST", body });
    if (action === "start") isFitting = true;
    return Boolean(then) && leaveFor(then);
  });
}

function upload(slot, file) {
  if (!file) return;
  const body = file.size > byId("page").dataset.mostBytes ? null : file;
  const query = new URLSearchParams({ name: file.name, size: file.size });
  inTurn(async () => {
    await file.slice(0, 1).arrayBuffer().catch(() => {
      throw new Error(`${file.name} cannot be opened. Give a file, not a folder, and close it in other programs.`);
    });
    await ask(`files/${slot}?${query}`, { method: "POST", body, headers: { "Content-Type": "application/octet-stream" } });
  });
}

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    upload(target.closest("[data-slot]").dataset.slot, target.files[0]);
    target.value = "";
  } else if (target.dataset.action) send(target);
});

document.addEventListener("click", (event) => {
  const target = event.target.closest("button, a[data-step]");
  if (!target || event.ctrlKey || event.metaKey) return;
  if (target.dataset.action) send(target);
  else if (target.href) {
    event.preventDefault();
    const address = target.href;
    inTurn(() => leaveFor(address));
  } else if ("copy" in target.dataset) {
    getSelection().selectAllChildren(byId("command"));
    navigator.clipboard.writeText(byId("command").textContent).then(() => (target.textContent = "Copied"), () => {});
  }
});

// A file that is dropped beside its box goes to the step's first one. Otherwise the browser would open it.
const boxFor = (event) => event.target.closest?.("[data-slot]") ?? document.querySelector("[data-slot]");
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    event.preventDefault();
    const box = boxFor(event);
    box?.classList.toggle("over", kind === "dragover");
    if (box && kind === "drop") upload(box.dataset.slot, event.dataTransfer.files[0]);
  });
}

// The browser's own tip for an SVG title comes only after a second, and never by touch.
document.addEventListener("pointerover", ({ target }) => {
  const tip = byId("tip");
  tip.hidden = !target.matches(".hints circle");
  if (tip.hidden) return;
  tip.textContent = target.dataset.name ??= target.textContent;
  target.replaceChildren();
  const { left, width, top } = target.getBoundingClientRect();
  const half = tip.offsetWidth / 2 + 8;
  Object.assign(tip.style, { left: `${Math.min(left + width / 2, innerWidth - half)}px`, top: `${top}px` });
});

function revealControl() {
  const control = byId(location.hash.slice(1));
  if (control?.closest("details")) control.closest("details").open = true;
  control?.querySelector("input, select")?.focus();
}
addEventListener("hashchange", revealControl);
revealControl();
document.querySelector(".run.shown")?.scrollIntoView({ block: "nearest" });

// A page that the Back button restores would show choices that have since changed.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

let isFitting = false;
async function follow() {
  if (!waiting && (isFitting || document.querySelector("[data-progress]"))) {
    const { running, finished, percent, text } = await (await ask("progress")).json();
    isFitting = running;
    const [words, bar] = ["[data-progress]", "progress"].map((selector) => document.querySelector(selector));
    if (!running) inTurn(() => finished && ["fit", "results"].includes(byId("page").dataset.at) && leaveFor("results"));
    else if (words) words.textContent = text;
    if (percent === null) bar?.removeAttribute("value");
    else if (running && bar) bar.value = percent;
  }
}
(function poll() {
  follow().catch(complain).finally(() => setTimeout(poll, POLL_MS));
})();
