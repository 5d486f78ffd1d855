// Keeps the page in step with the sandbox, and sends it what the person does.

import { drawParts, make, sync } from "/draw.js";

const POLL_MILLISECONDS = 250;
const HOME = { value: "home", label: "ホーム" };
const ENDED = "デモは終了しました。The demo has stopped.";

const byId = (id) => document.getElementById(id);
const entered = new Map(); // By user, surface and control, so that an edited block keeps what was typed.
let state = { user: "", version: "" };
let place = "";
let asked = 0;

async function refresh() {
  const turn = ++asked;
  const user = byId("user").value;
  const query = new URLSearchParams({ user, version: user === state.user ? state.version : "" });
  const response = await fetch(`/state?${query}`);
  const fresh = response.status === 200 && await response.json();
  if (fresh && turn === asked) {
    state = fresh;
    draw();
  }
}

async function act(verb, details) {
  notify("");
  try {
    const body = JSON.stringify({ user: byId("user").value, verb, ...details });
    const { errors = {}, notice = "" } = await (await fetch("/act", { method: "POST", body })).json();
    await refresh();
    notify(notice);
    for (const node of document.querySelectorAll("[data-block]")) {
      node.textContent = Object.hasOwn(errors, node.dataset.block) ? errors[node.dataset.block] : "";
    }
    document.querySelector("[data-block]:not(:empty)")?.scrollIntoView({ block: "nearest" });
    return !notice;
  } catch {
    notify(ENDED);
    return false;
  }
}

function notify(text) {
  byId("notice").textContent = byId("modal-notice").textContent = text;
  byId("notice").hidden = !text;
}

function confirmed(words) {
  for (const key of ["title", "text", "confirm", "deny"]) byId(`confirm-${key}`).textContent = words[key];
  const dialog = byId("confirm");
  dialog.returnValue = "";
  byId("confirm-confirm").onclick = () => dialog.close("yes");
  byId("confirm-deny").onclick = () => dialog.close();
  dialog.showModal();
  return new Promise((resolve) => { dialog.onclose = () => resolve(dialog.returnValue === "yes"); });
}

// The controls drawn in `node` outlive redraws, so they look its surface up when they are used.
function formOf(node) {
  const nameOf = (control) => JSON.stringify([state.user, node.surface.id, control.block_id, control.action_id]);
  const controls = () => node.surface.parts.flatMap((part) => part.controls);
  const held = (control) => (entered.get(nameOf(control)) ?? control.initial)
    .filter((value) => !control.options.length || control.options.some((option) => option.value === value));
  const contents = () => ({
    surface: node.surface.key,
    entries: Object.fromEntries(controls().flatMap((each, at) => each.type === "button" ? [] : [[at, held(each)]])),
  });
  return {
    owner: state.user,
    held,
    contents,
    enter: (control, values) => entered.set(nameOf(control), values),
    async use(control) {
      const seen = { ...contents(), control: controls().map(nameOf).indexOf(nameOf(control)) };
      if (!control.confirm || await confirmed(control.confirm)) await act("use", seen);
    },
  };
}

function drawSurface(node, surface) {
  if (node.surface?.key === surface.key && node.owner === state.user) return;
  Object.assign(node, { surface, owner: state.user });
  drawParts(node, surface, formOf(node));
}

function drawMessages(parent, messages, all) {
  const frame = (message) => make(
    "article", { className: message.only_for ? "private" : "" },
    make("p", { className: "byline" }, make("b", {}, "hinan-bot"), remark(message)),
    make("div"),
    make("div", { className: "thread" }),
  );
  sync(parent, messages, (message) => message.id, frame).forEach((node, at) => {
    const [, body, thread] = node.children;
    drawSurface(body, messages[at]);
    drawMessages(thread, all.filter((reply) => reply.thread_ts === messages[at].id && !reply.in_channel), []);
  });
}

function remark(message) {
  if (message.only_for) return "あなただけに表示されています";
  if (!message.thread_ts) return "";
  return message.in_channel ? "スレッドへの返信（チャンネルにも投稿）" : "スレッドへの返信";
}

function drawFeed() {
  const feed = byId("feed");
  const here = state.messages.filter((message) => message.channel === place);
  if (place !== HOME.value) return drawMessages(feed, here.filter((message) => message.in_channel), here);
  const [node] = sync(feed, state.home ? [state.home] : [], (home) => home.id, () => make("article"));
  if (node) drawSurface(node, state.home);
}

function drawModal() {
  const { modal } = state;
  if (!modal) return byId("modal").close();
  byId("modal-title").textContent = modal.title;
  byId("modal-close").textContent = modal.close || "閉じる";
  Object.assign(byId("modal-submit"), { textContent: modal.submit, hidden: !modal.submit });
  drawSurface(byId("modal-body"), modal);
  if (!byId("modal").open) byId("modal").showModal();
}

function draw({ toEnd = false } = {}) {
  const feed = byId("feed");
  const following = toEnd || feed.scrollHeight - feed.scrollTop - feed.clientHeight < 40;
  const last = feed.lastElementChild;
  const lastInView = last?.getBoundingClientRect().top < feed.getBoundingClientRect().bottom;
  const places = [...state.places, HOME];
  if (!places.some(({ value }) => value === place)) place = places[0].value;
  sync(byId("user"), state.people, ({ value }) => value, ({ value, label }) => make("option", { value }, label));
  sync(byId("places"), places, ({ value }) => value, ({ value, label }) =>
    make("button", { value, onclick: () => visit(value) }, label),
  ).forEach((tab) => { tab.ariaCurrent = tab.value === place ? "page" : null; });
  byId("command").hidden = place === HOME.value;
  drawFeed();
  drawModal();
  if (place === HOME.value) return;
  // A new message is shown from its top: on a tall card, that is where the highest level is.
  if (feed.lastElementChild !== last && (following || lastInView)) feed.lastElementChild?.scrollIntoView();
  else if (following) feed.scrollTop = feed.scrollHeight;
}

function visit(chosen) {
  place = chosen;
  byId("feed").scrollTop = 0;
  draw({ toEnd: true });
  if (place === HOME.value) act("home");
}

byId("user").onchange = () => refresh().then(() => visit(place));
byId("modal-submit").onclick = async ({ target }) => {
  target.disabled = true;
  await act("submit", formOf(byId("modal-body")).contents());
  target.disabled = false;
};
byId("modal-close").onclick = byId("modal").oncancel = (event) => {
  event.preventDefault();
  act("cancel", { surface: state.modal.key });
};
byId("command").onsubmit = async (event) => {
  event.preventDefault();
  const box = byId("line");
  const line = box.value.trim();
  if (!line.startsWith("/")) return notify("「/hinan」で始まるコマンドを入力してください。");
  box.value = box.defaultValue;
  if (await act("command", { line, channel: place })) draw({ toEnd: true });
  else if (box.value === box.defaultValue) box.value = line;
};

for (;;) {
  await refresh().catch(() => notify(ENDED));
  await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
}
